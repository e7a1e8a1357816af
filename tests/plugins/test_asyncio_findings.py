"""Lost exceptions, stuck callbacks and unstable orders, and how a finding is told."""

import asyncio
import json
import re
import signal
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest

import roll
import roll_asyncio
from tests.plugins import asyncio_0_2
from tests.plugins.test_asyncio import BRIEF, Lock

STORED = Path(__file__).parent / "recorded" / "asyncio_0_2.json"


def replayed(scenario, prefix, period="", properties=None):
    witness, settings = (prefix.split(), period.split()), {"check.patience": 30}
    return roll_asyncio.replay(scenario, witness, properties, settings=settings).findings[0]


async def fail():
    raise ValueError("lost")


@pytest.mark.parametrize(
    ("fate", "status"),
    [("dropped", "violated"), ("kept", "probably violated"), ("awaited", "probably holds")],
)
def test_an_exception_that_nobody_retrieves_is_a_finding(fate, status):
    async def scenario(tasks):
        kept = []

        @tasks.client
        async def w():
            kept.append(asyncio.create_task(fail()))
            await tasks.hold()
            with suppress(ValueError):
                await kept.pop() if fate == "awaited" else fate == "dropped" and kept.clear()

    finding = replayed(scenario, "start_w turn turn resume_w turn " * 2)
    assert finding.status == status
    assert ("ValueError: lost" in finding.explanation) == (fate != "awaited")


@pytest.mark.skipif(not hasattr(signal, "SIGURG"), reason="a callback is ended by a signal")
@pytest.mark.parametrize("spins", [True, False])
def test_a_callback_that_never_returns_is_a_finding_with_its_stack(spins):
    async def scenario(tasks):
        lock = threading.Lock()

        @tasks.client(copies=2)
        async def w():
            while not lock.acquire(blocking=not spins):
                continue
            await tasks.hold()
            lock.release()

    def make():
        system = roll_asyncio.Scenario(scenario)()
        system._player.watchdog.seconds = 0.1
        return system

    [finding] = roll.replay(make, None, (["start_w1", "start_w2", "turn"], [])).findings
    assert finding.status == "probably violated"
    assert re.search(r"w2 never returns to the loop:\n.*py:\d+ in w: ", finding.explanation)


@pytest.mark.parametrize("has_heartbeat", [False, True])
def test_the_formula_for_deadlocks_sees_one_beside_a_heartbeat(has_heartbeat):
    async def heartbeat():
        while has_heartbeat:
            await asyncio.sleep(1)

    async def scenario(tasks):
        asyncio.create_task(heartbeat())  # noqa: RUF006
        tasks.client(asyncio.Event().wait)

    formula, period = (
        "G(input == idle -> !output.waiting)",
        "clock turn turn" if has_heartbeat else "idle",
    )
    finding = replayed(scenario, "start_wait turn", period, formula)
    assert (finding.formula, finding.status.endswith("violated")) == (formula, True)


def unstable(make):
    """The order of a set cannot be steered, so a counter that outlives the runs plays its part."""
    orders = count()

    async def scenario(tasks):
        lock, is_late = make(), next(orders) % 3 == 0

        @tasks.client(copies=3, cancel=True)
        async def worker():
            if is_late:
                await asyncio.sleep(0)
            async with lock:
                await tasks.hold()

    return scenario


@pytest.mark.parametrize(("make", "status"), [(Lock, "violated"), (asyncio.Lock, "probably holds")])
def test_the_search_goes_on_when_runs_differ(make, status):
    effort = {"check.effort": 1 if make is Lock else 0.02}
    report = roll_asyncio.check(unstable(make), oracle="lassos", settings=effort)
    assert report.findings[0].status == status
    assert ["iterates over a set" in warning for warning in report.warnings] == [True]


def test_state_that_outlives_a_run_proves_nothing():
    calls = count()

    async def scenario(tasks):
        @tasks.client
        async def w():
            assert next(calls) < 40

    [finding] = roll_asyncio.check(scenario, **BRIEF).findings
    assert (finding.status, "keeps state" in finding.reason) == ("probably violated", True)


def test_as_completed_starts_its_coroutines_in_their_order():
    async def scenario(tasks):
        async def note(number):
            started.append(number)

        @tasks.client
        async def w():
            for each in asyncio.as_completed([*map(note, range(9))]):
                await each

    started = []
    assert replayed(scenario, "start_w turn turn").status == "probably holds"
    assert started == [*range(9)]


def test_a_story_names_holds_skips_empty_turns_and_follows_a_wait():
    async def scenario(tasks):
        async def fetch():
            await tasks.hold()

        async def stuck():
            await asyncio.Event().wait()

        @tasks.client
        async def w():
            await asyncio.gather(fetch(), fetch())
            await asyncio.shield(stuck())

    finding = replayed(scenario, "start_w turn turn overtake-w resume_w turn turn turn turn idle")
    first = scenario.__code__.co_firstlineno
    text = re.sub(r"line (\d+)", lambda line: f"line {int(line[1]) - first}", finding.explanation)
    assert [re.sub(r"\S+:\d+ ", "", line.strip()) for line in text.splitlines()][:-1] == [
        "1  w is started",
        "2  the loop turns: w waits on line 9",
        "3  the loop turns: fetch holds on line 2, fetch#2 holds on line 2",
        "4  the hold of fetch#2 on line 2 is over",
        "5  the hold of fetch on line 2 is over",
        "6  the loop turns: fetch ends, fetch#2 ends",
        "8  the loop turns: w waits on line 10",
        "9  the loop turns: stuck waits on line 5",
        "10  nothing more happens",
        "w waits for ever:",
        "in w: await asyncio.shield(stuck())",
        "for a task that waits:",
        "in stuck: await asyncio.Event().wait()",
    ]


@pytest.mark.parametrize(("name", "formula", "status", "witness"), json.loads(STORED.read_text()))
def test_a_witness_of_an_earlier_release_still_replays(name, formula, status, witness):
    finding = replayed(getattr(asyncio_0_2, name), *map(" ".join, witness), [formula])
    assert (finding.formula, finding.status) == (formula, status)
