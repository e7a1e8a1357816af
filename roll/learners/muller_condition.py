"""Learns a Muller condition on the transitions of a fixed leading automaton M.

Often the verdict on a loop depends only on the set of transitions that it takes: so it is for
"each request is granted", and for most parity automata. Progress automata would then learn M again
for each set that a loop has met so far. This learns the largest parts of M that change the verdict
instead, as a tree of regions: the alternating cycle decomposition of [CCF21] (see
`roll.families.regions`). `roll.families.muller` turns that tree into a family.

A loop that the tree gets wrong joins a region with its verdict, or founds one. A query on the
region's first loop, its *core*, together with the new loop says whether they go together. Each
further transition between the region's states is tried in the same way. Loops that each go with
the core may still change the verdict together, so one long query takes them all. If they do,
the first that changes it joins the core, and the others are tried again.

Two states of the target may have one residual and differ in the marks of their transitions. M
merges them, and the verdict then depends on where a loop came from. So if no condition fits a
sparse M, a second try is made on M with a memory of its last state.

Nothing here is proved: the tree is a hypothesis like any other. Where the order of transitions
matters, it would keep changing, so it gives up after a bounded number of letters in its queries.
A few of these queries are long: their period takes every transition of a component.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from roll.automata.dfa import DFA, normalised, visited
from roll.automata.nba import edges_of
from roll.automata.paths import Edges, covering_loops, subgraph
from roll.base.bitset import lowest, members
from roll.base.budget import checkpoint
from roll.families.muller import MullerFDFA
from roll.families.regions import Region, RegionTree
from roll.kit import Leading, components
from roll.words import Lasso, Word
from roll.words.breadth_first import shortest_words
from roll.words.predicates import Predicates

_MOST_TOURS = 1000
"""The effort: all queries together may have so many times the letters of a loop through all
transitions. An arbiter for five clients needs 14. More would serve conditions with more
acceptance sets, and waste more queries on a language that has no such condition."""
_FEW_LETTERS = 16
"""Up to so many letters of an edge are asked about one by one. A predicate would cost more."""
_MOST_LETTERS = 1_000_000
"""A loop through all transitions of a component has to be asked about. If it is longer than this,
the condition is given up, to spare the teacher and the memory."""
_MOST_EDGES_A_STATE = 4
"""M gets a memory of its last state only if it has at most so many edges for each state, since that
multiplies the states and the queries by this number."""


class NotMuller(Exception):
    """No condition with few regions seems to fit."""


class _Sample(NamedTuple):
    loop: Word
    path: Sequence[int]
    """The states of M along the loop, with the first at both ends."""
    verdict: bool
    edges: frozenset[tuple[int, int, int]]
    """The transitions of the loop: each state and successor, with the mask of the letters."""


class _GrowingRegion:
    """A region that grows: the transitions of some `loops` on the state `base`."""

    def __init__(self, condition: "MullerCondition", base: int, core: Word, verdict: bool) -> None:
        self._condition, self.base, self.verdict = condition, base, verdict
        self.guessing = condition.dfa.alphabet.propositions is not None
        """Whether the letters that fit are learned as predicates. One wrong guess ends that."""
        self.joined: list[Word] = []
        """The loops of the samples that the region has taken."""
        self.start_from(core)

    def start_from(self, core: Word) -> None:
        """Forget all but the transitions of `core`."""
        self.core, self.loops, self.children = core, list[Word](), list[_GrowingRegion]()
        self.edges: dict[int, Edges] = {}
        self.there: dict[int, Word] = {self.base: ()}
        self.back: dict[int, Word] = {self.base: ()}
        """For each state, short words inside the region from `base` and to it."""
        self.tried: dict[int, int] = {}
        """For each state, the letters that were asked about alone."""
        self.take(core)

    def take(self, loop: Word) -> None:
        """Add the transitions of a loop on `base`."""
        self.loops.append(loop)
        path = visited(self._condition.dfa.rows, loop, self.base)
        for at, letter in enumerate(loop):
            state, target = path[at], path[at + 1]
            row = self.edges.setdefault(state, {})
            row[target] = row.get(target, 0) | 1 << letter
            if at < len(self.there.get(state, loop)):
                self.there[state] = loop[:at]
            if len(loop) - at < len(self.back.get(state, loop)):
                self.back[state] = loop[at:]

    def take_fitting(self, loops: Sequence[Word]) -> bool:
        """Take those that keep the verdict of the core, and say whether there were any."""
        answers = self._condition.ask(self.base, [self.core + loop for loop in loops])
        for loop, answer in zip(loops, answers, strict=True):
            if answer == self.verdict:
                self.take(loop)
        return self.verdict in answers

    def first_changing_loop(self) -> Word | None:
        """If all loops together change the verdict, one that does so after those before it."""

        def changes(last: int) -> bool:
            joined = tuple(chain.from_iterable(self.loops[: last + 1]))
            return self._condition.ask(self.base, [joined]) != [self.verdict]

        if not changes(len(self.loops) - 1):
            return None
        return self.loops[bisect_left(range(len(self.loops) - 1), True, key=changes)]

    def take_untried(self, parent: dict[int, Edges]) -> bool:
        """Take the transitions of `parent` between our states that fit, and say if any did."""
        before, loops = len(self.loops), []
        for state, row in self.edges.items():
            for target, letters in parent[state].items():
                if target in self.edges:
                    untried = letters & ~row.get(target, 0) & ~self.tried.get(state, 0)
                    self.tried[state] = self.tried.get(state, 0) | letters
                    there, back = self.there[state], self.back[target]
                    if not self.guessing or untried.bit_count() <= _FEW_LETTERS:
                        loops += ((*there, letter, *back) for letter in members(untried))
                    elif fitting := self._guess_fitting(there, untried, back):
                        row[target] = row.get(target, 0) | fitting
                        self.loops += ((*there, letter, *back) for letter in members(fitting))
        self.take_fitting(loops)
        return len(self.loops) > before

    def fits(self, loop: Word) -> bool:
        """Whether `loop` keeps the verdict of the core."""
        return self._condition.ask(self.base, [self.core + loop]) == [self.verdict]

    def _guess_fitting(self, there: Word, letters: int, back: Word) -> int:
        return self._condition.predicates.learn(letters, lambda a: self.fits((*there, a, *back)))

    def joins(self, sample: _Sample) -> bool:
        """Take the loop of `sample` if it meets the region and keeps its verdict, and say so.

        If it has a transition that was refused alone, the core has misled. So it joins the core,
        and all refused transitions are tried again.
        """
        loop, path = sample.loop, sample.path
        shared = (at for at, state in enumerate(path[:-1]) if state in self.edges)
        at = min(shared, key=lambda at: len(self.there[path[at]]), default=None)
        if at is None:
            return False
        refused = any(
            letters & self.tried.get(state, 0) & ~self.edges[state].get(target, 0)
            for state, target, letters in sample.edges
            if state in self.edges
        )
        moved = self.there[path[at]] + loop[at:] + loop[:at] + self.back[path[at]]
        if not self.take_fitting([moved]):
            return False
        self.joined.append(moved)
        if refused:
            self.core, self.tried, self.guessing = self.core + moved, {}, False
        return True

    def holds(self, sample: _Sample) -> bool:
        """Whether all transitions of the loop are in the region."""
        for state, target, letters in sample.edges:
            if state not in self.edges or letters & ~self.edges[state].get(target, 0):
                return False
        return True

    def within(self, other: "_GrowingRegion") -> bool:
        """Whether all transitions of this region are in `other`."""
        return all(
            not letters & ~other.edges.get(state, {}).get(target, 0)
            for state, row in self.edges.items()
            for target, letters in row.items()
        )

    def tree(self) -> RegionTree:
        edges = {state: dict(row) for state, row in self.edges.items()}
        region = Region(edges, {state: state for state in edges})
        return RegionTree(region, self.verdict, [child.tree() for child in self.children])


class MullerCondition:
    """A condition for the leading automaton of this moment. Methods may raise `NotMuller`."""

    family: MullerFDFA
    """After `add`, it agrees with all words that were added."""

    def __init__(self, leading: Leading) -> None:
        self._member, self.leading, self._words = leading.member, leading.dfa, list[Lasso]()
        self.predicates = Predicates(leading.dfa.alphabet)
        self._start(leading.dfa, leading.classifier.words)

    def add(self, words: Sequence[Lasso]) -> bool:
        """Make `family` agree with `words` too, and say whether it has changed."""
        self._words += words
        try:
            return self._add(words)
        except NotMuller:
            edges = sum(map(len, edges_of(self.dfa)))
            if self.dfa is not self.leading or edges > _MOST_EDGES_A_STATE * self.dfa.states:
                raise
        self._start(*_with_last_state(self.leading))
        return self._add(self._words)

    def _start(self, dfa: DFA, access: Sequence[Word]) -> None:
        """Begin with a region for each component of `dfa`, whose states have the words `access`."""
        self.dfa, self._access, self._letters_left = dfa, access, 0
        self._roots = [self._root(component) for component in components(dfa)]
        self._root_of = {state: root for root in self._roots for state in root.edges}
        self._samples: dict[Hashable, _Sample] = {}

    def _add(self, words: Sequence[Lasso]) -> bool:
        changed, answers = not self._samples, self._member.batch(words)
        fresh = list(map(self._sample, words, answers))
        self._reorder(fresh[0])
        for sample in fresh:
            if self._samples.setdefault(sample.edges, sample).verdict != sample.verdict:
                raise NotMuller
        grown = self._place(fresh)
        while grown:
            for region, parent in grown.items():
                self._complete(region, parent)
            grown, changed = self._place(self._samples.values()), True
        if changed:
            self.family = MullerFDFA(self.dfa, [root.tree() for root in self._roots])
        return changed

    def ask(self, state: int, loops: Sequence[Word]) -> list[bool]:
        """The verdicts on these loops of `state`."""
        self._letters_left -= sum(map(len, loops))
        if self._letters_left < 0:
            raise NotMuller
        return self._member.batch([Lasso(self._access[state], loop) for loop in loops])

    def _sample(self, word: Lasso, verdict: bool) -> _Sample:
        prefix, loop = normalised(self.dfa.rows, word)
        path = visited(self.dfa.rows, loop, self.dfa.run(prefix))
        edges: dict[tuple[int, int], int] = {}
        for edge, letter in zip(pairwise(path), loop, strict=True):
            edges[edge] = edges.get(edge, 0) | 1 << letter
        return _Sample(
            loop, path, verdict, frozenset((*edge, mask) for edge, mask in edges.items())
        )

    def _reorder(self, sample: _Sample) -> None:
        """Give up if the transitions of `sample` have the other verdict in another order."""
        edges: dict[int, Edges] = {}
        for state, target, letters in sorted(sample.edges):
            edges.setdefault(state, {})[target] = letters
        loops = list(dict.fromkeys(covering_loops(edges, sample.path[0])))
        tour = tuple(chain.from_iterable(2 * loop for loop in reversed(loops)))
        if self.ask(sample.path[0], [tour]) != [sample.verdict]:
            raise NotMuller

    def _place(self, samples: Iterable[_Sample]) -> dict[_GrowingRegion, _GrowingRegion]:
        """Give each misjudged loop to a region. Returns those that have grown, with parents."""
        grown: dict[_GrowingRegion, _GrowingRegion] = {}
        for sample in samples:
            checkpoint()
            parent = _misjudging_region(self._root_of[sample.path[0]], sample)
            if parent is None:
                continue
            joined = [child for child in parent.children if child.joins(sample)]
            if not joined:
                joined = [_GrowingRegion(self, sample.path[0], sample.loop, sample.verdict)]
                parent.children += joined
            grown |= dict.fromkeys(joined, parent)
        return grown

    def _complete(self, region: _GrowingRegion, parent: _GrowingRegion) -> None:
        """Try the further transitions of a region that has grown, while keeping its verdict."""
        if region not in parent.children:
            return
        while True:
            if (changing := region.first_changing_loop()) is not None:
                if region.fits(changing):
                    region.start_from(region.core + changing)
                else:
                    region.guessing = False
                    region.start_from(region.core)
                region.take_fitting(region.joined)
            elif not region.take_untried(parent.edges):
                break
        # One set of transitions with both verdicts, unless the parent has yet to be completed.
        if parent.within(region) and parent.first_changing_loop() is None:
            raise NotMuller
        parent.children = [
            own for own in parent.children if own is region or not own.within(region)
        ]

    def _root(self, component: frozenset[int]) -> _GrowingRegion:
        """The whole component, with the verdict of a loop through all its transitions."""
        edges, base = subgraph(edges_of(self.dfa), sorted(component)), min(component)
        tour: list[int] = []
        for loop in covering_loops(edges, base):
            tour += loop
            if len(tour) > _MOST_LETTERS:
                raise NotMuller
        self._letters_left += _MOST_TOURS * len(tour)
        [verdict] = self.ask(base, [tuple(tour)])
        root = _GrowingRegion(self, base, (), verdict)
        root.edges, root.loops = edges, [tuple(tour)]
        return root


def _misjudging_region(region: _GrowingRegion, sample: _Sample) -> _GrowingRegion | None:
    """A region with the other verdict that holds the loop, and has no child that does."""
    holders = [child for child in region.children if child.holds(sample)]
    if not holders:
        return region if region.verdict != sample.verdict else None
    return next(filter(None, (_misjudging_region(child, sample) for child in holders)), None)


def _with_last_state(leading: DFA) -> tuple[DFA, list[Word]]:
    """`leading` with a state for each of its edges, and a word for each such state."""
    edges = edges_of(leading)

    def moves(edge: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int]]]:
        _, state = edge
        return ((lowest(letters), (state, target)) for target, letters in edges[state].items())

    words = shortest_words([(0, 0)], moves)
    numbers = {edge: number for number, edge in enumerate(words)}
    rows = ([numbers[state, target] for target in leading.rows[state]] for _, state in words)
    return DFA(leading.alphabet, rows), list(words.values())
