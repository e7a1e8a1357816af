"""Stress tests for a scenario, on CPython's own loop with a clock that jumps to the next timer."""

import asyncio
import selectors
import time
from collections import Counter
from contextlib import suppress
from random import Random
from unittest.mock import patch

from roll_asyncio import Tasks

ITERATION = 0.001
"""Seconds, so that a busy loop comes to its timers."""
OVERTAKINGS = 300
"""A call has starved when so many later ones have ended. A fair lock allows none."""
CALLS = 10
"""A run ends when each client has made so many, so that many mixes are tried."""


class JumpingLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self.now, selector = 0.0, selectors.SelectSelector()
        selector.select = self.jump
        super().__init__(selector)

    def jump(self, timeout):
        self.now += timeout + ITERATION
        return []

    def time(self):
        return self.now


async def sustained(scenario, rng):
    """The clients call again and again. The lengths of pauses and holds are drawn for each run."""

    def delay():
        turns, spread = rng.choice([0, 1, 3, 6]), rng.choice([0, 0, 1, 3])
        seconds = rng.choice([0, 0, 0.01, 0.3])

        async def wait():
            for _ in range(turns + rng.randint(0, spread)):
                await asyncio.sleep(seconds * rng.uniform(1, 1 + spread))

        return wait

    async def drive(client, pause):
        while min(calls[each.name] for each in tasks.clients) < CALLS:
            await pause()
            begun[client.name] = calls.total()
            await asyncio.create_task(client.function())
            calls[client.name] += 1
            del begun[client.name]
            assert all(calls.total() - then < OVERTAKINGS for then in begun.values())

    begun, calls = {}, Counter()
    await scenario(tasks := Tasks(delay()))
    await asyncio.gather(*(drive(client, delay()) for client in tasks.clients))


def fails(trial, scenario, seed, seconds):
    """Whether some `trial(scenario, rng)` raises within so many CPU seconds."""
    rng, end = Random(seed), time.process_time() + seconds
    while time.process_time() < end:
        with asyncio.Runner(loop_factory=JumpingLoop) as runner:
            loop = runner.get_loop()
            loop.set_exception_handler(lambda *_: None)
            with patch("time.monotonic", loop.time), suppress(Exception):
                runner.run(trial(scenario, rng))
                continue
        return True
    return False
