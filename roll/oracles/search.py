"""Runs tests in batches until one fails."""

from collections.abc import Iterable
from itertools import islice

from roll.contracts import Membership
from roll.hypothesis import Hypothesis
from roll.words import Lasso

_FIRST_BATCH, _LARGEST_BATCH = 8, 128


def first_wrong(tests: Iterable[Lasso], member: Membership, hypothesis: Hypothesis) -> Lasso | None:
    """The shortest failed test of the first batch that has one.

    Batches grow, so that few answers are wasted on a poor hypothesis, and a teacher's workers
    are kept busy on a good one.
    """
    rest, size = iter(tests), _FIRST_BATCH
    while batch := list(islice(rest, size)):
        answers = zip(batch, member.batch(batch), strict=True)
        if failed := [test for test, answer in answers if _fails(hypothesis, test, answer)]:
            return min(failed, key=length)
        size = min(size + _FIRST_BATCH, _LARGEST_BATCH)
    return None


def _fails(hypothesis: Hypothesis, word: Lasso, member: bool) -> bool:
    """Whether the automaton is wrong, or the family on this decomposition; `contradicts` is slow."""
    family = hypothesis._family
    if family is not None and family.verdict(word) is (not member):
        return True
    return (word in hypothesis) != member


def length(lasso: Lasso) -> int:
    return len(lasso.prefix) + len(lasso.period)
