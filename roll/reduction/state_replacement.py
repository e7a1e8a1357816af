"""Guesses at a smaller automaton: a state is replaced by others that together accept its words.

If the language of a state is a union of those of other states, the edges into it can lead to them
instead. Simulation sees few such cases, and exact comparisons are too dear. So a sample of lassos
stands in for each state's language, as a mask, and a union is an `or`. A replacement is kept if
every remaining state still has its language on the sample. That is no formality: equal languages
do not make it sound, since it may cut an accepting cycle or close a new one.

The sample may miss a difference, so the caller must confirm the result. A word that refutes it
joins the sample, and the replacements from the first wrong one on are undone.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from roll.automata.graph import reachable
from roll.automata.nba import NBA, edges_of, of_edges, trim
from roll.automata.operations import letter_classes
from roll.automata.packed_lassos import PackedLassos
from roll.automata.paths import Edges
from roll.base.bitset import lowest
from roll.base.work import Effort
from roll.words import Lasso
from roll.words.enumeration import lyndon_words

_ALL = -1
"""In place of a state: the attempt to do without many at once."""
_ATTEMPT_COST = 5
"""The effort to begin on a state, besides one unit for each other state."""
_REDIRECT_COST, _EDGES_A_UNIT, _SUBSTITUTES_A_UNIT = 3, 2, 5
"""The effort to redirect an edge: a fixed part, and parts that grow with the edges out of its
source and with the substitutes."""


class _Draft(NamedTuple):
    """An automaton on the original state numbers. A state that is gone has no edges."""

    edges: Sequence[Edges]
    initial: frozenset[int]
    accepting: frozenset[int]


class StateReplacement:
    """Removes states of `automaton` while every other state keeps its language on the sample."""

    def __init__(self, automaton: NBA, lassos: Sequence[Lasso], effort: Effort) -> None:
        self._alphabet, self._effort = automaton.alphabet, effort
        first = _Draft(edges_of(automaton), frozenset(automaton.initial), automaton.accepting)
        self._drafts = [first]
        self._sample = PackedLassos(effort)
        self._sample.add(lassos)
        self._languages = self._sample.languages(first.edges, first.accepting)
        self._tried: dict[int, int] = {}
        """For each state that was tried, how many drafts there were before."""

    def run(self) -> None:
        """Try each state once, those with many words first, since they are unions of others."""
        languages = self._languages
        if _ALL not in self._tried:
            self._tried[_ALL] = len(self._drafts)
            self._adopt_one_of(self._without_unions(self._drafts[-1]))
        for state in sorted(range(len(languages)), key=lambda q: -languages[q].bit_count()):
            if state in self._tried or not self._drafts[-1].edges[state]:
                continue
            self._tried[state] = len(self._drafts)
            self._adopt_one_of(self._without(self._drafts[-1], state))

    def guess(self) -> NBA:
        """The smallest automaton so far."""
        return trim(of_edges(self._alphabet, *self._drafts[-1]))

    def refute(self, word: Lasso) -> None:
        """Add a word on which the guess is wrong, and undo the steps since the first mistake."""
        alone = PackedLassos(self._effort)
        alone.add([word])
        first = self._drafts[0]
        right = alone.languages(first.edges, first.accepting)
        # Bit 0 is the whole word, and the others are its suffixes.
        verdict = any(right[state] & 1 for state in first.initial)
        for number, (edges, initial, accepting) in enumerate(self._drafts):
            found = alone.languages(edges, accepting)
            accepts = any(found[state] & 1 for state in initial)
            remaining = (state for state, row in enumerate(edges) if row)
            if accepts != verdict or any(found[state] != right[state] for state in remaining):
                del self._drafts[number:]
                self._tried = {q: at for q, at in self._tried.items() if at < number}
                break
        self._sample.add([word])
        self._languages = self._sample.languages(first.edges, first.accepting)

    def _adopt_one_of(self, drafts: Iterator[_Draft]) -> None:
        for draft in map(_reachable_part, drafts):
            if self._sample.agrees(draft.edges, draft.accepting, self._languages):
                self._drafts.append(draft)
                return

    def _without_unions(self, draft: _Draft) -> Iterator[_Draft]:
        """Without all states that are unions of others, so that their own edges cost nothing.

        That undoes a subset construction in one step.
        """
        languages, kept, gone = self._languages, list[int](), list[int]()
        for state in sorted(range(len(languages)), key=lambda q: languages[q].bit_count()):
            self._effort.spend(len(kept) / _SUBSTITUTES_A_UNIT)
            own = languages[state]
            parts = (languages[q] for q in kept if not languages[q] & ~own)
            is_union = reduce(or_, parts, 0) == own and state not in draft.initial
            (gone if is_union else kept).append(state)
        edges: list[Edges] | None = [row if q in kept else {} for q, row in enumerate(draft.edges)]
        for state in gone:
            edges = edges and self._redirected(edges, state, kept[::-1])
        if gone and edges:
            yield _Draft(edges, draft.initial, draft.accepting.difference(gone))

    def _without(self, draft: _Draft, state: int) -> Iterator[_Draft]:
        """The ways to do without `state`, those with the fewest new edges first."""
        languages, own = self._languages, self._languages[state]
        others = [q for q, row in enumerate(draft.edges) if row and q != state]
        self._effort.spend(_ATTEMPT_COST + len(others))
        candidates = [q for q in others if languages[q] & own]
        candidates.sort(key=lambda q: -(languages[q] & own).bit_count())
        if state in draft.initial or not (few := self._redirected(draft.edges, state, candidates)):
            return
        yield _Draft(few, draft.initial, draft.accepting - {state})
        # Taking all that fit loses fewer accepting cycles.
        if (many := self._redirected(draft.edges, state, candidates, every=True)) and many != few:
            yield _Draft(many, draft.initial, draft.accepting - {state})

    def _redirected(
        self, edges: Sequence[Edges], state: int, substitutes: Sequence[int], every: bool = False
    ) -> list[Edges] | None:
        """The edges into `state` lead to enough of `substitutes`, or to `every` one that fits.

        One fits if it adds no word to what the edge's source accepts after the letter. None if
        those that fit lose a word.
        """
        languages, result = self._languages, list(edges)
        result[state] = {}
        for source, row in enumerate(result):
            if state not in row:
                continue
            result[source] = new = {t: letters for t, letters in row.items() if t != state}
            for letters, covered in _covered_by(new, row[state], languages):
                self._effort.spend(
                    _REDIRECT_COST
                    + len(row) / _EDGES_A_UNIT
                    + len(substitutes) / _SUBSTITUTES_A_UNIT
                )
                wanted = covered | languages[state]
                for substitute in substitutes:
                    language = languages[substitute]
                    fits, helps = not language & ~wanted, language & ~covered
                    if fits and (every or helps):
                        covered |= language
                        new[substitute] = new.get(substitute, 0) | letters
                if covered != wanted:
                    return None
        return result


def short_periods(automaton: NBA, most: int) -> list[Lasso]:
    """The shortest periodic words up to rotation, of each length that has at most `most` words."""
    letters = [lowest(mask) for mask in letter_classes(automaton)]
    longest = 1
    while 1 < len(letters) ** (longest + 1) <= most:
        longest += 1
    periods = [tuple(letters[at] for at in word) for word in lyndon_words(len(letters), longest)]
    return [Lasso((), period) for period in periods]


def _covered_by(row: Edges, letters: int, languages: Sequence[int]) -> list[tuple[int, int]]:
    """The parts of `letters` that `row` treats alike, each with all that its targets accept."""
    parts = [(letters, 0)]
    for target, others in row.items():
        if others & letters:
            inside = [(mask & others, words | languages[target]) for mask, words in parts]
            outside = [(mask & ~others, words) for mask, words in parts]
            parts = [part for part in inside + outside if part[0]]
    return parts


def _reachable_part(draft: _Draft) -> _Draft:
    kept = set(reachable(draft.edges, draft.initial))
    edges = [row if state in kept else {} for state, row in enumerate(draft.edges)]
    return _Draft(edges, draft.initial, draft.accepting & kept)
