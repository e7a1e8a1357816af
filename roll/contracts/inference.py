"""The contract of an algorithm that learns from examples alone."""

from dataclasses import dataclass

from roll.automata.sample import Sample
from roll.contracts.component import Options, Setup


@dataclass(frozen=True, kw_only=True)
class InferrerSetup(Setup[Options]):
    """All that an inferrer gets.

    Its `create` returns or yields automata that agree with `sample`, each better than the last.
    The last one is the result, also when the time runs out, so the first should come quickly.
    Their alphabet is `sample.alphabet`, or any over the propositions if `sample.given` is None.
    """

    sample: Sample
