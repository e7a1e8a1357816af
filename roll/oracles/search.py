"""Finds counterexamples with membership queries alone: runs tests, and shortens one that fails."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice

from roll.automata.dfa import normalised, visited
from roll.contracts.batches import BatchHypothesis
from roll.contracts.hypothesis import Hypothesis, family_of
from roll.contracts.protocols import Membership, Verdict
from roll.families import FDFA
from roll.families.decompositions import is_misjudged
from roll.families.scopes import scopes_of
from roll.words import Lasso
from roll.words.shortening import shorter_periods, shorter_prefixes

_FIRST_BATCH, _LARGEST_BATCH = 8, 128
"""A small batch wastes few answers after a failed test; a large one keeps many workers busy."""
_MOST_ERRORS = 64
"""Failed tests that end a round. Where so many fail, most have the same causes."""
_LONGEST_OTHER = 3
"""A word of a batch is at most so many times as long as the first, since only that is shortened."""
_SHORT_ENOUGH = 3
"""Letters of a counterexample that are not worth a query to save one."""
_MOST_CUTS = 256
"""The queries that shortening may cost. A word that needs all its letters would take one each."""


def find_errors(
    tests: Iterable[Lasso], member: Membership, hypothesis: Hypothesis, further: int = 0
) -> list[Lasso]:
    """Failed tests, shortest first; none only if the Büchi automaton is right on all `tests`.

    After the first that fails, about so many `further` ones are run. Batches grow, so that few
    answers are wasted on a poor hypothesis, and a teacher's workers are kept busy on a good one.
    """
    rest, size, failed = iter(tests), _FIRST_BATCH, list[Lasso]()
    while batch := list(islice(rest, size)):
        further -= len(batch) * bool(failed)
        answers = zip(batch, member.batch(batch), strict=True)
        failed += (test for test, answer in answers if fails(hypothesis, test, answer))
        if failed and (further <= 0 or len(failed) >= _MOST_ERRORS):
            break
        size = min(size + _FIRST_BATCH, _LARGEST_BATCH)
    return sorted(failed, key=length)


def refutation(hypothesis: Hypothesis, failed: Sequence[Lasso]) -> Verdict:
    """The first failed test, with the others if the learner takes batches."""
    longest = _LONGEST_OTHER * length(failed[0]) if isinstance(hypothesis, BatchHypothesis) else 0
    return Verdict.refuted(failed[0], others=(w for w in failed[1:] if length(w) <= longest))


def fails(hypothesis: Hypothesis, word: Lasso, member: bool) -> bool:
    """True only for a counterexample, and false only if the Büchi automaton is right on `word`.

    A family tells that without its automaton, except for a word that over-approximation adds.
    """
    if (family := family_of(hypothesis)) is not None:
        if is_misjudged(family, word, member):
            return True
        if member or hypothesis.approximation == "under":
            return False
    return (word in hypothesis) != member


def shortened(word: Lasso, hypothesis: Hypothesis, member: Membership) -> Lasso:
    """Cut ever smaller blocks out of `word` while it remains a counterexample.

    Its letters end up in the learner's experiments, and so in most later queries.
    """
    word = word.canonical()
    block, tries = length(word), _MOST_CUTS
    while block and tries and length(word) > _SHORT_ENOUGH:
        every = chain(shorter_prefixes(word, block, block), shorter_periods(word, block, block))
        cuts = list(dict.fromkeys(cut.canonical() for cut in islice(every, tries)))
        tries -= len(cuts)
        if shorter := find_errors(cuts, member, hypothesis):
            word = shorter[0]
        else:
            block //= 2
    return word


def misjudges(family: FDFA, word: Lasso, member: bool) -> bool:
    """Whether `family` is wrong on the first decomposition that it judges.

    `Hypothesis.contradicts` tries them all, which takes longer.
    """
    rows, scopes = family.leading.rows, scopes_of(family)
    prefix, loop = normalised(rows, word)
    path = visited(rows, loop, family.leading.run(prefix))
    states = set(path)
    anchor = next(u for u in dict.fromkeys(path) if u in scopes and states <= scopes[u])
    progress, cut = family.progress[anchor], path.index(anchor)
    return (progress.run(loop[cut:] + loop[:cut]) in progress.accepting) != member


def length(lasso: Lasso) -> int:
    return len(lasso.prefix) + len(lasso.period)
