"""The oracle `pac`: random words, for a result that is probably approximately correct.

A hypothesis that is wrong on a share ε of the words passes m of them with a probability below
e^(-εm). Round i draws enough to make that δ / 2^i, so the risks of all rounds add up to less than
δ. This is Angluin's way to replace equivalence queries by samples; see [KV94].
"""

import math
from random import Random

from roll.contracts.component import OracleSetup
from roll.contracts.protocols import Query, Verdict
from roll.oracles.options import PacOptions
from roll.oracles.search import find_errors, refutation
from roll.words import Lasso, Word

_GO_ON = 0.75
"""The chance that a prefix or period grows by a letter. The guarantee is stated for this value."""


def sample_count(epsilon: float, delta: float, round: int) -> int:
    """A hypothesis with an error above ε passes so many with a probability below δ / 2^round."""
    return math.ceil((round * math.log(2) - math.log(delta)) / epsilon)


def sample(random: Random, letters: int) -> Lasso:
    """A prefix and a period of geometric lengths, with uniform letters whatever the hypothesis."""

    def word(least: int) -> Word:
        size = least
        while random.random() < _GO_ON:
            size += 1
        return tuple(random.randrange(letters) for _ in range(size))

    return Lasso(word(0), word(1))


class PacOracle:
    def __init__(self, setup: OracleSetup[PacOptions]) -> None:
        self._setup = setup
        # One stream for the run: no hypothesis is tested on samples that it was learned from.
        self._random = Random(f"pac {setup.seed}")

    def check(self, query: Query) -> Verdict:
        setup, hypothesis = self._setup, query.hypothesis
        epsilon, delta = setup.options.epsilon, setup.options.delta
        count = sample_count(epsilon, delta, query.round)
        samples = (sample(self._random, len(setup.alphabet)) for _ in range(count))
        if failed := find_errors(samples, setup.member, hypothesis):
            return refutation(query.hypothesis, failed)
        return Verdict.probable(
            f"agrees on {count:,} random words, so with confidence {100 - 100 * delta:.12g} % "
            f"it is wrong on at most {100 * epsilon:g} % of such words "
            f"(ε = {epsilon:g}, δ = {delta:g})",
            epsilon=epsilon,
            delta=delta,
        )
