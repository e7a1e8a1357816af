"""The learner of a leading automaton [LCZL17, Sec. 5.2].

Its states are the residuals of the language: x and x' are equivalent if x·w and x'·w are both
inside or both outside, for all infinite words w. For an ω-regular language it is enough to try
ultimately periodic w, so an experiment is a lasso.

A lasso (u, v) shows a missing state if its answer changes when u is replaced by the access word of
its state. The breakpoint search of `roll.kit.classifier` then finds the wrong transition.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any

from roll.automata import DFA
from roll.automata.dfa import grown, normalised, visited
from roll.base.errors import PluginError
from roll.contracts.component import LearnerSetup
from roll.drawing.views import LEADING_TITLE, View
from roll.kit.classifier import Classifier, Groups, Step, describe_split, spell_word
from roll.kit.options import SearchOptions
from roll.kit.symbolic_tree import SymbolicTree
from roll.kit.table import Table
from roll.words import Lasso, Word

_FREE_GROWTH = 200
"""The states that one batch may add beyond doubling them. More save rounds on small targets, and
leave a stopped run with an older hypothesis."""


class Leading:
    """Learns the right congruence of the language, with lassos as experiments.

    `dfa` is the current automaton, and `classifier.words` names its states. The options of
    `setup` are `SearchOptions`, or extend them.
    """

    def __init__(self, setup: LearnerSetup[Any], groups: Groups | None = None) -> None:
        if setup.options is None:
            raise PluginError("its Component needs options, such as roll.kit.FDFAOptions")
        self.member = setup.member
        self.options: SearchOptions = setup.options
        self.classifier: Classifier[Lasso] = (
            SymbolicTree(setup.alphabet, self._outcomes, groups)
            if self.options.structure == "tree"
            else Table(setup.alphabet, self._outcomes, None, groups)
        )
        self.dfa = DFA(setup.alphabet, self.classifier.rows)
        self.may_guess = True
        """Whether the words of `refine_all` come from an oracle that misses no mistake."""

    def refine(self, word: Lasso) -> list[Step]:
        """Split states if the state of the prefix does not stand for it on this word."""
        steps: list[Step] = []
        while self._misplaces(word, len(word.prefix)):
            steps.append(self._split(word, 0, len(word.prefix)))
            if not self.options.reuse:
                break
        if steps:
            self.dfa = grown(self.dfa, self.classifier.rows)
        return steps

    def refine_all(self, words: Iterable[Lasso]) -> list[tuple[Lasso, Step]]:
        """Refine by many words, each with its period unrolled too, and build `dfa` only once.

        If `may_guess`, a tree that finds its queries wasted begins to guess transitions. The batch
        ends early once the states have doubled, so that a run which is stopped has a hypothesis
        with most of them.
        """
        classifier, steps = self.classifier, []
        most = 2 * len(classifier.words) + _FREE_GROWTH
        for word in words:
            for _ in range(self.options.most_steps(word)):
                if len(classifier.words) > most or (found := self._breakpoint_range(word)) is None:
                    break
                if self.may_guess and isinstance(classifier, SymbolicTree):
                    classifier.guess_if_wasteful()
                steps.append((word, self._split(*found)))
        if steps:
            self.dfa = grown(self.dfa, classifier.rows)
        return steps

    def view(self) -> View:
        """The tree or table, for pictures."""
        return self.classifier.view(LEADING_TITLE, self._spell)

    def _breakpoint_range(self, word: Lasso) -> tuple[Lasso, int, int] | None:
        """A decomposition, and two places in its prefix with a breakpoint between them."""
        classifier = self.classifier
        word = normalised(classifier.rows, word)
        prefix, path = word.prefix, visited(classifier.rows, word.prefix)

        def is_no_access_word(length: int) -> bool:
            return classifier.words[path[length]] != prefix[:length]

        # A transition on an access word is right. The first one after these is tried alone, since
        # that is where the oracle's transition check puts the mistake.
        end = bisect_left(range(len(path)), True, key=is_no_access_word)
        if end == len(path):
            return None
        rest = Lasso(prefix[end:], word.period).canonical()
        if self._misplaces(short := Lasso(prefix[:end] + rest.prefix, rest.period), end):
            return short, end - 1, end
        return (word, end, len(prefix)) if self._misplaces(word, len(prefix)) else None

    def _misplaces(self, word: Lasso, end: int) -> bool:
        """Whether the answer changes when so many letters are replaced by their state's word."""
        (prefix, period), classifier = word, self.classifier
        member = self.member(word)
        access = classifier.words[classifier.run(prefix[:end])]
        return self.member(Lasso(access + prefix[end:], period)) != member

    def _split(self, word: Lasso, start: int, end: int) -> Step:
        (prefix, period), classifier = word, self.classifier
        split = classifier.refine(
            prefix[:end],
            lambda rest: Lasso(rest + prefix[end:], period),
            lambda x, e: self.member(Lasso(x + e.prefix, e.period)),
            self.options.binary_search,
            start,
        )
        return Step(LEADING_TITLE, describe_split(classifier.alphabet, split, self._spell))

    def _outcomes(self, tests: Sequence[tuple[Word, Lasso]]) -> list[bool]:
        return self.member.batch([Lasso(x + e.prefix, e.period) for x, e in tests])

    def _spell(self, lasso: Lasso) -> str:
        prefix, period = (spell_word(self.classifier.alphabet, word) for word in lasso)
        return f"({prefix}, {period})"
