"""Finds the wrong transitions of a leading automaton, all in one pass over it.

Let u be the access word of a state, and u' that of its successor on the letter a. The transition is
right if ua and u' take the target to sets of states with one language. Where the two sets are
unequal, a short breadth-first search of their successors looks for a suffix w that just one
accepts. Then the family is wrong on ua·w or on u'·w, since it treats them alike.

So one round yields a counterexample for most wrong transitions, where an inclusion check yields
just one. The search is bounded and may miss a difference. That cannot make a result wrong, since
only `family_search` proves anything. The learner gets words from the check, and never the sets.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import islice

from roll.automata import DFA
from roll.automata.nba import edges_of
from roll.automata.paths import LinkedWord, spelled
from roll.base.bitset import lowest
from roll.base.budget import checkpoint
from roll.equivalence.distinguishing_words import DistinguishingWords, Signatures
from roll.words import Lasso, Word

_Set = frozenset[int]
_Pair = tuple[_Set, _Set]

_EXTRA_SETS = 100
"""A pass also explores the sets that lie behind wrong transitions into the rejecting sink: one for
each leading state, and this many more. More of them save rounds, and give longer batches."""
_FEW_UNEQUAL = 20
"""With at most so many unresolved transitions, the exact searches are cheaper than `Signatures`."""
_NEAR_PAIRS = 30
"""The nearest pairs of sets on which distinguishing words are run. More find deeper differences,
and waste more time on sets that have one language."""
_FAR_PAIRS_PER_STATE = 20
"""The pairs beyond those that one pass may visit, for each leading state. They find differences at
the end of long paths, and this bound keeps the pass linear."""
_LEAST_STEPS, _STEPS_A_TRANSITION = 300_000, 50
"""The pairs of moves that all searches of a pass may try: a fixed part, and a part for each pair
that the pass itself compares. Over many letters, a single pair of sets can have a million."""


class TransitionCheck:
    """Compares the leading automata of one run with the subset automaton of the target.

    `signatures` help where the subsets are large, and the words of single states tell little.
    """

    def __init__(
        self, distinguishing: DistinguishingWords, signatures: Signatures | None = None
    ) -> None:
        self._automaton, self._distinguishing = distinguishing.graph, distinguishing
        self.accepts, self._signatures = distinguishing.accepts, signatures
        self._balanced_answers = cache(
            lambda states: [self.accepts(word, states) for word in distinguishing.balanced]
        )
        self._moves: dict[_Set, list[tuple[int, _Set]]] = {}
        self._sets: dict[Word, _Set] = {(): frozenset(distinguishing.graph.initial)}
        self._differences: dict[_Pair, Lasso | None] = {}
        """For each pair that was searched, a word that just one set accepts, or None."""

    def mistakes(
        self, leading: DFA, words: Sequence[Word], experiments: Sequence[Lasso] = ()
    ) -> list[tuple[Lasso, Lasso]]:
        """Pairs of words that `leading` takes for the same, of which just one is accepted.

        The two are ua·w and u'·w, as above. `words` are the access words of `leading`, and
        `experiments` the learner's, which may serve as w.
        """
        unequal = list(self._unequal_sets(leading, words))
        suffixes = [self._differences[pair] for _, _, pair in unequal]
        if self._signatures and len(unequal) > _FEW_UNEQUAL and not any(suffixes):
            self._signatures.add(experiments)
            suffixes = [self._signatures.between(*pair) for _, _, pair in unequal]
        # One suffix parts an edge once, however many of its letters are wrong.
        pairs: dict[Hashable, tuple[Lasso, Lasso]] = {}
        for (word, twin, _), rest in zip(unequal, suffixes, strict=True):
            if rest is not None and (key := (word[:-1], twin, rest)) not in pairs:
                prefix, period = rest
                pairs[key] = Lasso(word + prefix, period), Lasso(twin + prefix, period)
        return list(pairs.values())

    def _unequal_sets(
        self, leading: DFA, words: Sequence[Word]
    ) -> Iterator[tuple[Word, Word, _Pair]]:
        """Two words that lead to one leading state but to unequal sets, and those sets.

        Each pair of sets is in `_differences` by the time it is yielded.
        """
        sets = list(map(self._set_after, words))
        nearest_first = sorted(range(leading.states), key=lambda state: len(words[state]))
        order = [(words[state], sets[state], state) for state in nearest_first]
        seen, most = set(sets), 2 * leading.states + _EXTRA_SETS
        self._far_pairs_left = _FAR_PAIRS_PER_STATE * leading.states
        self._steps_left = _LEAST_STEPS
        for word, states, state in order:
            checkpoint()
            moves = self._moves_of(states)
            self._steps_left += _STEPS_A_TRANSITION * len(moves) * len(edges_of(leading)[state])
            for target, letters in edges_of(leading)[state].items():
                for others, after in moves:
                    common = letters & others
                    if common and after != sets[target]:
                        longer = (*word, lowest(common))
                        differ = self._difference(after, sets[target])
                        yield longer, words[target], (after, sets[target])
                        # The word wrongly leads to the rejecting sink, so check its successors too.
                        # Otherwise each round would find only one more level of them.
                        if differ and not sets[target] and after not in seen and len(order) < most:
                            seen.add(after)
                            order.append((longer, after, target))

    def _set_after(self, word: Word) -> _Set:
        known = len(word)
        while word[:known] not in self._sets:
            known -= 1
        states = self._sets[word[:known]]
        for letter in word[known:]:
            states = next(after for mask, after in self._moves_of(states) if mask >> letter & 1)
        self._sets[word] = states
        return states

    def _moves_of(self, states: _Set) -> list[tuple[int, _Set]]:
        """Each successor of a set, the empty one too, with its letters."""
        if states not in self._moves:
            reaching: dict[int, int] = {}
            for state in states:
                for target, letters in edges_of(self._automaton)[state].items():
                    reaching[target] = reaching.get(target, 0) | letters
            moves = [((1 << len(self._automaton.alphabet)) - 1, frozenset[int]())]
            for target, letters in reaching.items():
                checkpoint()
                gained = [(both, to | {target}) for mask, to in moves if (both := mask & letters)]
                moves = [(rest, to) for mask, to in moves if (rest := mask & ~letters)] + gained
            self._moves[states] = moves
        return self._moves[states]

    def _difference(self, left: _Set, right: _Set) -> Lasso | None:
        """A word that just one of two sets accepts, if a search of their successors meets one."""
        pair = left, right
        if pair not in self._differences:
            self._differences[pair] = (
                self._distinguishing.common.between(left, right)
                or self._balanced_difference(pair)
                or self._any_difference(pair)
            )
        return self._differences[pair]

    def _balanced_difference(self, start: _Pair) -> Lasso | None:
        """A difference whose period about half of all states accept, if neither set is empty.

        Such a period keeps the learner's tree shallow; see `distinguishing_words`.
        """
        if all(start) and (suffixes := self._distinguishing.balanced):
            for (left, right), prefix in islice(self._pairs_from(start), _NEAR_PAIRS):
                one, other = self._balanced_answers(left), self._balanced_answers(right)
                if one != other:
                    word = next(w for w, x, y in zip(suffixes, one, other, strict=True) if x != y)
                    return Lasso(spelled(prefix), word.period)
        return None

    def _any_difference(self, start: _Pair) -> Lasso | None:
        """A difference that ends in the word that `DistinguishingWords` keeps for a single state.

        Far from `start`, words are tried only where one set has become empty, which always
        succeeds.
        """
        passed: list[_Pair] = []
        for pair, prefix in self._pairs_from(start):
            near = len(passed) < _NEAR_PAIRS
            if not near:
                self._far_pairs_left -= 1
                if self._far_pairs_left < 0:
                    del passed[_NEAR_PAIRS:]  # a later round may search these further
                    break
            rest = self._differences.get(pair)
            if rest is None and (near or frozenset() in pair):
                rest = self._distinguishing.between(*pair)
            if rest is not None:
                return Lasso(spelled(prefix) + rest.prefix, rest.period)
            passed.append(pair)
        self._differences.update(dict.fromkeys(passed))
        return None

    def _pairs_from(self, start: _Pair) -> Iterator[tuple[_Pair, LinkedWord]]:
        """The unequal pairs that a word leads to, nearest first, except those searched in vain."""
        order: list[tuple[_Pair, LinkedWord]] = [(start, None)]
        seen = {start}
        yield start, None
        for (left, right), prefix in order:
            checkpoint()
            if self._steps_left < 0:
                return
            for letters, one in self._moves_of(left):
                self._steps_left -= len(self._moves_of(right))
                for others, other in self._moves_of(right):
                    if letters & others and one != other and (one, other) not in seen:
                        seen.add((one, other))
                        if self._differences.get((one, other), True):  # new, or known to differ
                            order.append(((one, other), (prefix, lowest(letters & others))))
                            yield order[-1]
