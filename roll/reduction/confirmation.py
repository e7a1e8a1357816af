"""Decides, within a counted effort, whether a guess has the language of an automaton that is right.

Both inclusions are proved, or a word shows the difference, or `OutOfEffort` is raised and the guess
is dropped. The hard one is that of the small guess in the large automaton, since it complements
the latter. The learned family often spares that. With its verdicts flipped, it gives an automaton
that has every word outside the language, so a guess that shares no word with that one has no word
too many. What no product settles goes to the complete searches of `roll.inclusion`.
"""

from functools import cached_property

from roll.automata import DFA, NBA, simulation
from roll.automata.nba import edges_of
from roll.automata.operations import deterministic_complement, intersection, union
from roll.base.bitset import mask_of
from roll.base.work import Effort, in_turns
from roll.equivalence.family_search import FamilySearch
from roll.families import FDFA
from roll.families.approximation import under_approximation
from roll.families.fdfa import flipped
from roll.families.muller import MullerFDFA
from roll.inclusion import safra
from roll.inclusion.checker import antichain_search
from roll.words import Lasso

_MOST_SIMULATED = 300
"""States of both automata. On more, a simulation costs more than it saves the searches."""
_SHARES = 2, 1
"""The antichains get twice the work of the Safra trees, since they mostly end first."""

# The prices of steps that do not count their own work, in units of about a microsecond.
_SETUP = 200
_APPROXIMATION_AN_EDGE, _UNION_AN_EDGE = 20, 10
_EDGE_PAIRS_A_UNIT = 20
_STATE_EDGE_PAIRS_A_UNIT = 2
_SEARCH_PRICE, _STATES_A_SURCHARGE = 2, 100
"""For a unit of the complete searches, which slow down as their masks of states grow."""


class Confirmation:
    """`family`, if given, is one whose under-approximation lies within the language."""

    def __init__(self, family: FDFA | None, effort: Effort) -> None:
        self._family, self._effort = family, effort

    @cached_property
    def outside(self) -> NBA | None:
        """An automaton with every word outside the language, and perhaps some inside."""
        if self._family is None:
            return None
        parts = self._family.leading, *self._family.progress
        self._effort.spend(_APPROXIMATION_AN_EDGE * sum(map(_edge_count, parts)))
        return under_approximation(flipped(self._family))

    def difference(self, guess: NBA, right: NBA) -> Lasso | None:
        """A word on which `guess` differs from `right`, which has the language."""
        is_settled, extra = self._extra_word_by_family(guess, right)
        if word := extra or self._inclusion_counterexample(right, guess):
            return word
        return None if is_settled else self._inclusion_counterexample(guess, right)

    def extra_word(self, guess: NBA, right: NBA) -> Lasso | None:
        """A word of `guess` outside `right`. Guesses are many, so a large product is avoided."""
        if self._family is not None:
            word = self._rejected_loop(self._family, guess, right)
            if word is None or word not in right:
                return word
        return self._inclusion_counterexample(guess, right)

    def confirms(self, guess: NBA, others: NBA, right: NBA) -> bool:
        """Whether `guess` has the language of `right`, given that `others` has all other words.

        If so, `others` is the complement, and becomes `outside`.
        """
        # A Muller family gives each word the verdict of one of its deepest regions. If those of a
        # word never differ, the regions and the family have one language.
        is_muller = isinstance(self._family, MullerFDFA)
        if not is_muller or self._intersection_witness(guess, others) is not None:
            if self._intersection_witness(right, others) is not None:
                return False
            is_settled, extra = self._extra_word_by_family(guess, right)
            if extra or (not is_settled and self._inclusion_counterexample(guess, right)):
                return False
        self.outside = others
        return True

    def _extra_word_by_family(self, guess: NBA, right: NBA) -> tuple[bool, Lasso | None]:
        """Whether the family settles if `guess` has a word outside the language, and such a word.

        A family that is wrong on some decompositions can offer a word that is inside after all.
        A second product, with the family's own rejected loops, may then still be empty.
        """
        if self._family is None or right.is_deterministic or self.outside is None:
            return False, None
        word = self._intersection_witness(guess, self.outside)
        if word is not None and word in right:
            word = self._rejected_loop(self._family, guess, right)
            if word is not None and word in right:
                return False, None
        return True, word

    def _rejected_loop(self, family: FDFA, guess: NBA, right: NBA) -> Lasso | None:
        """A loop that `family` rejects and `guess` accepts. Without one, `guess` adds no word."""
        self._effort.spend(_SETUP + _edge_count(guess) * _edge_count(right) / _EDGE_PAIRS_A_UNIT)
        return FamilySearch(guess).intersection_witness(family, False)

    def _intersection_witness(self, a: NBA, b: NBA) -> Lasso | None:
        return intersection(a, b, self._effort).some_word()

    def _inclusion_counterexample(self, a: NBA, b: NBA) -> Lasso | None:
        """A word of `a` outside `b`. Both are reduced, so the checker's first steps are spared."""
        if b.is_deterministic:
            return self._intersection_witness(a, deterministic_complement(b))
        above = [0] * a.states
        if a.states + b.states <= _MOST_SIMULATED:
            both = union(a, b)
            self._effort.spend(_SETUP + _UNION_AN_EDGE * _edge_count(both))
            found = simulation.forward(both, self._effort)
            above = [mask >> a.states for mask in found[: a.states]]
            if all(above[state] & mask_of(b.initial) for state in a.initial):
                return None
        else:  # the antichains simulate `b` alone
            self._effort.spend(b.states * _edge_count(b) / _STATE_EDGE_PAIRS_A_UNIT)
        searches = antichain_search(a, b, above), safra.search(a, b, above)
        price = _SEARCH_PRICE + b.states // _STATES_A_SURCHARGE
        return self._effort.pay_for(in_turns(searches, _SHARES), price)


def _edge_count(automaton: NBA | DFA) -> int:
    return sum(map(len, edges_of(automaton)))
