"""The learner of a family of DFAs [LCZL17, Sec. 5.2].

A counterexample is first turned into a normalised decomposition (u, v) that the family gets wrong.
If the teacher's answer changes when u is replaced by the access word of its leading state, the
leading automaton lacks a state. Otherwise the progress automaton of that state is wrong on v. Each
step adds a state, and the canonical family of an ω-regular language is finite, so learning ends.

The paper's 14 algorithms are the periodic, syntactic and recurrent kinds with each structure and
approximation, and `roll.learners.ldollar` with each structure. Two things differ from the paper. A
counterexample in the language is reused only until the word has an accepted decomposition and the
given one is not rejected. And when case O3 yields no refinement, the learner goes on with the
under-approximation, unless `on_spurious` is "abort".
"""

from roll.base.errors import PluginError
from roll.contracts.component import LearnerSetup
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.protocols import Refinement
from roll.drawing.views import View
from roll.families import FDFA
from roll.families.decompositions import find_decomposition
from roll.kit.classifier import Groups, Step
from roll.kit.counterexample_analysis import analyse
from roll.kit.kinds import Kind
from roll.kit.leading import Leading
from roll.kit.options import FDFAOptions
from roll.kit.progress import Progress
from roll.words import Lasso, Word

_MOST_TURNS = 16
"""A counterexample is reused while it is wrong within so many turns of its period. If the language
is not ω-regular, each step may only move the mistake one turn further, at an ever higher cost."""


class FDFALearner:
    """A `Learner` that keeps a progress automaton of the given `kind` for every leading state.

    A subclass that keeps its progress automata in another way overrides `family` and
    `refine_progress`. The leading automaton starts with the letters in `groups`.
    """

    def __init__(
        self, kind: Kind, setup: LearnerSetup[FDFAOptions], groups: Groups | None = None
    ) -> None:
        self.kind = kind
        self.leading = Leading(setup, groups)
        self.progress: dict[int, Progress] = {}
        self._member, self._options, self._warn = setup.member, setup.options, setup.warn
        self._approximation = setup.options.approximation

    def family(self) -> FDFA:
        """The current family, with its progress automata brought up to the leading one."""
        leading, progress = self.leading, self.progress
        for state in range(leading.dfa.states):
            if state not in progress or not progress[state].follow():
                progress[state] = Progress(self.kind, leading, state)
        return FDFA(leading.dfa, (learner.dfa for learner in progress.values()))

    def refine_progress(self, anchor: int, period: Word, member: bool) -> list[Step]:
        """Add a state, given a loop on `anchor` whose verdict should be `member` and is not."""
        return [self.progress[anchor].refine(period)]

    def hypothesis(self) -> Hypothesis:
        """The family, with the approximation that the options choose."""
        experiments = self.leading.classifier.experiments
        return Hypothesis(self.family(), approximation=self._approximation, experiments=experiments)

    def refine(self, counterexample: Lasso) -> list[Refinement]:
        """Analyse a counterexample of the Büchi automaton, and split states until it is gone."""
        case, pair = analyse(self.family(), self._approximation, counterexample, self._member)
        if pair is None:
            return [self._give_up_over(case, counterexample)]
        word, member = pair, self._member(pair)
        steps: list[Refinement] = []
        while pair is not None:
            taken = self.leading.refine(pair) or self.refine_progress(
                self.leading.dfa.run(pair.prefix), pair.period, member
            )
            steps += [Refinement(case, pair, *step) for step in taken]
            if len(steps) >= self._options.most_steps(word):
                break
            pair = self._still_wrong(word, member)
            if pair and len(pair.period) > _MOST_TURNS * len(counterexample.period):
                break
        return steps

    def views(self) -> list[View]:
        """The trees or tables, for pictures and traces."""
        return [self.leading.view(), *(self.progress[u].view() for u in sorted(self.progress))]

    def _still_wrong(self, word: Lasso, member: bool) -> Lasso | None:
        """A decomposition of `word` that the family still gets wrong, if the word needs more work.

        For a member, one accepted decomposition is enough, unless the given one is rejected.
        """
        family = self.family()
        if member and family.verdict(word) is not False and word in family:
            return None
        return find_decomposition(family, word, accepted=not member)

    def _give_up_over(self, case: str, word: Lasso) -> Refinement:
        text = self.leading.dfa.alphabet.format(word)
        if case != "O3":
            raise ValueError(f"{text} is no counterexample")
        cause = f"the over-approximation wrongly accepts {text} and no refinement follows (case O3)"
        if self._options.on_spurious == "abort":
            raise PluginError(f'{cause}; set learner.on_spurious = "under" to go on')
        self._warn(f"{cause}; going on with the under-approximation")
        self._approximation = "under"
        return Refinement(case, word, "", "the under-approximation takes over")
