"""Runs a lasso on the system, to see whether it violates a property, and for how long.

A loop goes on violating while its steps stay in the same classes, the letters of the property's
automaton. The outputs themselves may change meanwhile, as a counter in them does.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import cycle
from typing import NamedTuple

from roll.automata.machine import Outputs
from roll.systems.devices.answer import Answer
from roll.systems.devices.observations import Observations
from roll.systems.proof import Basis, Evidence
from roll.systems.properties.monitor import Monitor
from roll.systems.properties.periods import repeating_tail
from roll.systems.properties.specification import Property
from roll.words import Lasso, Word

_FEWEST_TURNS = 4
"""Enough to see outputs that settle after the first turn, or that alternate between two turns."""
_CHUNK = 64
"""The steps that are sent at once: enough to be quick, and few to waste if the loop ends."""


class Violation(NamedTuple):
    """`outputs` answer the prefix and one turn of the period."""

    lasso: Lasso
    outputs: Outputs
    evidence: Evidence
    lasted: int = 0
    """The steps for which the loop was run."""
    is_model_loop: bool = False
    """Whether one turn leads back to the same state of the model."""
    is_hurried: bool = False
    """Whether the clock cut the long replay of the loop short."""

    @property
    def size(self) -> int:
        return len(self.lasso.prefix) + len(self.lasso.period)


class Ended(NamedTuple):
    """A loop stopped violating after so many steps."""

    lasted: int
    is_owed: bool = False
    """Whether what the loop withheld was still owed after the step that ended it."""
    is_news: bool = False
    """Whether it ended unrecorded, on an output that its input has never had before."""


def unrolled(lasso: Lasso, steps: int) -> Word:
    """The prefix, and whole turns of the period for at least so many steps."""
    prefix, period = lasso
    return prefix + period * max(_FEWEST_TURNS, math.ceil(steps / max(len(period), 1)))


class Trials:
    def __init__(self, observations: Observations) -> None:
        self._observations, self._monitor = observations, cache(Monitor)

    def refutation(self, property: Property, word: Word, outputs: Outputs) -> Violation | None:
        """The part of a run that nothing can mend, if there is one."""
        lasso = property.refutation(word, outputs)
        if lasso is None:
            return None
        outputs = self._observations.ask(lasso.prefix + lasso.period).outputs
        return Violation(lasso, outputs, Evidence(Basis.STEPS))

    def enabled_part(self, lasso: Lasso) -> Lasso:
        """`lasso` without the inputs of its prefix that are not enabled when they come."""
        observations, rest = self._observations, lasso.prefix
        kept: list[int] = []
        answer = observations.start
        while rest and answer.context is not None:
            answer = observations.ask(rest, since=answer)
            kept += rest[: len(answer.outputs)]
            rest = rest[len(answer.outputs) + 1 :]
        return Lasso(tuple(kept), lasso.period)

    def loop(
        self, property: Property, lasso: Lasso, word: Word, answer: Answer
    ) -> Violation | None:
        """The violation that `lasso` has settled into when it is unrolled to `word`, if any."""
        start = len(lasso.prefix)
        if not lasso.period or answer.context is None or len(answer.outputs) < len(word):
            return None
        outputs = answer.outputs
        states = property.violation_if_fair.run(word, outputs)
        if not states[-1]:
            return None
        letters = list(map(property.violation.letter, word[start:], outputs[start:]))
        if (tail := repeating_tail(letters, len(lasso.period))) is None:
            return None
        cut, end = start + tail[0], start + sum(tail)
        period = word[cut:end]
        if not property.is_violated_by_loop(states[cut], period, outputs[cut:end]):
            return None
        stands_still = period[0] == property.specification.inputs.standstill
        is_final = stands_still or property.is_refuted(word, outputs, period)
        evidence = Evidence(Basis.STEPS if is_final else Basis.TESTS)
        return Violation(Lasso(word[:cut], period), outputs[:end], evidence, len(word) - cut)

    def repeat(self, property: Property, violation: Violation, steps: int) -> Violation | Ended:
        """Run its loop for so many steps. If a snapshot recurs meanwhile, it will last for ever."""
        observations, (prefix, period) = self._observations, violation.lasso
        word, letter = unrolled(violation.lasso, steps), property.violation.letter
        turns = (len(word) - len(prefix)) // len(period)
        expected = violation.outputs + violation.outputs[len(prefix) :] * (turns - 1)
        answer = observations.ask(word, expected, watch=True)
        done = len(answer.outputs)
        while True:
            last, lasted = word[done - 1], max(done - 1 - len(prefix), 0)
            if not answer.outputs:
                return self._ended(property, violation, lasted + 1, ())
            if letter(last, answer.outputs[-1]) != letter(last, expected[done - 1]):
                return self._ended(property, violation, lasted, answer.outputs[-1:])
            if done == len(word):
                break
            part = slice(done, done + _CHUNK)
            answer = observations.ask(word[part], expected[part], watch=True, since=answer)
            done += len(answer.outputs)
        basis = Basis.SNAPSHOTS if self._recurs(answer, violation.lasso) else Basis.TESTS
        return violation._replace(evidence=Evidence(basis), lasted=len(word) - len(prefix))

    def outlast(
        self, property: Property, violation: Violation, steps: Callable[[], float]
    ) -> Violation | Ended:
        """Run a `repeat`ed loop further, unrecorded, until it has lasted for so many `steps`."""
        observations, (prefix, period) = self._observations, violation.lasso
        runner, lasted = observations.runner, violation.lasted
        if lasted >= steps():
            return violation
        extend = observations.unrecorded(observations.ask(unrolled(violation.lasso, lasted)))
        turn, letter = list(violation.outputs[len(prefix) :]), property.violation.letter
        letters, way_back = list(map(letter, period, turn)), len(prefix) + lasted
        while (wanted := steps() - lasted) > 0:
            chunk = min(wanted, _CHUNK) if runner.can_continue else wanted
            affordable = (runner.steps_left - way_back) / len(period)
            turns = int(min(math.ceil(chunk / len(period)), affordable))
            if turns <= 0:
                break
            outputs = extend(period * turns)
            if outputs != turn * turns:
                seen = map(letter, cycle(period), outputs)
                same = [*(a == b for a, b in zip(seen, cycle(letters))), False]
                if (end := same.index(False)) < turns * len(period):
                    ended = self._ended(property, violation, lasted + end, outputs[end : end + 1])
                    is_news = any(map(observations.is_new, cycle(period), outputs))
                    return ended._replace(is_news=is_news)
            lasted, way_back = lasted + len(outputs), 0
            if not runner.can_continue:
                break
        return violation._replace(lasted=lasted)

    def sequel(
        self, property: Property, violation: Violation, lasted: int, steps: int
    ) -> Lasso | None:
        """The next loop that withholds the same, after that of `violation` has ended.

        A loop also ends when an input is no longer enabled, as the clock is not after the last beat
        of a heartbeat. The run then goes on for so many `steps` with those of the loop's inputs and
        of the fair ones that are enabled. There is no sequel if that pays what is owed.
        """
        observations, (prefix, period) = self._observations, violation.lasso
        specification, monitor = property.specification, self._monitor(property)
        inputs, allows = range(len(specification.inputs.alphabet)), observations.runner.guard.allows
        others = [a for a in specification.fair if a not in period]
        schedule, at = (*period, *others), lasted % len(period)
        start = unrolled(violation.lasso, lasted)[: len(prefix) + lasted]
        answer, owing = observations.ask(start), self._owing(property, violation, lasted)
        rest: list[int] = []
        while len(rest) < steps:
            if not owing or (context := answer.context) is None:
                return None
            turn = [*schedule[at:], *schedule[:at], *inputs]
            skipped = next((n for n, a in enumerate(turn) if allows(context, a)), None)
            if skipped is None:
                return None
            rest.append(letter := turn[skipped])
            at = (at + min(skipped + 1, len(schedule))) % len(schedule)
            answer = observations.ask((letter,), since=answer)
            owing = monitor.owing(monitor.after(owing, letter, answer.outputs[0]))
        tail = repeating_tail(rest)
        return tail and Lasso((*start, *rest[: tail[0]]), tuple(rest[tail[0] : sum(tail)]))

    def _ended(
        self, property: Property, violation: Violation, lasted: int, last: Sequence[str]
    ) -> Ended:
        """`last` has the output that ended the loop, or nothing if its next input was refused."""
        monitor, period = self._monitor(property), violation.lasso.period
        owing = self._owing(property, violation, lasted)
        for output in last:
            owing = monitor.owing(monitor.after(owing, period[lasted % len(period)], output))
        return Ended(lasted, is_owed=bool(owing))

    def _owing(self, property: Property, violation: Violation, lasted: int) -> int:
        """The states on an accepting cycle, after the loop has run for so many steps."""
        (prefix, period), outputs = violation.lasso, violation.outputs
        part = lasted % len(period)
        word, outputs = prefix + period + period[:part], outputs + outputs[len(prefix) :][:part]
        return self._monitor(property).owing(property.violation_if_fair.run(word, outputs)[-1])

    def _recurs(self, answer: Answer, lasso: Lasso) -> bool:
        """Whether the system is seen in one state between two turns of the loop."""
        observations = self._observations
        if not observations.sees_state:
            return False
        nodes = [observations.start.node, *observations.tree.path(answer.node)]
        states = list(map(observations.snapshot, nodes[len(lasso.prefix) :: len(lasso.period)]))
        return len(set(states)) < len(states)
