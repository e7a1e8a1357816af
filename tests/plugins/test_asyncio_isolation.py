"""Each run of a scenario is like every other, and leaves nothing behind."""

import asyncio
import gc
import queue
import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from time import monotonic

import pytest

import roll
import roll_asyncio
from tests.plugins.test_asyncio import BRIEF, Lock, contenders

pytestmark = pytest.mark.filterwarnings("error")


def test_clocks_sets_and_random_numbers_are_the_same_in_every_run():
    seen, variable = set(), ContextVar("variable")

    async def scenario(tasks):
        variable.set("set up")

        @tasks.client
        async def worker():
            start = time.time(), monotonic()
            sleepers = [asyncio.create_task(asyncio.sleep(3600, n)) for n in range(9)]
            done, _ = await asyncio.wait(sleepers)
            assert (round(time.time() - start[0]), round(monotonic() - start[1])) == (3600, 3600)
            seen.add((start, random.random(), variable.get(), *(task.result() for task in done)))

    before = time.time, monotonic, threading.Thread.start, random.getstate()
    for _ in range(3):
        assert roll_asyncio.replay(scenario, (["start_worker", "turn", "clock", "clock"], []))
    assert len(seen) == 1
    assert before == (time.time, monotonic, threading.Thread.start, random.getstate())


def test_nothing_is_left_even_of_a_client_that_swallows_its_cancellation(caplog):
    loops, started = [], []

    @asynccontextmanager
    async def resource():
        try:
            yield
        finally:
            await asyncio.sleep(1)

    async def scenario(tasks):
        loops.append(asyncio.get_running_loop())
        await resource().__aenter__()

        @tasks.client(copies=2, cancel=True)
        async def stubborn():
            started.append(asyncio.current_task())
            while True:
                with suppress(asyncio.CancelledError):
                    async with resource():
                        await tasks.hold()

    assert not roll_asyncio.check(scenario, **BRIEF)
    assert all(loop.is_closed() for loop in loops)
    assert started
    assert all(task.done() for task in started)
    del loops[:], started[:]
    gc.collect()
    assert not caplog.records


def test_dropped_jobs_give_no_warning_but_a_forgotten_await_does():
    async def queueing(tasks):
        jobs = []
        jobs.append(jobs)  # so that only the garbage collector frees it

        @tasks.client
        async def worker():
            jobs.append(asyncio.sleep(1))

    async def forgetful(tasks):
        @tasks.client
        async def worker():
            tasks.hold()

    assert roll_asyncio.check(queueing, **BRIEF)
    gc.collect()
    with pytest.warns(RuntimeWarning, match="Tasks.hold' was never awaited"):
        roll_asyncio.check(forgetful, **BRIEF)


def test_it_works_inside_a_running_loop():
    async def main():
        before = asyncio.get_running_loop(), asyncio.current_task()
        report = roll_asyncio.check(contenders(Lock), **BRIEF)
        await asyncio.sleep(0)
        assert before == (asyncio.get_running_loop(), asyncio.current_task())
        return report.findings[0].status

    assert asyncio.run(main()) == "violated"


async def warm_pool():
    await asyncio.wrap_future(ThreadPoolExecutor().submit(int))


async def blocked_job():
    await asyncio.to_thread(lambda: threading.Event().wait())


async def raw_thread():
    threading.Thread(target=int).start()


@pytest.mark.parametrize(
    ("work", "what"),
    [
        (warm_pool, "a thread"),
        (blocked_job, "a function that blocks in an executor"),
        (raw_thread, "a thread"),
        (lambda: asyncio.start_server(print, "127.0.0.1", 0), "a real socket"),
        (lambda: asyncio.create_subprocess_exec("true"), "a process"),
    ],
)
def test_the_outside_world_is_refused_even_if_the_client_swallows_that(work, what):
    async def scenario(tasks):
        @tasks.client
        async def worker():
            with suppress(Exception):
                await work()

    with pytest.raises(roll.PluginError, match=rf"uses {what}.* at .*isolation.py:\d+, which"):
        roll_asyncio.check(scenario)


def test_a_thread_from_before_the_check_is_refused_though_it_answers_late():
    jobs = queue.SimpleQueue()

    def serve():
        future = jobs.get()
        time.sleep(0.1)
        future.get_loop().call_soon_threadsafe(future.set_result, None)

    async def scenario(tasks):
        @tasks.client
        async def worker():
            jobs.put(future := asyncio.Future())
            await future

    threading.Thread(target=serve).start()
    with pytest.raises(roll.PluginError, match="uses a thread"):
        roll_asyncio.replay(scenario, (["start_worker", "turn", "idle"], []))


@dataclass
class Stamped:
    made: float = field(default_factory=time.time)
    clock = time.monotonic

    def age(self, now=time.time, *, also=time.time):
        return min(now(), also()) - self.made


def test_stored_clocks_and_the_callers_context_reach_the_scenario():
    (tenant := ContextVar("tenant")).set("test")

    async def scenario(tasks):
        @tasks.client
        async def worker():
            stamped, start = Stamped(), Stamped().clock()
            await asyncio.sleep(60)
            seen.append((round(stamped.age()), round(stamped.clock() - start), tenant.get()))

    seen = []
    assert roll_asyncio.replay(scenario, (["start_worker", "turn", "clock", "clock"], []))
    assert seen == [(60, 60, "test")]
    assert (Stamped.clock, Stamped.age.__defaults__) == (time.monotonic, (time.time,))


@pytest.mark.parametrize(("seconds", "status"), [(1, "probably violated"), (0, "probably holds")])
def test_a_real_clock_is_named_and_proves_nothing(seconds, status):
    async def scenario(tasks):
        @tasks.client
        async def worker():
            start = datetime.now()
            await asyncio.sleep(60)
            assert (datetime.now() - start).seconds // 60 >= seconds

    report = roll_asyncio.replay(scenario, (["start_worker", "turn", "clock", "turn", "turn"], []))
    assert report.findings[0].status == status
    assert re.search(r"reads datetime.now at .*isolation.py:\d+, a real", report.warnings[0])


async def empty(tasks):
    pass


async def endless(tasks):
    await asyncio.Event().wait()


async def twice(tasks):
    tasks.client(tasks.hold)
    tasks.client(tasks.hold)


async def async_action(tasks):
    tasks.action(tasks.hold)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (empty, "has no client"),
        (endless, r"must return, but it waits at .*isolation.py:\d+$"),
        (twice, 'two inputs would be named "start_hold"'),
        (async_action, r"must be a plain function, but hold is async at .*isolation.py:\d+$"),
        (lambda: None, "raises TypeError"),
        (3, "a scenario is an async function"),
    ],
)
def test_a_faulty_scenario_gets_a_clear_error(scenario, message):
    with pytest.raises(roll.PluginError, match=message):
        roll_asyncio.check(scenario)
