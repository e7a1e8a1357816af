"""What a scenario finds, and what it must not."""

import asyncio
import re
import subprocess
import sys
from collections import deque
from contextlib import suppress

import pytest

import roll
import roll_asyncio

BRIEF = {"oracle": "lassos", "settings": {"check.effort": 0.1, "check.patience": 200}}


def finding_of(scenario, properties=None, **options):
    return roll_asyncio.check(scenario, properties, **BRIEF | options).findings[0]


class Lock:
    """A waiter that is cancelled just after it was woken does not wake the next one."""

    def __init__(self):
        self.locked, self.waiters = False, deque()

    async def __aenter__(self):
        if self.locked or self.waiters:
            self.waiters.append(waiter := asyncio.get_running_loop().create_future())
            try:
                await waiter
            finally:
                self.waiters.remove(waiter)
        self.locked = True

    async def __aexit__(self, *error):
        self.locked = False
        if self.waiters and not self.waiters[0].done():
            self.waiters[0].set_result(None)


def contenders(make, copies=3, cancel=True):
    async def scenario(tasks):
        lock = make()

        @tasks.client(copies=copies, cancel=cancel)
        async def worker():
            async with lock:
                await tasks.hold()

    return scenario


@pytest.mark.parametrize("seed", range(3))
def test_a_lost_wake_up_is_proved_and_told_briefly(seed):
    [finding] = roll_asyncio.check(contenders(Lock), seed=seed).findings
    assert (finding.status, finding.witness.prefix[-1]) == ("violated", "idle")
    assert len(finding.witness.prefix) <= 12
    assert re.search(r"worker\d is cancelled", finding.explanation)
    assert re.search(
        r"worker\d waits for ever:\n.*test_asyncio.py:\d+ in worker: async with lock\n"
        r".*test_asyncio.py:\d+ in __aenter__: await waiter$",
        finding.explanation,
    )


@pytest.mark.parametrize(
    "scenario",
    [contenders(asyncio.Lock), contenders(Lock, cancel=False), contenders(asyncio.Lock, 10, 2)],
)
def test_a_sound_lock_passes(scenario):
    roll_asyncio.check(scenario, **BRIEF).assert_holds()


def test_the_printed_call_and_replay_repeat_a_finding():
    report = roll_asyncio.check(contenders(Lock), **BRIEF)
    with pytest.raises(AssertionError) as failure:
        report.assert_holds()
    call = str(failure.value).splitlines()[-1].strip()
    modules = {"roll": roll, "roll_asyncio": roll_asyncio}
    with pytest.raises(AssertionError, match=r"^1 violated(?s:.*)waits for ever"):
        exec(call, modules | {"scenario": contenders(Lock)})
    exec(call, modules | {"scenario": contenders(asyncio.Lock)})
    assert not roll_asyncio.replay(contenders(Lock), report.findings[0].witness)
    assert roll_asyncio.replay(contenders(asyncio.Lock), report.findings[0].witness)


def test_starvation_by_rivals_is_a_loop():
    class Polling(Lock):
        async def __aenter__(self):
            while self.locked:
                await asyncio.sleep(1)
            self.locked = True

    finding = finding_of(contenders(Polling, 2, False))
    assert finding.status == "probably violated"
    assert re.search(r"loop +\d+  time passes", finding.explanation)
    assert finding.explanation.count("waits for ever") == 1
    assert roll_asyncio.check(
        contenders(Polling, 2, False), "G(input == idle -> !output.waiting)", **BRIEF
    )


def consumers(due):
    async def scenario(tasks):
        queue = asyncio.Queue()

        @tasks.client(copies=2, cancel=True, due=queue.qsize if due else None)
        async def consumer():
            await queue.get()

        @tasks.action
        def put():
            queue.put_nowait(1)

    return scenario


def test_a_client_owes_its_end_only_while_it_is_due():
    assert finding_of(consumers(due=True)).status == "probably holds"
    assert finding_of(consumers(due=False)).status == "violated"


def test_a_moment_of_not_being_due_counts_even_within_a_turn():
    async def scenario(tasks):
        flags = [True]

        @tasks.client(due=lambda: flags)
        async def waiter():
            loop = asyncio.get_running_loop()
            while True:
                loop.call_soon(flags.pop)
                loop.call_soon(flags.append, True)
                await asyncio.sleep(0)

    assert finding_of(scenario).status == "probably holds"


@pytest.mark.parametrize("options", [{"fair": ["ring"]}, {"assume": "G F input == ring"}])
def test_what_the_user_assumes_keeps_a_run_from_standing_still(options):
    async def scenario(tasks):
        bell = asyncio.Event()

        @tasks.client
        async def waiter():
            bell.clear()
            await bell.wait()

        @tasks.action
        def ring():
            bell.set()

    assert finding_of(scenario).status == "violated"
    report = roll_asyncio.check(scenario, **BRIEF, **options)
    assert (bool(report), report.warnings) == (True, [])


