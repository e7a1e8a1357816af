"""Each schedule that roll runs is one that CPython's own loop can produce.

A random program runs on random inputs. Then it runs on `asyncio.SelectorEventLoop`, whose selector
delivers the same outside events and lets the same time pass, and both must do the same things.
"""

import asyncio
import math
import re
import selectors
import sys
from contextlib import ExitStack, suppress
from functools import partial
from random import Random

from roll_asyncio import Tasks
from roll_asyncio.holds import Holds
from roll_asyncio.loop import Loop
from roll_asyncio.player import Player

STEPS, TICK = 150, 2.0**-29
WEIGHTS = {"cancel": 0.3, "start": 1, "clock": 1, "resume": 1, "clock-short": 8}
"""So that most runs get deep into a client."""


def program(seed, log):
    """Three clients, each a random tree of what asyncio offers."""

    def tree(rng, depth):
        leaves = ["hold", "hold", "yield", "sleep", "sleep", "set", "wait", "later"]
        kind = rng.choice([*leaves, *["lock", "timeout", "wait_for", "all", "shield"] * 2 * depth])
        parts = [] if kind in leaves else [tree(rng, depth - 1) for _ in range(rng.randint(1, 3))]
        return kind, rng.choice([0.1, 0.1, 2**0.5, 30 * math.pi]), rng.random(), parts

    async def scenario(tasks):
        lock, event = asyncio.Semaphore(2), asyncio.Event()

        async def each(parts):
            for part in parts:
                await run(*part)

        async def run(kind, seconds, name, parts):
            log.append((name, "begins"))
            try:
                with suppress(TimeoutError):
                    await perform(kind, seconds, name, parts)
            finally:
                log.append((name, "ends"))

        async def perform(kind, seconds, name, parts):
            match kind:
                case "hold":
                    await tasks.hold()
                case "yield" | "sleep":
                    await asyncio.sleep(seconds * (kind == "sleep"))
                case "set":
                    event.clear() if event.is_set() else event.set()
                case "wait":
                    await asyncio.wait_for(event.wait(), seconds)
                case "later":
                    asyncio.get_running_loop().call_later(seconds, log.append, (name, "is due"))
                case "lock" | "timeout":
                    async with lock if kind == "lock" else asyncio.timeout(seconds):
                        await each(parts)
                case "wait_for":
                    await asyncio.wait_for(each(parts), seconds)
                case "all":
                    await asyncio.gather(*(run(*part) for part in parts))
                case "shield":
                    await asyncio.shield(each(parts))

        async def heartbeat():
            while True:
                await asyncio.sleep(0.7)
                log.append("beat")

        rng = Random(seed)
        if seed % 3 == 0:
            asyncio.create_task(heartbeat())  # noqa: RUF006
        for name, parts in [(name, [tree(rng, 2), tree(rng, 1)]) for name in "abc"]:

            async def client(parts=parts):
                await each(parts)

            client.__name__ = name
            tasks.client(cancel=True)(client)

    return scenario


def kind_of(name):
    return re.sub("[-_][abc]$", "", name)


def random_schedule(scenario, rng, log, kinds, monkeypatch):
    """Run it with roll, and give what the outside world did, and the log.

    An iteration has its time, the I/O before its timers, and the events after them, which are
    timers too. An event has its time, what it does, and to which client or hold.
    """
    iterations, holds, prompt = [], [], set()
    turn, fire, begin = Loop.turn, Loop.fire_timers, Holds.begin

    def turning(loop):
        iterations.append((loop.now, [], []))
        turn(loop)

    def firing(loop):
        late = iterations[-1][2]
        kinds.add("I/O before a timer")
        iterations.append((loop.now, late[at_rest:], []))
        del late[at_rest:]
        fire(loop)

    def holding(self):
        before = self.open()
        holds.append(begin(self))
        prompt.update([len(holds) - 1] * (self.open() == before))
        return holds[-1]

    with ExitStack() as stack, monkeypatch.context() as patch:
        patch.setattr(Loop, "turn", turning)
        patch.setattr(Loop, "fire_timers", firing)
        patch.setattr(Holds, "begin", holding)
        player = Player(scenario, stack)
        stack.callback(player.end_run)
        player.is_profiled = player.idle_is_final = False
        player.reset()
        for _ in range(STEPS):
            enabled, loop = player.last.enabled, player.run.loop
            [name] = rng.choices(enabled, [WEIGHTS.get(kind_of(each), 4) for each in enabled])
            kinds.add(kind_of(name))
            if not loop.is_busy():
                at_rest = len(iterations[-1][2])
            assert not player.step(name).output.failed
            if name.startswith(("start", "cancel")):
                iterations[-1][2].append((loop.now, *name.split("_")))
            elif name.startswith(("resume", "overtake")):
                hold = holds.index(player.run.holds.last_ended)
                iterations[-1][2].append((loop.now, "end", hold))
        return iterations.copy(), prompt, log.copy()


class RealLoop(asyncio.SelectorEventLoop):
    """Only its clock and its selector are ours."""

    def __init__(self, iterations, prompt):
        self.now, self.holds, self.running = iterations[0][0], [], {}
        self.iterations, self.prompt, self.tasks = iterations[::-1], prompt, Tasks(self.hold)
        selector = selectors.SelectSelector()
        selector.select = self.select
        super().__init__(selector)

    def time(self):
        """It ticks for the program as roll's does, or timers that all but tie could swap."""
        later = math.nextafter(self.now, math.inf)
        if sys._getframe(1).f_code.co_name == "_run_once":
            return later
        self.now = max(self.now + TICK, later)
        return self.now

    def hold(self):
        self.holds.append(future := self.create_future())
        if len(self.holds) - 1 in self.prompt:
            self.call_soon(lambda: future.done() or future.set_result(None))
        return future

    def select(self, timeout):
        if not self.iterations:
            return []
        time, early, late = self.iterations.pop()
        self.now = max(self.now, time)
        for event in early:
            self.call_soon(self.happen, *event)
        self.call_at(self.now, lambda: [self.happen(*event) for event in late])
        if not self.iterations:
            self.stop()
        return []

    def happen(self, time, kind, subject):
        self.now = max(self.now, time)
        if kind == "start":
            [client] = [each for each in self.tasks.clients if each.name == subject]
            self.running[subject] = self.create_task(client.function())
        elif kind == "cancel":
            assert self.running[subject].cancel()
        else:
            self.holds[subject].set_result(None)


def compare(seed, kinds, monkeypatch):
    log = []
    scenario = program(seed, log)
    iterations, prompt, expected = random_schedule(scenario, Random(seed), log, kinds, monkeypatch)
    log.clear()
    with asyncio.Runner(loop_factory=partial(RealLoop, iterations, prompt)) as runner:
        loop = runner.get_loop()
        loop.set_exception_handler(lambda _, context: log.append(context.get("handle")))
        loop.create_task(scenario(loop.tasks))
        loop.run_forever()
        assert [*filter(None, log)] == expected


def test_the_real_loop_does_the_same_on_the_same_events(monkeypatch):
    kinds = set()
    for seed in range(12):
        compare(seed, kinds, monkeypatch)
    assert kinds >= {*WEIGHTS, "clock-leap", "overtake", "skip-hold", "I/O before a timer"}
