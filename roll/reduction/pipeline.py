"""Runs the steps of the strong reduction, and decides what each may cost.

The work is counted and not timed, in units of about a microsecond, so every run gives the same
result. After learning, the caller allows an effort in proportion to the membership queries, and
residual factoring has its own, in proportion to the states. An attempt on several hundred states
can take ten seconds, and may gain nothing.

A step that runs out of effort is abandoned. The smallest automaton so far is always right, so it is
also the result when a time limit ends the reduction.
"""

import random
from contextlib import suppress
from fractions import Fraction

from roll.automata import DFA, NBA
from roll.automata.simulation_quotient import reduce
from roll.base.budget import Stopped
from roll.base.work import Effort
from roll.families import FDFA
from roll.families.deterministic import minimal_weak
from roll.families.muller import MullerFDFA
from roll.families.regions import buchi_of
from roll.inclusion.sampling import random_lasso
from roll.reduction import lookahead_simulation
from roll.reduction.confirmation import Confirmation
from roll.reduction.region_extraction import region_trees
from roll.reduction.residual_factoring.construction import guesses
from roll.reduction.residual_factoring.table import ResidualTable
from roll.reduction.state_replacement import StateReplacement, short_periods
from roll.words import Lasso

_EFFORT = 5_000_000
"""For an automaton that was not learned: the few seconds that a user will wait."""
_LEAST_EFFORT, _EFFORT_A_CALL, _MOST_EFFORT = 20_000, 30, 3_000_000
"""After learning: about as long as learning took, and at most a few seconds."""
_MOST_STATES = 1000
"""Factoring, lookahead and replacement are quadratic at least, and are not tried on more."""
_READABLE = 12
"""So many states are read at a glance, and fewer are not worth more time after learning."""
_FEW_MORE = 2
"""Regions only add states to the leading automaton. So they are not tried on an automaton that
exceeds it by at most so many."""

_REGIONS_SHARE, _LOOKAHEAD_SHARE, _REPLACEMENT_SHARE = 0.9, 0.5, 0.95
"""The part of the remaining effort that a step may use. The rest is kept for the later steps."""
_GUESSING_SHARE = 0.7
"""Of the effort for replacement. The rest confirms the states that have gone by then."""
_SHARE_AFTER_LEARNING = 0.3
"""For all rounds of replacement. On a learned automaton, what works at all mostly does so early."""
_STATES_A_SAVING = 6
"""After learning, a replacement is worth its confirmation if it saves one state in so many."""

_FACTORED_ABOVE = 36
"""A subset construction with fewer states has little to undo, and replacement is cheaper."""
_FACTORING_A_STATE = 10_000
"""The effort for factoring. It mostly ends at once where it cannot work, so it can have much."""
_FACTORED_SIZE = Fraction(2, 3)
"""A guess that keeps more of the states is not worth its confirmation."""

_FACTORING_WALKS, _MOST_FACTORING_WALKS, _REPLACEMENT_WALKS = 2, 200, 3
"""Random walks for each state. A larger sample slows each guess, and spares some confirmations."""
_SHORT_A_STATE, _MOST_SHORT = 20, 300
"""A length of periods is sampled in full if it has at most so many words: a number for each state,
and a limit. Again more of them slow each guess, and spare some confirmations."""
_LONGEST_WALK, _LONGEST_PERIOD = 40, 20
"""Each letter is a bit of the sample, and in factoring a column, so long words are left out."""
_SAMPLE_COST, _WALK_COST = 100, 20
"""The effort to draw a sample, and that for each of its walks."""


def reduce_strongly(automaton: NBA, family: FDFA | None = None) -> NBA:
    """A small automaton for the same language, after a few seconds at most.

    `family` is one that `automaton` was built from.
    """
    reduction = Reduction(reduce(automaton), family, Effort(_EFFORT))
    reduction.thoroughly()
    return reduction.best


