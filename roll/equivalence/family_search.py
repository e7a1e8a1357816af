"""Searches for a decomposition on which a family of DFAs and a Büchi automaton T differ.

The family's own Büchi automaton can be cubic in its size, and inclusion in it is exponential. These
searches are polynomial in the family: they work on the product of its leading automaton M and the
progress automaton A^u of one anchor u.

**T ⊆ family is polynomial** (`intersection_witness`, among the rejected decompositions). Search T ×
M × A^u for a rejected (u, v) such that T reaches a state q on u, and returns to q on v through an
accepting state. If there is none, each ultimately periodic word of T has such a decomposition whose
period is accepted with all its powers, so even the under-approximation has the word.

**Family ⊆ T is exponential in T alone** (`inclusion_counterexample`, among the accepted ones). As
in Ramsey-based inclusion [ACCHHMV11], keep the minimal sets of T-states for each leading state, and
the minimal transition profiles of T for each state of M × A^u. An accepted (u, v) is a
counterexample if no state in the set of u accepts the ω-power of the profile of v. If there is
none, the under-approximation is inside T. The over-approximation needs a check of its own.

Given an automaton for the complement, the second direction is an `intersection_witness` too. What
was proved about an anchor is remembered for later rounds, while its loops stay the same.
"""

from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import chain

from roll.automata import DFA, NBA
from roll.automata.nba import edges_of
from roll.automata.paths import Edges, LinkedWord, spelled
from roll.base.bitset import mask_of
from roll.base.work import Effort, finished
from roll.equivalence.layer_search import LayerSearch, split_layers
from roll.equivalence.region_search import RegionSearch
from roll.families import FDFA
from roll.families.decompositions import find_decomposition
from roll.families.loops import Loops
from roll.families.muller import MullerFDFA
from roll.families.regions import buchi_of
from roll.families.scopes import scopes_of
from roll.inclusion.antichains import Antichains
from roll.inclusion.checker import counterexample
from roll.inclusion.product import AcceptingCycles, reachable_pairs
from roll.words import Lasso


class _VerdictLoops:
    """The loops of one anchor that have one verdict, as a graph in which they end at `ends`.

    At `returns` a loop of either verdict ends. Equal graphs have the same `key`.
    """

    def __init__(self, loops: Loops, verdict: bool) -> None:
        self.ends = frozenset(loops.ends[verdict])
        self.edges: list[Edges] = loops.towards(verdict) if self.ends else []
        self.returns = self.ends.union(loops.ends[not verdict])
        self.key = self.ends, self.returns, tuple(tuple(row.items()) for row in self.edges)


