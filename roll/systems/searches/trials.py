"""Runs a lasso on the system, to see whether it violates a property, and for how long.

A loop goes on violating while its steps stay in the same classes, the letters of the property's
automaton. The outputs themselves may change meanwhile, as a counter in them does.
"""

import math
from collections.abc import Callable
from itertools import cycle
from time import monotonic
from typing import NamedTuple

from roll.automata.machine import Outputs
from roll.systems.devices.observations import Answer, Observations
from roll.systems.proof import Basis, Evidence
from roll.systems.properties.periods import repeating_tail
from roll.systems.properties.specification import Property
from roll.words import Lasso, Word

_FEWEST_TURNS = 4
"""Enough to see outputs that settle after the first turn, or that alternate between two turns."""
_FIRST_CHUNK, _LAST_CHUNK = 64, 2048
"""Steps that are sent at once. They double, so that a loop that ends soon wastes few."""


class Violation(NamedTuple):
    """`outputs` answer the prefix and one turn of the period."""

    lasso: Lasso
    outputs: Outputs
    evidence: Evidence
    lasted: int = 0
    """The steps for which the loop was run."""
    is_model_loop: bool = False
    """Whether one turn leads back to the same state of the model."""

    @property
    def size(self) -> int:
        return len(self.lasso.prefix) + len(self.lasso.period)


class Ended(NamedTuple):
    """A loop stopped violating after so many steps."""

    lasted: int
    is_news: bool = False
    """Whether it ended unrecorded, on an output that its input has never had before."""


def unrolled(lasso: Lasso, steps: int) -> Word:
    """The prefix, and whole turns of the period for at least so many steps."""
    prefix, period = lasso
    return prefix + period * max(_FEWEST_TURNS, math.ceil(steps / max(len(period), 1)))


class Trials:
    def __init__(self, observations: Observations) -> None:
        self._observations = observations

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
            last = word[done - 1]
            if not answer.outputs or letter(last, answer.outputs[-1]) != letter(
                last, expected[done - 1]
            ):
                return Ended(max(done - 1 - len(prefix), 0))
            if done == len(word):
                break
            part = slice(done, done + _FIRST_CHUNK)
            answer = observations.ask(word[part], expected[part], watch=True, since=answer)
            done += len(answer.outputs)
        basis = Basis.SNAPSHOTS if self._recurs(answer, violation.lasso) else Basis.TESTS
        return violation._replace(evidence=Evidence(basis), lasted=len(word) - len(prefix))

    def outlast(
        self, property: Property, violation: Violation, go_on: Callable[[int, float], bool]
    ) -> Violation | Ended:
        """Run a `repeat`ed loop further, unrecorded, while `go_on` likes the steps and seconds."""
        observations, (prefix, period) = self._observations, violation.lasso
        extend = observations.unrecorded(
            observations.ask(unrolled(violation.lasso, violation.lasted))
        )
        turn, letter = list(violation.outputs[len(prefix) :]), property.violation.letter
        letters = list(map(letter, period, turn))
        lasted, chunk, start = violation.lasted, _FIRST_CHUNK, monotonic()
        while go_on(lasted, monotonic() - start):
            turns = math.ceil(chunk / len(period))
            if len(prefix) + lasted + turns * len(period) > observations.runner.steps_left:
                break
            outputs = extend(period * turns)
            if outputs != turn * turns:
                seen = map(letter, cycle(period), outputs)
                same = [*(a == b for a, b in zip(seen, cycle(letters))), False]
                if (end := same.index(False)) < turns * len(period):
                    is_news = any(map(observations.is_new, cycle(period), outputs))
                    return Ended(lasted + end, is_news)
            lasted, chunk = lasted + len(outputs), min(2 * chunk, _LAST_CHUNK)
        return violation._replace(lasted=lasted)

    def _recurs(self, answer: Answer, lasso: Lasso) -> bool:
        """Whether the system is seen in one state between two turns of the loop."""
        observations = self._observations
        if not observations.sees_state:
            return False
        nodes = [observations.start.node, *observations.tree.path(answer.node)]
        states = list(map(observations.snapshot, nodes[len(lasso.prefix) :: len(lasso.period)]))
        return len(set(states)) < len(states)