def test_own_formulas_replace_only_the_ends_of_clients():
    exclusive = "G !(worker1 in output.holding & worker2 in output.holding)"
    for make, status in (Lock, "probably holds"), (lambda: asyncio.Semaphore(2), "violated"):
        report = roll_asyncio.check(contenders(make), exclusive, **BRIEF)
        assert [(each.formula, each.status) for each in report.findings] == [
            (exclusive, status),
            ("G !output.failed", "probably holds"),
        ]


async def within_a_timeout():
    async with asyncio.timeout(10):
        for _ in range(3):
            await asyncio.gather(asyncio.sleep(1), asyncio.sleep(2))


async def polling_for_a_timer():
    asyncio.get_running_loop().call_later(5, (done := asyncio.Event()).set)
    while not done.is_set():
        await asyncio.sleep(0)


async def polling_the_clock():
    deadline = (loop := asyncio.get_running_loop()).time() + 3
    while loop.time() < deadline:
        await asyncio.sleep(0)


@pytest.mark.parametrize("work", [within_a_timeout, polling_for_a_timer, polling_the_clock])
def test_time_neither_runs_ahead_nor_stops(work):
    async def scenario(tasks):
        tasks.client(copies=2)(work)

    assert finding_of(scenario).status == "probably holds"


@pytest.mark.parametrize(("make", "is_sound"), [(Lock, False), (asyncio.Lock, True)])
def test_a_background_task_hides_nothing(make, is_sound):
    async def heartbeat():
        while True:
            await asyncio.sleep(1)

    async def scenario(tasks):
        asyncio.create_task(heartbeat())  # noqa: RUF006
        await contenders(make)(tasks)

    assert finding_of(scenario).status.endswith("holds") == is_sound


@pytest.mark.parametrize("survives", [True, False])
def test_a_background_worker_may_hold_and_its_death_is_told(survives):
    async def scenario(tasks):
        jobs = asyncio.Queue()

        async def serve():
            while True:
                reply = await jobs.get()
                await tasks.hold()
                with suppress(*[asyncio.InvalidStateError] * survives):
                    reply.set_result(None)

        asyncio.create_task(serve())  # noqa: RUF006

        @tasks.client(cancel=True)
        async def caller():
            jobs.put_nowait(reply := asyncio.Future())
            await reply

    finding = finding_of(scenario)
    assert finding.status == ("probably holds" if survives else "violated")
    assert ("InvalidStateError" in finding.explanation) != survives


def test_what_raises_is_a_finding_with_its_traceback():
    async def client(tasks):
        @tasks.client
        async def worker():
            await tasks.hold()
            pytest.fail("no")

    async def action(tasks):
        tasks.client(tasks.hold)
        tasks.action([].pop)

    async def callback(tasks):
        tasks.client(lambda: asyncio.sleep(1))
        asyncio.get_running_loop().call_later(1, lambda: 1 / 0)

    async def shared_future(tasks):
        future = asyncio.Future()

        @tasks.client(copies=2, cancel=True, due=future.done)
        async def worker():
            await future

    for scenario, text in [
        (client, r"worker raises:\n.*:\d+ in worker: pytest.fail(?s:.*)Failed: no"),
        (action, r"pop\(\) raises:\n  IndexError"),
        (callback, "a callback raises:(?s:.*)ZeroDivisionError"),
        (shared_future, "which roll has not cancelled, raises"),
    ]:
        finding = finding_of(scenario)
        assert finding.status == "violated"
        assert re.search(text, finding.explanation)


def test_an_invariant_is_checked_after_every_callback():
    async def scenario(tasks):
        inside = []
        tasks.always(lambda: not inside)

        @tasks.client
        async def worker():
            asyncio.get_running_loop().call_soon(inside.append, 1)
            asyncio.get_running_loop().call_soon(inside.clear)

    assert re.search(r"invariant at .*py:\d+ is false", finding_of(scenario).explanation)


def test_the_command_reads_a_scenario_and_replays_it(tmp_path):
    def run(*flags):
        command = [sys.executable, "-m", "roll", "check", *flags]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    (tmp_path / "roll.toml").write_text('[system]\nname = "asyncio"\nscenario = "s.py:stuck"\n')
    (tmp_path / "s.py").write_text(
        "import asyncio\nasync def stuck(tasks):\n    tasks.client(asyncio.Event().wait)\n"
    )
    journal = ["--journal", "j"]
    for flags in ["--json", "f.json", *journal], journal, ["--replay", "f.json"]:
        done = run(*flags)
        assert (done.returncode, "wait waits for ever" in done.stdout) == (1, True), done.stderr
    (tmp_path / "s.py").write_text(
        (tmp_path / "s.py").read_text().replace("wait)", "wait, due=int)")
    )
    assert "the journal is stale" in run(*journal).stderr


def test_the_entry_module_does_not_import_asyncio():
    code = "import sys, roll_asyncio; sys.exit('asyncio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
