"""One run of the system, which the automata of the negated properties follow and steer.

A random tester resets the system, sends a prefix, and repeats a loop to see whether the good
output stops. Most of its steps go to loops in which nothing is owed, and to waiting. Here a loop
begins only where an automaton is on an accepting cycle, so that something is owed. It is built
along such a cycle, so that it satisfies the assumptions. And it is left as soon as the debt is
paid, after which the same run goes on.

An input whose output an assumption forbids would end the run. It is taken back instead, at the
cost of a reset, and treated like one that is not enabled.
"""

from collections.abc import Iterator, Sequence
from random import Random

from roll.systems.contracts import SystemQueries
from roll.systems.properties.monitor import Monitor
from roll.systems.properties.periods import repeating_tail
from roll.words import Lasso, Word

_LOOP_CHANCE = 0.25
"""The chance of a loop after a step that leaves a debt. More loops undo what led to a state."""
_MOST_EXTRAS = 3
"""Random inputs in a loop, beside those that the assumptions ask for: the rivals that starve it."""
_TRIES = 4
"""The attempts to put those random inputs into a loop, before it goes without them."""
_AFTER_BLOCK = 10
"""Random steps after a repeated block, since a full counter may need one more input to show."""
_FEWEST_TURNS = 4
"""The turns of a suggested loop, so that its period shows even when some inputs are skipped."""
_RETRY_CHANCE = 0.1
"""The chance of trying inputs that were refused after the same step, in another state perhaps."""

Refused = dict[tuple[int, str] | None, set[int]]
"""For a step, or None for a reset, the inputs after it whose output an assumption forbade."""


class SteeredRun:
    """Its methods return a lasso as soon as a loop has withheld what is owed for `look` steps."""

    def __init__(
        self,
        system: SystemQueries,
        monitors: Sequence[Monitor],
        random: Random,
        look: int,
        refused: Refused,
    ) -> None:
        self._refused, self._refusals = refused, 0
        self._system, self._monitors, self._random, self._look = system, monitors, random, look
        self._start, self._answer = system.steps, system.run(())
        self._allowed: Sequence[int] = ()
        self._ever_allowed: dict[int, None] = {}
        self._states = [monitor.start for monitor in monitors]
        self.inputs: list[int] = []
        self._outputs: list[str] = []
        self._look_ahead()

    @property
    def cost(self) -> int:
        """The steps of this run, or more if the system had to be reset on the way."""
        return max(len(self.inputs) + self._refusals, self._system.steps - self._start)

    @property
    def can_go_on(self) -> bool:
        return bool(self._allowed) and any(self._states)

    def wander(self, steps: float) -> Lasso | None:
        """Random inputs, with a loop now and then, and one at the end."""
        end = self.cost + steps
        while self.cost < end and self.can_go_on:
            if not self._send(self._random.choice(self._allowed)):
                continue
            is_due = self.cost >= end or self._random.random() < _LOOP_CHANCE
            if is_due and (lasso := self._loop()):
                return lasso
        return None

    def repeat(self, block: Sequence[int], steps: float) -> Lasso | None:
        """`block` again and again, and then loops."""
        end = self.cost + steps
        while self.cost < end and self.can_go_on:
            for _ in self._turn(block):
                pass
        return self._loop() or self.wander(_AFTER_BLOCK)

    def _send(self, input: int) -> bool:
        """Send `input`; False if its output is forbidden, and the run then stays where it was."""
        answer = self._system.run((input,), after=self._answer)
        if answer.context is None:
            self._refused.setdefault(self._last_step, set()).add(input)
            self._allowed = [other for other in self._allowed if other != input]
            self._refusals += 1
            return False
        self._refused.get(self._last_step, set()).discard(input)
        self._answer, [output] = answer, answer.outputs
        self.inputs.append(input)
        self._outputs.append(output)
        pairs = zip(self._monitors, self._states, strict=True)
        self._states = [monitor.after(states, input, output) for monitor, states in pairs]
        self._look_ahead()
        return True

    @property
    def _last_step(self) -> tuple[int, str] | None:
        return (self.inputs[-1], self._outputs[-1]) if self.inputs else None

    def _look_ahead(self) -> None:
        allowed, refused = self._system.allowed(self._answer), self._refused.get(self._last_step)
        if refused and self._random.random() >= _RETRY_CHANCE:
            allowed = [input for input in allowed if input not in refused] or allowed
        if allowed is not self._allowed:
            self._allowed = allowed
            self._ever_allowed.update(dict.fromkeys(allowed))

    def _turn(self, schedule: Sequence[int]) -> Iterator[int]:
        """Send and yield the inputs of `schedule` that are allowed in turn; if none is, another."""
        before = len(self.inputs)
        yield from (input for input in schedule if input in self._allowed and self._send(input))
        while len(self.inputs) == before and self._allowed:
            if self._send(input := self._allowed[0]):
                yield input

    def _loop(self) -> Lasso | None:
        pairs = zip(self._monitors, self._states, strict=True)
        debts = [(monitor, owing) for monitor, states in pairs if (owing := monitor.owing(states))]
        if not debts or not self._allowed:
            return None
        monitor, owing = self._random.choice(debts)
        schedule, start, turns = self._schedule(monitor, owing), len(self.inputs), 0
        while len(self.inputs) - start < self._look or turns < _FEWEST_TURNS:
            turns += 1
            for input in self._turn(schedule):
                owing = monitor.owing(monitor.after(owing, input, self._outputs[-1]))
                if not owing:
                    return None
            if not self._allowed:
                return None
        if (tail := repeating_tail(self.inputs[start:])) is None:
            return None
        cut, size = start + tail[0], tail[1]
        last = slice(-2 * size, None)
        if not monitor.is_violation(owing, tuple(self.inputs[last]), self._outputs[last]):
            return None
        return Lasso(tuple(self.inputs[:cut]), tuple(self.inputs[cut : cut + size]))

    def _schedule(self, monitor: Monitor, owing: int) -> Word:
        """The inputs that the assumptions ask for, with random others, in an order that counts."""
        random, needed = self._random, monitor.loop(owing, self._random)
        for attempt in range(_TRIES):
            schedule = list(needed)
            for extra in random.choices([*self._ever_allowed], k=random.randint(0, _MOST_EXTRAS)):
                schedule.insert(random.randint(0, len(schedule)), extra)
            if not attempt:
                random.shuffle(schedule)
            if monitor.may_repeat(owing, tuple(schedule)):
                return tuple(schedule)
        return needed
