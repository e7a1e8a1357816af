"""The symbolic tree itself: when it begins to guess, and how it corrects a wrong guess.

It starts as an ordinary tree [KV94]. Once that has spent its queries mostly on letters that share
their targets, each edge becomes a guard, and the most common target becomes the *sink*. While
predicates pay, the letters of a new state are sifted all together. Otherwise they are sent to the
sink without a query. A counterexample then objects to one transition:

- The letter was sifted by itself. Its target is split, as in an ordinary tree.
- It was guessed. The letters of its guard that share its outcome on the experiment become a guard
  of their own, and it is sifted for them.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import chain

from roll.automata.dfa import row_edges
from roll.base.bitset import lowest, mask_of, members
from roll.kit.classifier import ExperimentFunction, Groups
from roll.kit.symbolic_tree.parting import QUERIES_PER_CORRECTION, Parting
from roll.kit.symbolic_tree.sink_path import SinkPath
from roll.kit.tree import Node, Tree
from roll.words import Alphabet, Lasso, Word

_QUERIES_BEFORE_GUESSING = 2000
"""A tree that has asked fewer has little to save, and guessing would only add rounds."""
_REVIEW_GROWTH = 1.5
"""The queries grow by this factor between two reviews, each of which reads all transitions."""
_MOST_CORRECTED_SHARE = 0.5
"""With a larger share of its transitions to correct, an automaton is not worth guessing."""
_MOST_INHERITED = 32
"""A new state copies the transitions of the state that it was split from, if that reads at most so
many letters. Each copied letter that is wrong may cost a counterexample."""
_MOST_SINK_CHANGES = 4
"""A new sink lets states be learned twice, so learning ends only if their number is bounded."""
_CORRECTIONS_PER_SCAN = 3
"""Each time that so many letters with one target were corrected one by one, all other letters of
the refuted guard are asked about. A lower number saves rounds, and costs more membership
queries."""


class SymbolicTree(Tree[Lasso]):
    """An ordinary tree until `guess_if_wasteful` finds that guards would pay."""

    def __init__(
        self, alphabet: Alphabet, outcomes: ExperimentFunction[Lasso], groups: Groups | None
    ) -> None:
        def counted(tests: Sequence[tuple[Word, Lasso]]) -> Sequence[Hashable]:
            self._queries += len(tests)
            return outcomes(tests)

        self._queries, self._next_review = 0, _QUERIES_BEFORE_GUESSING
        self._guards: list[dict[int, int]] = []
        """For each state, the mask of each guard under the letter that was sifted for it. A guard
        whose target t is only guessed has the key ~t. The list is empty in an ordinary tree."""
        super().__init__(alphabet, counted, None, groups)

    def guess_if_wasteful(self) -> None:
        """Begin to guess if that would have saved queries so far."""
        if self._guards or self._queries < self._next_review:
            return
        self._next_review = int(self._queries * _REVIEW_GROWTH)
        [(sink, count)] = Counter(chain.from_iterable(self.rows)).most_common(1)
        if self.alphabet.propositions is None:
            corrections = len(self.rows) * len(self.alphabet) - count
        else:  # one correction mostly does for all letters of an edge
            corrections = sum(len({*row} - {sink}) for row in self.rows)
        are_few = corrections <= _MOST_CORRECTED_SHARE * len(self.rows) * len(self.groups)
        if are_few and corrections * QUERIES_PER_CORRECTION <= self._queries:
            self._parting = Parting(self.alphabet, self._outcome)
            self._sink_changes_left = _MOST_SINK_CHANGES
            self._make_guards(sink, [mask_of(self.groups)] * len(self.rows))

    def split(self, source: int, letter: int, experiment: Lasso) -> None:
        if not self._guards:
            super().split(source, letter, experiment)
            return
        old, new = self.rows[source][letter], len(self.words)
        node, eager = self._leaves[old], self._parting.pays and self._path.is_short
        if old == self._sink:  # the other transitions into it wait for a counterexample
            node.incoming = [(source, letter)]
        for state, first in node.incoming if eager else ():
            guards = self._guards[state]
            if others := guards[first] & ~(1 << first):
                guards[first], guards[~old] = 1 << first, guards.get(~old, 0) | others
        super().split(source, letter, experiment)
        if old == self._sink:
            self._path.extend(node, self._leaves[old])
        else:
            self._path.note_split(old, new)
        if eager:
            for state, guards in enumerate(self._guards[:new]):
                if ~old in guards:
                    self._sift_guard(state, ~old, node)
            self._sift_guard(new, ~self._sink, self._root)
        # With the transitions of `old`, one counterexample is enough to part two long paths that
        # differ only at their ends. With defaults it would take one for each step.
        elif old != self._sink and (
            len(self.alphabet) - self.rows[old].count(self._sink) <= _MOST_INHERITED
        ):
            self.rows[new][:] = self.rows[old]
            self._guards[new] = {~t: mask for t, mask in row_edges(self.rows[old]).items()}
        if old == self._sink:
            self._review_sink(source)

    def _sift_guard(self, source: int, key: int, start: Node[Lasso]) -> None:
        """Sift all letters of a guessed guard together. Each node parts them by a predicate."""
        guards = self._guards[source]
        parts = [(start, guards.pop(key))]
        for node, letters in parts:
            if node.children:
                accepted = self._parting.accepted(self.words[source], letters, node.experiment)
                sides = (True, letters & accepted), (False, letters & ~accepted)
                parts += ((node.children[outcome], side) for outcome, side in sides if side)
            else:
                guards[~node.state] = guards.get(~node.state, 0) | letters
                self._connect(source, ~node.state, node.state)

    def _make_guards(self, sink: int, sifted: Sequence[int]) -> None:
        """Make each edge one guard, given the mask of the sifted letters of each state.

        The last letter of an access word stands for its guard, so that no guess can move it.
        """
        entries = {(self.run(w[:-1]), state): w[-1] for state, w in enumerate(self.words) if w}
        self._sink, self._path, self._guards = sink, SinkPath(self._root, sink), []
        for leaf in self._leaves:
            leaf.incoming = []
        for source, row in enumerate(self.rows):
            self._guards.append({})
            for target, letters in row_edges(row).items():
                known = letters & sifted[source] if target != sink else 0
                first = entries.get((source, target), lowest(known) if known else ~target)
                self._guards[source][first] = letters
                if first >= 0:
                    self._leaves[target].incoming.append((source, first))
                if target != sink:
                    self._path.note_reader(source, letters)

    def _review_sink(self, changed: int) -> None:
        """If most letters of the sink now lead to another state, guesses go there instead."""
        if changed != (old := self._sink) or not self._sink_changes_left:
            return
        [(new, count)] = Counter(self.rows[old]).most_common(1)
        if new != old and 2 * count > len(self.alphabet):
            self._sink_changes_left -= 1
            self._sink, sifted = new, []
            for state, (row, guards) in enumerate(zip(self.rows, self._guards, strict=True)):
                sifted.append(
                    mask_of(first for first in guards if first >= 0 and row[first] != old)
                )
                if ~old in guards:
                    self._connect(state, ~old, new)
            self._make_guards(new, sifted)

    def _regroup(self, source: int, letter: int, experiment: Lasso) -> int:
        """The sifted letter of the guard of `letter`, after parting it if `experiment` does."""
        if not self._guards:
            return super()._regroup(source, letter, experiment)
        word, row, guards = self.words[source], self.rows[source], self._guards[source]
        first = next(first for first, letters in guards.items() if letters >> letter & 1)
        outcome = self._outcome((*word, letter), experiment)
        if first >= 0 and self._outcome((*word, first), experiment) == outcome:
            if row[first] == self._sink:
                self._sift_anew(source, first, experiment)
            return first
        letters, refuted, sifted = guards[first], row[letter], 1 << first if first >= 0 else 0
        guards[letter] = 1 << letter
        self._sift_anew(source, letter, experiment)
        alone = (other for other, mask in guards.items() if other >= 0 and mask == 1 << other)
        thorough = sum(row[other] == row[letter] for other in alone) % _CORRECTIONS_PER_SCAN == 0
        alike = self._parting.alike(
            word, letter, letters, sifted, experiment, thorough or source == self._sink
        )
        guards[letter], guards[first] = alike, letters & ~alike
        if not guards[first]:
            del guards[first]
        self._connect(source, letter, row[letter])
        if row[letter] != refuted:
            self._review_sink(source)
        return letter

    def _sift_anew(self, source: int, letter: int, experiment: Lasso) -> None:
        """Sift a transition whose target `experiment` has refuted, by way of the sink's path."""
        word = (*self.words[source], letter)
        start, refuted = self._leaves[self._sink], self.rows[source][letter]
        own, sinks = self._outcomes([(word, experiment), (self.words[self._sink], experiment)])
        for node, onward in self._path.candidates(refuted, experiment if own != sinks else None):
            if node.children[self._outcome(word, node.experiment)] is not onward:
                start = node
                break
        self._pending.append((source, letter, start))
        self._sift()

    def _outcome(self, word: Word, experiment: Lasso) -> bool:
        return bool(self._outcomes([(word, experiment)])[0])

    def _connect(self, source: int, first: int, target: int) -> None:
        if not self._guards:
            super()._connect(source, first, target)
            return
        row, letters = self.rows[source], self._guards[source][first]
        if target != self._sink:
            self._path.note_reader(source, letters)
        for letter in members(letters):
            row[letter] = target

    def _add_state(self, word: Word) -> None:
        if not self._guards:
            super()._add_state(word)
            return
        self.words.append(word)
        self.rows.append([self._sink] * len(self.alphabet))
        self._guards.append({~self._sink: (1 << len(self.alphabet)) - 1})
