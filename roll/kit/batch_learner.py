"""An FDFA learner that takes many counterexamples a round.

With one counterexample a round, n states take about n rounds, and each round builds and searches a
whole family. This learner shows the built-in oracles the word of each leading state, so that they
can report all wrong transitions at once (see `roll.equivalence.transition_check`). It uses the
whole batch before the next hypothesis, so the rounds follow the depth of the leading automaton more
than its size.

Only the first word of a batch has to be a counterexample. Each word is checked by membership
queries when its turn comes, and passed over if the family is right on it by then.
"""

from collections.abc import Callable, Sequence
from functools import cache

from roll.contracts.batches import BatchHypothesis
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.protocols import Refinement
from roll.kit.counterexample_analysis import case_of
from roll.kit.fdfa_learner import FDFALearner
from roll.words import Lasso, Word


class BatchLearner(FDFALearner):
    """An `FDFALearner` for thousands of states and letters, and no longer the paper's.

    The built-in oracles give it all the mistakes that one search finds, and it completes the
    leading automaton before it spends queries on progress automata.
    """

    def hypothesis(self) -> Hypothesis:
        """The family, in a form that asks the oracle for many counterexamples."""
        experiments = self.leading.classifier.experiments
        hypothesis = BatchHypothesis(
            self.family(), approximation=self._approximation, experiments=experiments
        )
        hypothesis.words = tuple(self._leading_words())
        return hypothesis

    def refine_all(self, words: Sequence[Lasso]) -> list[Refinement]:
        """Use a counterexample and a batch of words that probably are further ones."""
        member, dfa = self.leading.member, self.leading.dfa
        family, case_for, steps = self.family(), self._cases(), list[Refinement]()
        if taken := self.leading.refine_all(words):
            return [Refinement(case_for(word), word, *step) for word, step in taken]
        if len(words) == 1:
            return self.refine(words[0])
        # One step for each anchor comes first, since that needs no new family between the steps.
        wrong = (word for word in words if family.verdict(word) is (not member(word)))
        word_at = {dfa.run(word.prefix): word for word in wrong}
        for anchor, word in word_at.items():
            found = self.refine_progress(anchor, word.period, member(word))
            steps += [Refinement(case_for(word), word, *step) for step in found]
            if self.leading.dfa is not dfa:
                return steps
        for word in words:
            if self.leading.dfa is not dfa or (steps and not self._options.reuse):
                break
            if not steps or self._still_wrong(word, member(word)):
                steps += self.refine(word)
        return steps

    def _leading_words(self) -> Sequence[Word]:
        """A word for each leading state of `family()`."""
        return self.leading.classifier.words

    def _cases(self) -> Callable[[Lasso], str]:
        """The paper's case of each counterexample to the current family."""
        family, member = self.family(), self.leading.member
        return cache(lambda word: case_of(family, self._approximation, word, member(word)))