class FamilySearch:
    """Compares the families of one run with `automaton`, and remembers what it has proved.

    With `accepted`, `inclusion_counterexample` looks for a word that the automaton accepts.
    """

    def __init__(self, automaton: NBA, *, accepted: bool = False) -> None:
        self.automaton, self._accepted = automaton, accepted
        self._leading: DFA | None = None
        self._regions: RegionSearch | None = None
        self._loops: dict[tuple[int, bool], tuple[tuple[DFA, frozenset[int]], _VerdictLoops]] = {}
        self._proved: dict[Hashable, set[Hashable]] = {}
        self._reached: list[dict[int, LinkedWord]] | None = None
        self._prefixes: dict[int, list[tuple[int, LinkedWord]]] | None = None

    def intersection_witness(self, family: FDFA, verdict: bool) -> Lasso | None:
        """A decomposition with that verdict on which a run of the automaton loops and accepts.

        Polynomial. If there is none, every word of the automaton has a decomposition with the
        other verdict, and so have all powers of its period.
        """
        return next(self.intersection_witnesses(family, verdict), None)

    def intersection_witnesses(
        self, family: FDFA, verdict: bool, *, every_rotation: bool = False
    ) -> Iterator[Lasso]:
        """An `intersection_witness` for each anchor that has one.

        A word needs just one accepted decomposition to be in the family. So a rejected rotation of
        a period is passed over if another is accepted, which spares the learner states, unless
        `every_rotation` is asked for.
        """
        witnesses = self._intersection_witnesses(family, verdict, not (verdict or every_rotation))
        if not isinstance(family, MullerFDFA):
            return witnesses
        if self._regions is None or self._regions.leading is not family.base:
            self._regions = RegionSearch(family.base, self.automaton)
        words = self._regions.witnesses(family.roots, verdict)
        return self._judged(family, verdict, list(words), witnesses)

    def _intersection_witnesses(
        self, family: FDFA, verdict: bool, one_is_enough: bool
    ) -> Iterator[Lasso]:
        reached = self._reached_in(family.leading)
        layers, anchors = split_layers(family, verdict)
        for layer in layers:
            yield from self._layers.intersection_witnesses(layer, reached, self._cycles)
        for anchor, loops, proved in self._loops_to_search(family, anchors, verdict):
            if word := self._witness_at(reached[anchor], loops, proved, one_is_enough):
                yield word

    def inclusion_counterexample(self, family: FDFA, verdict: bool) -> Lasso | None:
        """A decomposition with that verdict whose word the automaton rejects, if there is any."""
        return next(self.inclusion_counterexamples(family, verdict), None)

    def inclusion_counterexamples(self, family: FDFA, verdict: bool) -> Iterator[Lasso]:
        """An `inclusion_counterexample` for each anchor that has one, and for one layer."""
        words = self._inclusion_counterexamples(family, verdict)
        if not isinstance(family, MullerFDFA) or self._accepted:
            return words
        word = counterexample(
            buchi_of(family.base, family.roots, verdict, Effort(), hasty=True), self.automaton
        )
        return self._judged(family, verdict, [word] if word else [], words)

    def _inclusion_counterexamples(self, family: FDFA, verdict: bool) -> Iterator[Lasso]:
        self._follow(family.leading)
        layers, anchors = split_layers(family, verdict)
        if word := self._layers.inclusion_counterexample(layers, self._accepted):
            pair = find_decomposition(family, word, accepted=verdict)
            assert pair is not None
            yield pair
        for anchor, loops, proved in self._loops_to_search(family, anchors, verdict):
            sets = self._prefix_sets(family.leading).get(anchor, [])
            prefixes = [(subset, prefix) for subset, prefix in sets if (subset,) not in proved]
            if prefixes:
                context = mask_of(self._reached_in(family.leading)[anchor])
                search = self._antichains.inclusion_counterexample(
                    loops.edges, 0, loops.ends, prefixes, context
                )
                if found := finished(search):
                    yield found
                else:
                    proved.update((subset,) for subset, _ in prefixes)

    def _judged(
        self, family: MullerFDFA, verdict: bool, words: list[Lasso], others: Iterator[Lasso]
    ) -> Iterator[Lasso]:
        """`words`, which end in a region with `verdict`, after a decomposition with that verdict.

        Where regions overlap, the prefix decides which one judges a word. So other prefixes are
        tried too, and last of all `others`, which come from a search of the family itself.
        """
        if words:
            (prefix, loop), run = words[0], family.base.run
            steered = (Lasso(other, loop) for other in family.words if run(other) == run(prefix))
            pairs = (find_decomposition(family, w, accepted=verdict) for w in chain(words, steered))
            member = words[0] in self.automaton
            alike = (pair for pair in pairs if pair and (pair in self.automaton) == member)
            if first := next(chain(alike, others), None):
                yield from (first, *words)

    def _witness_at(
        self,
        words_to: dict[int, LinkedWord],
        loops: _VerdictLoops,
        proved: set[Hashable],
        one_is_enough: bool,
    ) -> Lasso | None:
        """One of `loops` that is an accepting cycle on a state which `words_to` lead to.

        If `one_is_enough`, a run that meets the anchor in several states is checked at the first of
        them only: the states are taken in order, and the cycles of each avoid those before it.
        """
        accepting, done = self.automaton.accepting, 0
        for state in sorted(words_to, key=lambda state: (state not in accepting, state)):
            if state in self._cycles:
                if (state, done) not in proved:
                    period = self._cycles.through(
                        state, loops.edges, loops.ends, loops.returns, done
                    )
                    if period is not None:
                        return Lasso(spelled(words_to[state]), period)
                    proved.add((state, done))
                if one_is_enough:
                    done |= 1 << state
        return None

    def _loops_to_search(
        self, family: FDFA, anchors: list[int], verdict: bool
    ) -> Iterator[tuple[int, _VerdictLoops, set[Hashable]]]:
        """Each anchor that has loops with this verdict, those loops, and what is proved of them."""
        for anchor in anchors:
            source = family.progress[anchor], scopes_of(family)[anchor]
            known = self._loops.get((anchor, verdict))
            if known is None or known[0] != source:
                known = source, _VerdictLoops(Loops(family, anchor), verdict)
                self._loops[anchor, verdict] = known
            if known[1].ends:
                yield anchor, known[1], self._proved.setdefault(known[1].key, set())

    def _follow(self, leading: DFA) -> None:
        """Forget what depends on an earlier leading automaton, but keep the proofs last in use."""
        if leading is not self._leading:
            self._leading, self._reached, self._prefixes = leading, None, None
            current = {loops.key for _, loops in self._loops.values()}
            self._proved = {key: facts for key, facts in self._proved.items() if key in current}
            self._loops.clear()
            self._layers = LayerSearch(leading, self.automaton)

    def _reached_in(self, leading: DFA) -> list[dict[int, LinkedWord]]:
        """For each leading state, the states of the automaton that some word reaches with it."""
        self._follow(leading)
        self._reached = self._reached or reachable_pairs(edges_of(leading), [0], self.automaton)
        return self._reached

    def _prefix_sets(self, leading: DFA) -> dict[int, list[tuple[int, LinkedWord]]]:
        """For each leading state, an antichain of the sets of states that its words lead to."""
        if self._prefixes is None:
            found: dict[int, list[tuple[int, LinkedWord]]] = {}
            for state, subset, prefix in self._antichains.prefixes(edges_of(leading), [0]):
                found.setdefault(state, []).append((subset, prefix))
            self._prefixes = {
                state: self._antichains.extreme(sets) for state, sets in found.items()
            }
        return self._prefixes

    @cached_property
    def _cycles(self) -> AcceptingCycles:
        return AcceptingCycles(self.automaton)

    @cached_property
    def _antichains(self) -> Antichains:
        return Antichains(self.automaton, accepted=self._accepted)
