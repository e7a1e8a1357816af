"""Runs the steps of the strong reduction, and decides what each may cost.

The work is counted and not timed, in units of about a microsecond, so every run gives the same
result. After learning, each step gets an effort that grows with the automaton, and replacement is
repeated while it gains much. So a large automaton that can shrink gets all it needs, however cheap
it was to learn, and one that cannot costs a single round.

A step that runs out of effort is abandoned. The smallest automaton so far is always right, so it is
also the result when a time limit ends the reduction.
"""

import random
from contextlib import suppress
from fractions import Fraction
from functools import partial

from roll.automata import DFA, NBA
from roll.automata.nba import edges_of, trim
from roll.automata.simulation_quotient import reduce
from roll.base.budget import Stopped
from roll.base.work import Effort, OutOfEffort
from roll.families import FDFA
from roll.families.deterministic import minimal_weak
from roll.families.muller import MullerFDFA
from roll.families.regions import buchi_of
from roll.inclusion.sampling import random_lasso
from roll.reduction.confirmation import Confirmation
from roll.reduction.region_extraction import region_trees
from roll.reduction.residual_factoring.construction import guesses
from roll.reduction.residual_factoring.table import ResidualTable
from roll.reduction.state_merging import merges
from roll.reduction.state_replacement import StateReplacement, short_periods
from roll.words import Lasso

_EFFORT = 5_000_000
"""For an automaton that was not learned: the few seconds that a user will wait."""
_LEAST_EFFORT, _EFFORT_A_STATE, _EFFORT_A_CALL, _MOST_EFFORT = 10_000, 1200, 8, 2_000_000
"""For a step after learning. What works at all mostly shows within so much for each state. The
membership queries stand for the size of the family, which confirms the guesses."""
_EFFORT_AN_EDGE = 60
"""In place of that for the states, where edges are so many that reading a sample costs more."""
_REGIONS_TIMES, _MERGING_TIMES = 4, 2
"""These get the effort of so many steps, since they have much to set up before they gain."""
_EFFORT_A_SAVED_STATE = 10_000
"""What a state less is worth: about the price of confirming a merge."""
_MOST_STATES = 1000
"""The steps after regions are quadratic at least, and are not tried on more."""
_READABLE = {False: 3, True: 8}
"""So many states are not worth more time after learning; more if they are deterministic."""
_FEW_MORE = 2
"""Regions only add states to the leading automaton. So they are not tried on an automaton that
exceeds it by at most so many."""
_MERGED_TIMES, _MERGED_MORE = 2, 12
"""A guess of acceptance needs about a second copy of the leading automaton. Merging is dear, and
pays where there is much more than that."""

_MERGING_SHARE, _REPLACEMENT_SHARE = 0.5, 0.95
"""The part of the remaining effort that a step may use. The rest is kept for the later steps."""
_GUESSING_SHARE = 0.7
"""Of the effort for replacement. The rest confirms the states that have gone by then."""
_STATES_A_SAVING = 6
"""After learning, a step is worth its confirmation, or a further round, if it saves one state in so
many. Less would not make up for a loss of determinism either."""

_FACTORED_ABOVE, _MOST_FACTORED_LETTERS = 36, 8
"""Replacement is cheaper on fewer states, and factoring is quadratic in the letters."""
_FACTORING_A_STATE = 10_000
"""The effort for factoring. It mostly ends at once where it cannot work, so it can have much."""
_FACTORED_SIZE = Fraction(2, 3)
"""A guess that keeps more of the states is not worth its confirmation."""

_FACTORING_WALKS, _MOST_FACTORING_WALKS, _WALKS = 2, 200, 3
"""Random walks for each state. A larger sample slows each guess, and spares some confirmations."""
_SHORT_A_STATE, _MOST_SHORT = 20, 300
"""A length of periods is sampled in full if it has at most so many words: a number for each state,
and a limit. Again more of them slow each guess, and spare some confirmations."""
_LONGEST_WALK, _LONGEST_PERIOD = 40, 20
"""Each letter is a bit of the sample, and in factoring a column, so long words are left out."""
_SAMPLE_COST, _WALK_COST = 100, 20
"""The effort to draw a sample, and that for each of its walks."""


def reduce_strongly(automaton: NBA) -> NBA:
    """A small automaton for the same language, after a few seconds at most."""
    reduction = Reduction(reduce(automaton), None, Effort(_EFFORT))
    reduction.thoroughly()
    return reduction.best


def reduce_learned(automaton: NBA, family: FDFA, membership_calls: int) -> NBA:
    """A small automaton for the language of the reduced `automaton`, which `family` gave.

    When a limit cuts this short, the result is the smallest one so far.
    """
    effort = Effort(_LEAST_EFFORT + _EFFORT_A_CALL * membership_calls)
    reduction = Reduction(automaton, family, effort)
    with suppress(Stopped, MemoryError):
        reduction.after_learning()
    return reduction.best


