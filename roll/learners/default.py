"""The default learner: the anchored one, which tries a Muller condition before a large family.

A progress automaton has to learn the states of its scope again, once for each set of transitions
that a loop may have met so far. So where a progress automaton has grown, or its scope is large, the
learner looks for a Muller condition on the transitions of the leading automaton M (see
`roll.learners.muller_condition`). If no condition fits, the anchored learner goes on where it left
off.

**Why learning ends,** if the language is ω-regular and has n residuals. Some refinements add no
state, but each counterexample takes one of these four steps.

1. *M changes,* which it can do only finitely often. A table or an ordinary tree gains a state for
   a new residual, or parts a group of letters. A symbolic tree may also sift one more letter of
   a state, or choose a new sink, a bounded number of times. It can learn a residual again, but the
   states that it splits from one sink by experiments with one first letter have different
   residuals, and so have those that it later splits from one of these. So it has O(n²) states for
   each letter.
2. *A layer is refuted.* Its anchors lay on no known loop in its scope with the other verdict, so
   the counterexample is a new pair of a set of states and a verdict. For one M there are finitely
   many, and the scopes change only with them.
3. *An anchor is refuted.* It gets a progress automaton, or that gains a state or parts a group of
   letters. For one M and one scope, its states stand for residuals of a regular language.
4. *The Muller condition changes,* which uses up a part of its bounded effort. When none is left it
   is given up, and not tried again for this M.

So M is final at some time, then the scopes are, and then the progress automata. The argument
bounds the rounds only exponentially, because of step 2.
"""

from collections.abc import Sequence

from roll.automata import DFA
from roll.contracts.component import LearnerSetup
from roll.contracts.protocols import Refinement
from roll.families import FDFA
from roll.kit import FDFAOptions, Step
from roll.learners.anchored import AnchoredLearner
from roll.learners.growing_region import NotMuller
from roll.learners.muller_condition import MullerCondition
from roll.words import Lasso, Word

_SMALL_PROGRESS = 64
"""With fewer transitions, a progress automaton takes fewer rounds than a condition. The number
doubles with each try, since a change of M makes a condition start afresh."""
_MOST_FAILURES = 3
"""A condition may fail only because M lacks a state, so it is tried again after M has changed.
Each try on a language that has none wastes its queries."""


class DefaultLearner(AnchoredLearner):
    """The learner `anchored`. While a Muller condition is in use, it alone makes the family."""

    def __init__(self, setup: LearnerSetup[FDFAOptions]) -> None:
        super().__init__(setup)
        self._muller: MullerCondition | None = None
        self._failures: list[DFA] = []
        """The leading automata on which no condition has fitted."""
        self._tries = 0
        self._loops: list[Lasso] = []
        """The counterexamples that have shown no missing leading state."""
        self._batch: Sequence[Lasso] = ()
        """The latest batch of counterexamples. Without batches, no condition is tried."""

    def family(self) -> FDFA:
        return muller.family if (muller := self._current()) else super().family()

    def _leading_words(self) -> Sequence[Word]:
        return muller.family.words if (muller := self._current()) else super()._leading_words()

    def refine_all(self, words: Sequence[Lasso]) -> list[Refinement]:
        self._batch = words
        if self._current() is None:
            return super().refine_all(words)
        case = self._cases()
        taken = self.leading.refine_all(words) or [(words[0], each) for each in self._add(words)]
        return [Refinement(case(word), word, *step) for word, step in taken]

    def refine_progress(self, anchor: int, period: Word, member: bool) -> list[Step]:
        word = Lasso(self.leading.classifier.words[anchor], period)
        self._loops.append(word)
        if self._current() is None:
            return super().refine_progress(anchor, period, member)
        return self._add([word])

    def learn_progress(self, anchor: int, period: Word, member: bool) -> list[Step]:
        failed = len(self._failures) == _MOST_FAILURES or self.leading.dfa in self._failures
        states = self.progress[anchor].dfa.states if anchor in self.progress else 1
        small = states * len(self.leading.classifier.groups) < _SMALL_PROGRESS << self._tries
        if failed or not self._batch or (small and anchor not in self.layering.large):
            return super().learn_progress(anchor, period, member)
        self._tries += 1
        self._postponed = anchor, period, member  # in case the condition is given up
        words = [*self._loops, *self._batch]
        # They were checked against an earlier M, and may show that this one lacks a state.
        return [step for _, step in self.leading.refine_all(words)] or self._add(words)

    def _current(self) -> MullerCondition | None:
        """The Muller condition in use, which is dropped when the leading automaton changes."""
        if self._muller is not None and self._muller.leading is not self.leading.dfa:
            self._muller = None
        return self._muller

    def _add(self, words: Sequence[Lasso]) -> list[Step]:
        """Fit the condition to `words`. If none fits, learn the postponed progress automaton."""
        try:
            self._muller = self._current() or MullerCondition(self.leading)
            changed = self._muller.add(words)
        except NotMuller:
            self._muller = None
            self._failures.append(self.leading.dfa)
            return super().learn_progress(*self._postponed)
        step = Step("leading", "its loops are judged by their sets of transitions")
        return [step] if changed else []
