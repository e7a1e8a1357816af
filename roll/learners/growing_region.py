"""One region of a Muller condition, which membership queries grow until it is maximal.

A query on the region's first loop, its *core*, together with another loop says whether they go
together. Each further transition between the region's states is tried in this way, and the letters
of a wide edge as a predicate. Loops that each go with the core may still change the verdict
together, so one long query takes them all. If they do, the first that changes it joins the core,
and the others are tried again.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from roll.automata.dfa import DFA, visited
from roll.automata.paths import Edges
from roll.base.bitset import members
from roll.contracts.protocols import Membership
from roll.families.regions import Region, RegionTree
from roll.words import Lasso, Word
from roll.words.predicates import Predicates

_FEW_LETTERS = 16
"""Up to so many letters of an edge are asked about one by one. A predicate would cost more."""


class NotMuller(Exception):
    """No Muller condition with few regions seems to fit."""


class LoopQueries:
    """Asks about the loops of `dfa`, whose states have the words `access`."""

    def __init__(self, member: Membership, dfa: DFA, access: Sequence[Word]) -> None:
        self._member, self.dfa, self._access = member, dfa, access
        self.predicates = Predicates(dfa.alphabet)
        self.letters_left = 0
        """The letters that all further loops may have, before the condition is given up."""

    def ask(self, state: int, loops: Sequence[Word]) -> list[bool]:
        """The verdicts on these loops of `state`."""
        self.letters_left -= sum(map(len, loops))
        if self.letters_left < 0:
            raise NotMuller
        return self._member.batch([Lasso(self._access[state], loop) for loop in loops])


class Sample(NamedTuple):
    """A loop of the leading automaton whose verdict is known."""

    loop: Word
    path: Sequence[int]
    """The states along the loop, with the first at both ends."""
    verdict: bool
    edges: frozenset[tuple[int, int, int]]
    """The transitions of the loop: each state and successor, with the mask of the letters."""


class GrowingRegion:
    """A region that grows: the transitions of some `loops` on the state `base`."""

    def __init__(self, queries: LoopQueries, base: int, core: Word, verdict: bool) -> None:
        self._queries, self.base, self.verdict = queries, base, verdict
        self._guessing = bool(queries.predicates.propositions)
        """Whether the letters that fit are learned as predicates. One wrong guess ends that."""
        self._joined: list[Word] = []
        """The loops of the samples that the region has taken."""
        self._start_from(core)

    def complete(self, parent: dict[int, Edges]) -> None:
        """Take as many further transitions of `parent` as keep the verdict."""
        while True:
            if (changing := self.first_changing_loop()) is None:
                if not self._take_untried(parent):
                    return
                continue
            if len(self.loops) == 1:  # the verdict on the core depends on the way to it
                raise NotMuller
            fits = self._fits(changing)
            self._guessing &= fits
            self._start_from(self.core + changing if fits else self.core)
            self._take_fitting(self._joined)

    def _start_from(self, core: Word) -> None:
        """Make the region forget all but the transitions of `core`."""
        self.core, self.loops, self.children = core, list[Word](), list[GrowingRegion]()
        self.edges: dict[int, Edges] = {}
        self._there: dict[int, Word] = {self.base: ()}
        self._back: dict[int, Word] = {self.base: ()}
        """For each state, short words inside the region from `base` and to it."""
        self._tried: dict[int, int] = {}
        """For each state, the letters that were asked about alone."""
        self._take(core)

    def _take(self, loop: Word) -> None:
        """Add the transitions of a loop on `base`."""
        self.loops.append(loop)
        path = visited(self._queries.dfa.rows, loop, self.base)
        for at, letter in enumerate(loop):
            state, target = path[at], path[at + 1]
            row = self.edges.setdefault(state, {})
            row[target] = row.get(target, 0) | 1 << letter
            if at < len(self._there.get(state, loop)):
                self._there[state] = loop[:at]
            if len(loop) - at < len(self._back.get(state, loop)):
                self._back[state] = loop[at:]

    def _take_fitting(self, loops: Sequence[Word]) -> bool:
        """Take those of `loops` that keep the verdict of the core, and say if there were any."""
        answers = self._queries.ask(self.base, [self.core + loop for loop in loops])
        for loop, answer in zip(loops, answers, strict=True):
            if answer == self.verdict:
                self._take(loop)
        return self.verdict in answers

    def first_changing_loop(self) -> Word | None:
        """The first loop that changes the verdict of those before it, if all together do."""

        def changes(last: int) -> bool:
            joined = tuple(chain.from_iterable(self.loops[: last + 1]))
            return self._queries.ask(self.base, [joined]) != [self.verdict]

        if not changes(len(self.loops) - 1):
            return None
        return self.loops[bisect_left(range(len(self.loops) - 1), True, key=changes)]

    def _take_untried(self, parent: dict[int, Edges]) -> bool:
        """Take the transitions of `parent` between the region's states that fit; say if any did."""
        before, loops = len(self.loops), list[Word]()
        for state, row in self.edges.items():
            for target, letters in parent[state].items():
                if target in self.edges:
                    untried = letters & ~row.get(target, 0) & ~self._tried.get(state, 0)
                    self._tried[state] = self._tried.get(state, 0) | letters
                    there, back = self._there[state], self._back[target]
                    if not self._guessing or untried.bit_count() <= _FEW_LETTERS:
                        loops += ((*there, letter, *back) for letter in members(untried))
                    elif fitting := self._guess_fitting(there, untried, back):
                        row[target] = row.get(target, 0) | fitting
                        self.loops += ((*there, letter, *back) for letter in members(fitting))
        self._take_fitting(loops)
        return len(self.loops) > before

    def _fits(self, loop: Word) -> bool:
        """Whether `loop` keeps the verdict of the core."""
        return self._queries.ask(self.base, [self.core + loop]) == [self.verdict]

    def _guess_fitting(self, there: Word, letters: int, back: Word) -> int:
        return self._queries.predicates.learn(letters, lambda a: self._fits((*there, a, *back)))

    def joins(self, sample: Sample) -> bool:
        """Take the loop of `sample` if it meets the region and keeps its verdict, and say so.

        If it has a transition that was refused alone, the core has misled. So it joins the core,
        and all refused transitions are tried again.
        """
        loop, path = sample.loop, sample.path
        shared = (at for at, state in enumerate(path[:-1]) if state in self.edges)
        at = min(shared, key=lambda at: len(self._there[path[at]]), default=None)
        if at is None:
            return False
        refused = any(
            letters & self._tried.get(state, 0) & ~self.edges[state].get(target, 0)
            for state, target, letters in sample.edges
            if state in self.edges
        )
        moved = self._there[path[at]] + loop[at:] + loop[:at] + self._back[path[at]]
        if not self._take_fitting([moved]):
            return False
        self._joined.append(moved)
        if refused:
            self.core, self._tried, self._guessing = self.core + moved, {}, False
        return True

    def holds(self, sample: Sample) -> bool:
        """Whether all transitions of `sample` are in the region."""
        for state, target, letters in sample.edges:
            if state not in self.edges or letters & ~self.edges[state].get(target, 0):
                return False
        return True

    def within(self, other: "GrowingRegion") -> bool:
        """Whether all transitions of this region are in `other`."""
        return all(
            not letters & ~other.edges.get(state, {}).get(target, 0)
            for state, row in self.edges.items()
            for target, letters in row.items()
        )

    def tree(self) -> RegionTree:
        """A snapshot of the region and all below it."""
        edges = {state: dict(row) for state, row in self.edges.items()}
        region = Region(edges, {state: state for state in edges})
        return RegionTree(region, self.verdict, [child.tree() for child in self.children])
