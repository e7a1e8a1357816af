"""Time, holds and timeouts in a scenario: what they must show, and what they must not."""

import asyncio
import io
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import permutations

import pytest

import roll_asyncio


def run(scenario, inputs):
    """The last output. Inputs that are not enabled are left out."""
    with closing(roll_asyncio.Scenario(scenario)()) as system:
        for name in inputs.split():
            if name in system.enabled_inputs():
                output = system.step(name)
    return output


def ever_fails(scenario, runs=40, steps=25):
    rng = random.Random(0)
    with closing(roll_asyncio.Scenario(scenario)()) as system:
        for _ in range(runs):
            system.reset()
            for _ in range(steps):
                if system.step(rng.choice(system.enabled_inputs())).failed:
                    return True
    return False


def clients(work, copies=2, beat=None):
    """`work` gets the tasks and a semaphore."""

    async def heartbeat():
        while beat:
            await asyncio.sleep(beat)

    async def scenario(tasks):
        lock = asyncio.Semaphore()
        asyncio.create_task(heartbeat())  # noqa: RUF006

        @tasks.client(copies=copies)
        async def w():
            await work(tasks, lock)

    return scenario


class BusyError(Exception):
    pass


async def equal_sleeps(tasks, lock):
    order = []

    async def sleep(number):
        order.append(await asyncio.sleep(1, number))

    await asyncio.gather(*map(sleep, range(5)))
    assert order == sorted(order)


async def timestamps(tasks, lock):
    for clock in time.time, time.monotonic, time.time_ns, time.perf_counter_ns:
        assert clock() < clock()


async def work_after_a_hold(tasks, lock):
    async with asyncio.timeout(10), lock:
        await tasks.hold()
        await asyncio.sleep(2)


async def translated_timeout(tasks, lock):
    try:
        await asyncio.wait_for(tasks.hold(), 10)
    except TimeoutError:
        raise LookupError from None


async def timeout_without_an_exception(tasks, lock):
    if (await asyncio.wait([asyncio.create_task(tasks.hold())], timeout=10))[1]:
        raise BusyError


async def timeout_in_a_group(tasks, lock):
    async with asyncio.TaskGroup() as group:
        group.create_task(work_after_a_hold(tasks, lock))


async def random_retries(tasks, lock):
    async with asyncio.timeout(3600):
        while random.random() < 0.9:
            await asyncio.sleep(1)


async def hidden_counter(tasks, lock):
    lines = io.StringIO("line\n" * 20)
    async with asyncio.timeout(3600):
        while lines.readline():
            await asyncio.sleep(1)


async def jobs(tasks, lock):
    start, order = time.time(), []
    submit, one = asyncio.get_running_loop().run_in_executor, ThreadPoolExecutor(1)
    await asyncio.gather(submit(one, order.append, 1), submit(one, order.append, 2))
    await asyncio.to_thread(time.sleep, 60)
    assert (order, time.time() - start >= 60) == ([1, 2], True)


@pytest.mark.parametrize(
    "work",
    [
        equal_sleeps,
        timestamps,
        work_after_a_hold,
        translated_timeout,
        timeout_without_an_exception,
        timeout_in_a_group,
        random_retries,
        hidden_counter,
        jobs,
    ],
)
def test_sound_code_never_fails(work):
    assert not ever_fails(clients(work), runs=8, steps=60)


async def leak_after_a_timeout(tasks, lock):
    async with asyncio.timeout(10):
        await lock.acquire()
        await tasks.hold()
        lock.release()


async def faulty_clean_up(tasks, lock):
    try:
        await asyncio.wait_for(tasks.hold(), 10)
    except TimeoutError:
        [].remove(lock)


async def lease(tasks, lock):
    start = time.monotonic()
    await tasks.hold()
    assert time.monotonic() - start < 86_400


async def lease_within_a_timeout(tasks, lock):
    start = time.monotonic()
    async with asyncio.timeout(30):
        await tasks.hold()
    assert time.monotonic() - start < 5


@pytest.mark.parametrize("beat", [None, 0.1])
@pytest.mark.parametrize(
    "work", [leak_after_a_timeout, faulty_clean_up, lease, lease_within_a_timeout]
)
def test_faulty_code_fails_with_or_without_a_heartbeat(work, beat):
    assert ever_fails(clients(work, beat=beat))


@pytest.mark.parametrize(
    ("turns", "inputs"),
    [
        (0, "clock-short resume_server clock-short turn"),
        (1, "clock resume_server turn turn"),
        (2, "clock-short resume_server turn clock-short turn turn"),
    ],
)
def test_a_hold_can_end_in_any_iteration_before_a_timeout(turns, inputs):
    async def scenario(tasks):
        reply = asyncio.Future()

        @tasks.client
        async def caller():
            async with asyncio.timeout(10):
                await reply

        @tasks.client
        async def server():
            await tasks.hold()
            for _ in range(turns):
                await asyncio.sleep(0)
            assert not (reply.cancelled() and running())

        def running():
            return any(task.get_name() == "caller" for task in asyncio.all_tasks())

    assert run(scenario, f"start_caller start_server turn {inputs}").failed


def test_holds_end_in_every_order():
    orders = set()

    async def work(tasks, lock):
        async def fetch(number):
            await tasks.hold()
            order.append(number)

        order = []
        await asyncio.gather(*map(fetch, range(4)))
        orders.add(tuple(order))

    ends = ["resume_w", *(f"{'skip-hold ' * skips} overtake-w" for skips in range(3))]
    inputs = (f"{a} {b} {c} resume_w" for a in ends for b in ends[:3] for c in ends[:2])
    run(clients(work, 1), " ".join(f"start_w turn turn {each} turn turn turn" for each in inputs))
    assert orders == set(permutations(range(4)))


async def pipeline(tasks, lock):
    async with asyncio.timeout(0.1):
        for _ in range(1000):
            await asyncio.sleep(0)


async def day_long_sleep(tasks, lock):
    await asyncio.sleep(86_400)


async def polling_under_a_timeout(tasks, lock):
    with suppress(TimeoutError):
        async with asyncio.timeout(300):
            while True:
                await asyncio.sleep(0.01)


async def counted_beats(tasks, lock):
    beats = []

    async def count():
        while True:
            beats.append(await asyncio.sleep(1))

    task = asyncio.create_task(count())
    await asyncio.sleep(300.5)
    task.cancel()
    assert len(beats) == 300


@pytest.mark.parametrize(
    ("work", "beat"),
    [(pipeline, 1), (day_long_sleep, 0.01), (polling_under_a_timeout, 1), (counted_beats, None)],
)
def test_a_long_wait_ends_well_within_the_patience(work, beat):
    assert run(clients(work, 1, beat), "start_w turn" + " clock turn" * 100) == ((), (), False)


def test_a_timeout_around_a_poll_that_gets_nowhere_counts():
    async def work(tasks, lock):
        async with asyncio.timeout(5):
            while not lock.locked():
                await asyncio.sleep(0)

    assert run(clients(work, 1), "start_w turn clock clock").failed


def test_holds_end_at_once_during_the_set_up():
    async def scenario(tasks):
        async def read():
            while True:
                await tasks.hold()

        asyncio.create_task(read())  # noqa: RUF006
        for _ in range(70):
            await asyncio.wait_for(tasks.hold(), 1)
        await asyncio.sleep(1)
        tasks.client(tasks.hold)

    assert run(scenario, "start_hold turn").holding == ("background", "hold")