def reduce_learned(automaton: NBA, family: FDFA, membership_calls: int) -> NBA:
    """A small automaton for the language of the reduced `automaton`, which `family` gave.

    When a limit cuts this short, the result is the smallest one so far.
    """
    effort = Effort(min(_LEAST_EFFORT + _EFFORT_A_CALL * membership_calls, _MOST_EFFORT))
    reduction = Reduction(automaton, family, effort)
    with suppress(Stopped, MemoryError):
        reduction.after_learning()
    return reduction.best


class Reduction:
    """`best` has the language of the reduced `automaton` at every moment, however a step ends."""

    def __init__(self, automaton: NBA, family: FDFA | None, effort: Effort) -> None:
        self.best = automaton
        self._family, self._effort = family, effort
        self._confirmation = Confirmation(family, effort)

    def after_learning(self) -> None:
        """The steps that pay on a learned automaton, where lookahead hardly ever finds anything."""
        was_nondeterministic = not self.best.is_deterministic
        learned = self.best.states
        self._minimise_weak()
        self._extract_regions()
        self._factor(self.best.states if self.best.is_deterministic else learned)
        # A deterministic automaton reads better than one with a few states less.
        if self.best.is_deterministic and (was_nondeterministic or self.best.states <= _READABLE):
            return
        with self._effort.share(_SHARE_AFTER_LEARNING):
            while self.best.states > 2:
                least = max(1, self.best.states // _STATES_A_SAVING)
                if not self._replace_states(least) or self.best.states <= _READABLE:
                    break

    def thoroughly(self) -> None:
        """Lookahead and replacement in turns, since each can make room for the other."""
        self._minimise_weak()
        self._extract_regions()
        self._look_ahead()
        while self._replace_states(least=1):
            self._look_ahead()

    def _adopt(self, automaton: NBA) -> None:
        self.best = minimal_weak(reduce(automaton))

    def _minimise_weak(self) -> None:
        if (weak := minimal_weak(self.best)).states < self.best.states:
            self.best = weak

    def _extract_regions(self) -> None:
        family, automaton, effort = self._family, self.best, self._effort
        if family is None or automaton.states <= _base(family).states + _FEW_MORE:
            return
        with effort.share(_REGIONS_SHARE):
            if isinstance(family, MullerFDFA):
                roots = family.roots
            elif automaton.is_deterministic:
                return
            else:
                roots = region_trees(family, automaton, effort)
            guess = reduce(buchi_of(_base(family), roots, True, effort))
            if guess.states < automaton.states:
                others = buchi_of(_base(family), roots, False, effort)
                if self._confirmation.confirms(guess, others, automaton):
                    self._adopt(guess)

    def _factor(self, states: int) -> None:
        """Confirm the guesses of residual factoring. A word that refutes one joins the sample.

        The effort is that for so many `states`. Regions make an automaton smaller, but this step
        no easier, so the caller counts the states from before them.
        """
        automaton, family = self.best, self._family
        if family is None or not _FACTORED_ABOVE < automaton.states <= _MOST_STATES:
            return
        effort = Effort(_FACTORING_A_STATE * min(states, _MOST_STATES))
        with effort.share(1):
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

    def _look_ahead(self) -> None:
        if self.best.states <= _MOST_STATES and not self.best.is_deterministic:
            with self._effort.share(_LOOKAHEAD_SHARE):
                for smaller in lookahead_simulation.reductions(self.best, self._effort):
                    self.best = smaller

    def _replace_states(self, least: int) -> bool:
        """Whether states were removed. Fewer than `least` are not worth confirming."""
        automaton, effort = self.best, self._effort
        if not least < automaton.states <= _MOST_STATES:
            return False
        with effort.share(_REPLACEMENT_SHARE):
            lassos = _sample(automaton, _REPLACEMENT_WALKS * automaton.states, effort)
            replacement = StateReplacement(automaton, lassos, effort)
            while True:
                with effort.share(_GUESSING_SHARE):
                    replacement.run()
                guess = replacement.guess()
                if guess.states > automaton.states - least:
                    break
                word = self._confirmation.difference(guess, automaton)
                if word is None:
                    self._adopt(guess)
                    return True
                replacement.refute(word)
        return False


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
