"""Learns a Muller condition on the transitions of a fixed leading automaton M.

Often the verdict on a loop depends only on the set of transitions that it takes: so it is for
"each request is granted", and for most parity automata. Progress automata would then learn M again
for each set that a loop has met so far. This learns the largest parts of M that change the verdict
instead, as a tree of regions: the alternating cycle decomposition of [CCF21] (see
`roll.families.regions`). `roll.families.muller` turns that tree into a family.

A loop that the tree gets wrong joins a region with its verdict, or founds one, and that region is
then completed (see `roll.learners.growing_region`).

Two states of the target may have one residual and differ in the marks of their transitions. M
merges them, and the verdict then depends on where a loop came from. So if no condition fits a
sparse M, a second try is made on M with a memory of its last state.

Nothing here is proved: the tree is a hypothesis like any other. Where the order of transitions
matters, a counterexample with its transitions in another order mostly shows that at once. Otherwise
the tree would keep changing, so it gives up after a bounded number of letters in its queries. A few
of these queries are long: their period takes every transition of a component.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, pairwise

from roll.automata.dfa import DFA, normalised, visited
from roll.automata.nba import edges_of
from roll.automata.paths import Edges, covering_loops, subgraph
from roll.base.bitset import lowest
from roll.base.budget import checkpoint
from roll.families.muller import MullerFDFA
from roll.kit import Leading, components
from roll.learners.growing_region import GrowingRegion, LoopQueries, NotMuller, Sample
from roll.words import Lasso, Word
from roll.words.breadth_first import shortest_words

_MOST_TOURS = 1000
"""The effort: all queries together may have so many times the letters of a loop through all
transitions. A union of ten `FG` needs some hundreds. More would serve conditions with more
acceptance sets, and waste more queries on a language that has no such condition."""
_MOST_LETTERS = 1_000_000
"""A loop through all transitions of a component has to be asked about. If it is longer than this,
the condition is given up, to spare the teacher and the memory."""
_MOST_EDGES_A_STATE = 4
"""M gets a memory of its last state only if it has at most so many edges for each state, since that
multiplies the states and the queries by this number."""


class MullerCondition:
    """A condition for the leading automaton of this moment. Methods may raise `NotMuller`."""

    family: MullerFDFA
    """The family of the condition. After `add`, it agrees with all words that were added."""

    def __init__(self, leading: Leading) -> None:
        self._member, self.leading, self._words = leading.member, leading.dfa, list[Lasso]()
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
        self.dfa, self._queries = dfa, LoopQueries(self._member, dfa, access)
        self._roots = [self._root(component) for component in components(dfa)]
        self._root_of = {state: root for root in self._roots for state in root.edges}
        self._samples: dict[Hashable, Sample] = {}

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

    def _sample(self, word: Lasso, verdict: bool) -> Sample:
        prefix, loop = normalised(self.dfa.rows, word)
        path = visited(self.dfa.rows, loop, self.dfa.run(prefix))
        edges: dict[tuple[int, int], int] = {}
        for edge, letter in zip(pairwise(path), loop, strict=True):
            edges[edge] = edges.get(edge, 0) | 1 << letter
        return Sample(loop, path, verdict, frozenset((*edge, mask) for edge, mask in edges.items()))

    def _reorder(self, sample: Sample) -> None:
        """Give up if the transitions of `sample` have the other verdict in another order."""
        edges: dict[int, Edges] = {}
        for state, target, letters in sorted(sample.edges):
            edges.setdefault(state, {})[target] = letters
        loops = list(dict.fromkeys(covering_loops(edges, sample.path[0])))
        tour = tuple(chain.from_iterable(2 * loop for loop in reversed(loops)))
        if self._queries.ask(sample.path[0], [tour]) != [sample.verdict]:
            raise NotMuller

    def _place(self, samples: Iterable[Sample]) -> dict[GrowingRegion, GrowingRegion]:
        """Give each misjudged loop to a region. Returns those that have grown, with parents."""
        grown: dict[GrowingRegion, GrowingRegion] = {}
        for sample in samples:
            checkpoint()
            parent = _misjudging_region(self._root_of[sample.path[0]], sample)
            if parent is None:
                continue
            joined = [child for child in parent.children if child.joins(sample)]
            if not joined:
                joined = [GrowingRegion(self._queries, sample.path[0], sample.loop, sample.verdict)]
                parent.children += joined
            grown |= dict.fromkeys(joined, parent)
        return grown

    def _complete(self, region: GrowingRegion, parent: GrowingRegion) -> None:
        """Complete a region that has grown, and drop the siblings that it now holds."""
        if region not in parent.children:
            return
        region.complete(parent.edges)
        # One set of transitions with both verdicts, unless the parent has yet to be completed.
        if parent.within(region) and parent.first_changing_loop() is None:
            raise NotMuller
        parent.children = [
            own for own in parent.children if own is region or not own.within(region)
        ]

    def _root(self, component: frozenset[int]) -> GrowingRegion:
        """The region of a whole component, with the verdict of a loop through all its edges."""
        edges, base = subgraph(edges_of(self.dfa), sorted(component)), min(component)
        tour: list[int] = []
        for loop in covering_loops(edges, base):
            tour += loop
            if len(tour) > _MOST_LETTERS:
                raise NotMuller
        self._queries.letters_left += _MOST_TOURS * len(tour)
        [verdict] = self._queries.ask(base, [tuple(tour)])
        root = GrowingRegion(self._queries, base, (), verdict)
        root.edges, root.loops = edges, [tuple(tour)]
        return root


def _misjudging_region(region: GrowingRegion, sample: Sample) -> GrowingRegion | None:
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
