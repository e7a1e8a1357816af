"""The one learning loop: the learner proposes, the oracles object, the learner refines [LCZL17].

It trusts neither side. A hypothesis that comes back after it was refuted is an error, and so is a
proof of one that is wrong on an earlier counterexample. The chain has checked each counterexample.

A `BatchLearner` saves queries by guessing transitions. A wrong guess costs a counterexample, which
tests might never find, so it may guess only after one from an oracle that finds every mistake. It
gets the batches of other oracles too.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import fields
from time import perf_counter
from typing import Any

from roll.automata.membership import Acceptor
from roll.base.budget import Budget, Stopped, checkpoint
from roll.base.errors import PluginError, TeacherError
from roll.config.life_cycle import blamed
from roll.config.tables import Budgets
from roll.contracts.hypothesis import Hypothesis, fingerprint_of, unreduced
from roll.contracts.protocols import Direction, Learner, Membership, Query, Refinement, Verdict
from roll.contracts.result import Stats
from roll.drawing.views import View
from roll.engine.chain import Chain
from roll.engine.observers import Observers
from roll.events import Proposed, Refined, Refuted
from roll.kit import BatchLearner
from roll.oracles.search import shortened
from roll.words import Alphabet, Lasso


class Loop:
    """Runs the learner called `name`, and keeps what a stopped run can still show."""

    def __init__(self, name: str, stats: Stats, observers: Observers, budgets: Budgets) -> None:
        self._name, self._stats, self._observers, self._budgets = name, stats, observers, budgets
        self.learner: Learner | None = None
        self.last: Hypothesis | None = None
        self.counterexamples: dict[Lasso, bool] = {}
        """Each with the teacher's answer."""

    def run(
        self,
        create: Callable[[], Learner],
        alphabet: Alphabet,
        member: Membership,
        chain: Chain,
        shorten: bool = False,
    ) -> Verdict:
        """Go on until a verdict other than a counterexample comes, or a budget raises `Stopped`."""
        stats = self._stats
        learner = self.learner = create()
        fingerprints: set[int] = set()
        counterexamples = self.counterexamples
        may_guess, guessed = True, False
        while True:
            checkpoint()
            with self._blame():
                hypothesis = learner.hypothesis()
            self._admit(hypothesis, alphabet, fingerprints)
            round = stats.equivalence_queries
            self._observers.emit(Proposed(round, hypothesis, self.views))
            start = perf_counter()
            try:
                oracle, verdict = chain.check(Query(hypothesis, tuple(Direction), Budget(), round))
            finally:
                stats.seconds_equivalence += perf_counter() - start
            if oracle:
                stats.oracle_answers[oracle] = stats.oracle_answers.get(oracle, 0) + 1
            word = verdict.counterexample or _forgotten(hypothesis, verdict, counterexamples)
            if word is None and verdict.kind == "probable" and guessed:
                # Only tests came where a proof was promised, and they may miss a wrong guess.
                learner = self.learner = create()
                may_guess = guessed = False
                fingerprints.clear()
                self._check_rounds(round)
                continue
            if word is None:
                return verdict
            if verdict.kind == "exact":
                raise PluginError(
                    f'the oracle "{oracle}" confirmed a hypothesis that is wrong on '
                    f"{alphabet.format(word)}"
                )
            if shorten and round != self._budgets.rounds:
                word = shortened(word, hypothesis, member)
            counterexamples[word] = member(word)
            self._observers.emit(Refuted(round, word, counterexamples[word], oracle))
            self._check_rounds(round)
            complete = chain.is_complete(oracle)
            # After a fresh start a proof's batch may be large, and too slow without guesses.
            others = verdict.others if may_guess or not complete else ()
            guessing = may_guess and complete
            steps: Sequence[Refinement] | None
            with self._blame():
                if isinstance(learner, BatchLearner) and (guessing or others):
                    guessed, learner.leading.may_guess = guessed or guessing, guessing
                    steps = learner.refine_all([word, *others])
                else:
                    steps = _refine_in_turn(learner, word, others, member)
                steps = tuple(steps or ())
            self._observers.emit(Refined(round, steps))

    def forget(self) -> None:
        """Drop all that was learned and counted, so that `run` can start again."""
        self.last = None
        self.counterexamples.clear()
        fresh = Stats(letters=self._stats.letters)
        for field in fields(fresh):  # in place, since observers hold the object
            setattr(self._stats, field.name, getattr(fresh, field.name))

    def views(self) -> tuple[View, ...]:
        views = getattr(self.learner, "views", None)
        with self._blame():
            return tuple(views()) if views else ()

    def _check_rounds(self, round: int) -> None:
        if round == self._budgets.rounds:
            raise Stopped(f"the budget of {round} round{'s' * (round > 1)} is spent")

    def _admit(self, hypothesis: Any, alphabet: Alphabet, fingerprints: set[int]) -> None:
        learner = f'the learner "{self._name}"'
        if not isinstance(hypothesis, Hypothesis):
            raise PluginError(f"{learner} proposed {hypothesis!r}, which is no Hypothesis")
        if hypothesis.alphabet != alphabet:
            raise PluginError(f"{learner} proposed an automaton over another alphabet")
        fingerprint, round = fingerprint_of(hypothesis), self._stats.equivalence_queries + 1
        if fingerprint in fingerprints:
            raise PluginError(
                f"{learner} makes no progress: round {round} repeats a refuted hypothesis"
            )
        fingerprints.add(fingerprint)
        sizes, most = hypothesis.sizes, self._budgets.states
        if most is not None and sum(sizes) > most and self.last is not None:
            raise Stopped(f"the budget of {most} states is spent")
        self.last, self._stats.equivalence_queries = hypothesis, round
        self._stats.leading_states, self._stats.progress_states = sizes

    def _blame(self) -> AbstractContextManager[None]:
        return blamed("learner", self._name, passing=TeacherError)


def _refine_in_turn(
    learner: Learner, counterexample: Lasso, others: Sequence[Lasso], member: Membership
) -> list[Refinement]:
    """Give the learner the counterexample, and then each other word that is one by that time."""
    steps = list(learner.refine(counterexample) or ())
    for word in others:
        checkpoint()
        if learner.hypothesis().contradicts(word, member(word)):
            steps += learner.refine(word) or ()
    return steps


def _forgotten(hypothesis: Hypothesis, verdict: Verdict, known: dict[Lasso, bool]) -> Lasso | None:
    """An earlier counterexample on which the accepted hypothesis is wrong.

    If only its reduced automaton is, that is for the `FinalCheck` to report.
    """
    if verdict.kind == "unknown":
        return None
    wrong = (word for word, member in known.items() if (word in hypothesis) != member)
    return next((w for w in wrong if Acceptor(unreduced(hypothesis))(w) != known[w]), None)
