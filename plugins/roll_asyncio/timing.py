"""When time passes in a run, how much, and whether roll is to blame for it.

Callbacks are fast beside timers. If the clock could overtake them at will, any timeout could expire
every time, and sound code would look starved. So the loop settles before the clock jumps. To meet a
timer in the middle of other work, the clock stops just short of it, and the work begins there.
"""

import math
from collections.abc import Callable
from itertools import cycle

from roll_asyncio.fingerprint import fingerprint
from roll_asyncio.holds import Holds, owner
from roll_asyncio.loop import SETTLING_TURNS, Loop, Timer

_POLL = 12
"""Turns after which a program that polls is back in the same state, if a poll takes up to four."""
_MOST_WORK = 4096
"""Turns for which time waits for a program that gets on. It may just be counting its polls."""
_LOOKS = 0, _MOST_WORK // 8, _MOST_WORK // 2
"""The turns of work after which to see if it has turned into polling, which is dear to see."""
_POLLING_SECONDS = 1.0
"""What passes while a program polls and no timer is pending."""
_JUST_SHORT = 2.0**-16
"""Seconds before a timer: so few that the next callback may well outlast them."""
_PAUSES = [4.0**power for power in (9, 10, 11, *range(-3, 9))]
"""Seconds, in turn, from 16 ms to 48 days. The longest come first, as they expire everything."""
_LONG_WAIT = 64
"""Jumps after which a wait counts as long, and time passes by leaps over many timers."""
_LEAP, _MOST_LEAPS = 16, 4096
"""The timers of a leap, and the leaps in a row. They bound the cost of a wait that never ends."""
_BEATS = 6
"""Timers after which a heartbeat of one, two or three sleeps is back where it was."""


class Timing:
    """`running` gives the clients that run, each with the `Loop.jumps` at its start."""

    def __init__(self, loop: Loop, holds: Holds, running: Callable[[], dict[str, int]]) -> None:
        self._loop, self._holds, self._running = loop, holds, running
        self.quiet = 0
        """How often time has passed since roll last did something to a client."""
        self._work, self._pauses = 0, cycle(_PAUSES)
        self._stopped_short = -1
        """The callbacks and readings up to the moment at which the clock stopped short."""
        self._delayed = self._expired = -1
        """The last jump with a hold open, and that of the last timeout if it was set before."""
        self._expired_for: list[str | None] = []

    def is_to_blame(self, start: int) -> bool:
        """Whether a timeout of a task may be due to a hold, if it began after so many jumps."""
        return self._delayed > start or self._expired >= start

    def has_just_expired(self, name: str) -> bool:
        """Whether the last jump fired a timeout of this owner, and a hold may be why."""
        return name in self._expired_for

    def pass_time(self) -> None:
        """Let the loop settle, and then move the clock to the next timer."""
        loop = self._loop
        self.quiet += 1
        if loop.settle(SETTLING_TURNS - _POLL):
            self._work = 0
        elif not self._polls():
            self._work += SETTLING_TURNS
            if self._work <= _MOST_WORK:
                return
        if loop.next_timer() == math.inf:
            if loop.is_busy():
                self._jump(loop.now + _POLLING_SECONDS)
        elif loop.jumps >= _LONG_WAIT and not loop.is_busy() and self._is_long_wait():
            self.leap()
        else:
            self._jump()

    def may_leap(self) -> bool:
        """Whether the next timer may be a heartbeat, and another or a reader of the clock waits."""
        loop = self._loop
        if loop.is_busy() or len(timers := loop.timers()) + bool(loop.readings) < 2:
            return False
        first = min(timers)
        return first.value_of(owner) is None or (first.is_sleep() and len(timers) > 1)

    def leap(self) -> None:
        """Pass many short timers on the way to a long one. New holds end at once meanwhile."""
        loop, running, timers = self._loop, self._running(), self._loop.timers()
        goal, first = max(self._of_clients(timers) or timers), loop.jumps
        start, state, count = first, self._state(), 0
        with self._holds.prompt():
            while count < _LEAP and loop.jumps < first + _LONG_WAIT:
                self._jump()
                count += 1
                if loop.jumps > first + 1 and goal.when() <= loop.now and goal in loop.timers():
                    return
                if not loop.settle() or loop.next_timer() == math.inf:
                    return
                if self._running() != running:
                    if not self._of_clients(loop.timers()):
                        return
                    running, start, state, count = self._running(), loop.jumps, self._state(), 0
                elif count == _BEATS and state == self._state():
                    if not self._skip_beats(start):
                        return
                    count = 0

    def may_stop_short(self) -> bool:
        loop = self._loop
        left = loop.next_timer() - loop.now
        if left <= 2 * _JUST_SHORT:
            return left > 0 and loop.is_busy()
        return (left < math.inf or loop.readings > 0) and not loop.is_busy()

    def stop_short(self) -> None:
        """Let time pass, but not up to a timer. From just short of one, go the rest of the way."""
        loop = self._loop
        if loop.is_busy():
            self._jump()
            if self._stopped_short == loop.callbacks + loop.readings:
                loop.fire_timers()
        else:
            self._work, self._stopped_short = 0, loop.callbacks + loop.readings
            self._jump(min(loop.now + next(self._pauses), loop.next_timer() - _JUST_SHORT))

    def _polls(self) -> bool:
        """Run the last turns of a settling. False if the program is still busy, and gets on."""
        loop = self._loop
        first = self._work in _LOOKS and fingerprint(loop)
        polls = loop.settle(_POLL) or bool(first and first == fingerprint(loop))
        if polls:
            self._work = 0
        return polls

    def _jump(self, time: float | None = None) -> None:
        """To the next timer, if no `time` is given."""
        loop, timers = self._loop, self._loop.timers()
        loop.now, loop.jumps = time or loop.firing_time(timers), loop.jumps + 1
        if self._work > _MOST_WORK or self._holds.open():
            self._delayed = loop.jumps
        fired = [timer for timer in timers if timer.when() <= loop.now and not timer.is_sleep()]
        self._expired_for = [t.value_of(owner) for t in fired if t.jumps < self._delayed]
        if fired:
            self._expired = loop.jumps if self._expired_for else -1

    def _is_long_wait(self) -> bool:
        """A sleep of an hour beside a heartbeat would look like starvation, if time did not leap.

        Rivals pause in a leap. So it must be a client's own timer, or nobody has stirred for long.
        """
        loop = self._loop
        old = [timer for timer in loop.timers() if loop.jumps - timer.jumps >= _LONG_WAIT]
        is_quiet = _LONG_WAIT < self.quiet <= _MOST_LEAPS
        return bool(self._of_clients(old) or (is_quiet and (old or loop.readings)))

    def _of_clients(self, timers: list[Timer]) -> list[Timer]:
        running = self._running()
        return [t for t in timers if t.jumps >= running.get(t.value_of(owner) or "", math.inf)]

    def _skip_beats(self, start: int) -> bool:
        """The timers set since `start` change nothing, so nobody can tell if they fire late.

        False if there is no other timer.
        """
        loop = self._loop
        older = [timer.when() - _JUST_SHORT for timer in loop.timers() if timer.jumps <= start]
        if (time := min(older) if older else loop.now + next(self._pauses)) > loop.now:
            self._jump(time)
            loop.settle()
        return bool(older)

    def _state(self) -> object:
        """Beats that read the clock, or that put off a timer, would notice being skipped."""
        return fingerprint(self._loop), self._loop.readings, self._loop.cancelled_timers