class Reduction:
    """`best` has the language of the reduced `automaton` at every moment, however a step ends."""

    def __init__(self, automaton: NBA, family: FDFA | None, effort: Effort) -> None:
        self.best, self._family, self._effort = automaton, family, effort
        self._confirmation = Confirmation(family, effort)

    def after_learning(self) -> None:
        """Needs the family. Each step gets the whole effort, and more for each state."""
        family, least_effort = self._family, self._effort.left
        assert family is not None

        def allow(times: int = 1) -> None:
            edges = sum(map(len, edges_of(self.best)))
            units = least_effort + max(_EFFORT_A_STATE * self.best.states, _EFFORT_AN_EDGE * edges)
            self._effort.left = min(times * units, _MOST_EFFORT)

        learned = self.best.states
        self._minimise_weak()
        allow(_REGIONS_TIMES)
        self._extract_regions(family)
        self._factor(family, self.best.states if self.best.is_deterministic else learned)
        if _MERGED_TIMES * _base(family).states + _MERGED_MORE < self.best.states:
            allow(_MERGING_TIMES)
            self._merge_states()
        while (states := self.best.states) > _READABLE[self.best.is_deterministic]:
            least = max(1, states // _STATES_A_SAVING)
            allow()
            self._replace_states(least if self.best.is_deterministic else 1)
            if self.best.states > states - least:
                break

    def thoroughly(self) -> None:
        """Replacement and merging in turns, since each can make room for the other."""
        self._minimise_weak()
        before = None
        while self.best is not before:
            before = self.best
            self._replace_states(least=1)
            with self._effort.share(_MERGING_SHARE):
                self._merge_states()

    def _adopt(self, automaton: NBA) -> None:
        self.best = minimal_weak(reduce(automaton))

    def _minimise_weak(self) -> None:
        if (weak := minimal_weak(self.best)).states < self.best.states:
            self.best = weak

    def _extract_regions(self, family: FDFA) -> None:
        automaton, effort = self.best, self._effort
        if automaton.states <= _base(family).states + _FEW_MORE:
            return
        with suppress(OutOfEffort):
            if isinstance(family, MullerFDFA):
                roots = family.roots
            elif automaton.is_deterministic:
                return
            else:
                roots = region_trees(family, automaton, effort)
            guess = reduce(buchi_of(_base(family), roots, True, effort))
            if guess.states < automaton.states:
                others = trim(buchi_of(_base(family), roots, False, effort))
                if self._confirmation.confirms(guess, others, automaton):
                    self._adopt(guess)

    def _factor(self, family: FDFA, states: int) -> None:
        """Confirm the guesses of residual factoring. A word that refutes one joins the sample.

        The effort is that for so many `states`. Regions make an automaton smaller, but this step
        no easier, so the caller counts the states from before them.
        """
        automaton = self.best
        is_narrow = len(automaton.alphabet) <= _MOST_FACTORED_LETTERS
        if not is_narrow or not _FACTORED_ABOVE < automaton.states <= _MOST_STATES:
            return
        effort = Effort(_FACTORING_A_STATE * min(states, _MOST_STATES))
        with suppress(OutOfEffort):
            table = ResidualTable(automaton, _base(family), effort)
            walks = min(_FACTORING_WALKS * automaton.states, _MOST_FACTORING_WALKS)
            lassos = _sample(automaton, walks, effort)
            table.add(lasso for lasso in lassos if len(lasso.period) <= _LONGEST_PERIOD)
            confirmation = Confirmation(family, effort)
            for guess in guesses(table, int(_FACTORED_SIZE * automaton.states), effort):
                word = confirmation.difference(guess, automaton)
                if word is None:
                    self._adopt(guess)
                if word is None or not table.add([word]):
                    return

    def _merge_states(self) -> None:
        """Not in a deterministic automaton, whose states mostly differ in what may follow."""
        automaton, effort = self.best, self._effort
        if automaton.is_deterministic or automaton.states > _MOST_STATES:
            return
        with suppress(OutOfEffort):
            lassos = _sample(automaton, automaton.states, effort)
            extra_word = partial(self._confirmation.extra_word, right=automaton)
            for smaller in merges(automaton, lassos, extra_word, effort):
                self.best = smaller
                effort.left += _EFFORT_A_SAVED_STATE
        if self.best is not automaton:
            self._adopt(self.best)

    def _replace_states(self, least: int) -> None:
        """A guess that saves fewer than `least` states is not worth confirming."""
        automaton, effort = self.best, self._effort
        if not least < automaton.states <= _MOST_STATES:
            return
        with effort.share(_REPLACEMENT_SHARE):
            lassos = _sample(automaton, _WALKS * automaton.states, effort)
            replacement = StateReplacement(automaton, lassos, effort)
            while True:
                with effort.share(_GUESSING_SHARE):
                    replacement.run()
                guess = replacement.guess()
                if guess.states > automaton.states - least:
                    break
                # A proof costs far more than a refutation, so it may overdraw the effort.
                loan = min(_EFFORT_A_SAVED_STATE * (automaton.states - guess.states), _MOST_EFFORT)
                effort.left += loan
                try:
                    word = self._confirmation.difference(guess, automaton)
                finally:
                    effort.left = max(0, effort.left - loan)
                if word is None:
                    self._adopt(guess)
                    break
                replacement.refute(word)


def _base(family: FDFA) -> DFA:
    """The leading automaton as it was learned, with one state for a residual."""
    return family.base if isinstance(family, MullerFDFA) else family.leading


def _sample(automaton: NBA, walks: int, effort: Effort) -> list[Lasso]:
    """The shortest periodic words, and words that so many random walks accept."""
    effort.spend(_SAMPLE_COST + _WALK_COST * walks + len(automaton.alphabet))
    rng = random.Random(0)
    lassos = short_periods(automaton, min(_SHORT_A_STATE * automaton.states, _MOST_SHORT))
    step = max(1, automaton.states // walks)
    starts = (number * step % automaton.states for number in range(walks))
    found = (random_lasso(automaton, state, rng, _LONGEST_WALK)[0] for state in starts)
    return lassos + list(dict.fromkeys(lasso.canonical() for lasso in found if lasso))
