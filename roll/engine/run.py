"""One run, from a configuration to a result, however it ends."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from inspect import getattr_static
from pathlib import Path
from time import perf_counter

from roll.automata import DPA, NBA
from roll.automata.artifact import mark_of, set_mark
from roll.automata.nba import empty
from roll.base.alarm import enforced
from roll.base.budget import Stopped
from roll.base.errors import TeacherError
from roll.base.interrupts import guarded, held
from roll.config.configuration import Config
from roll.config.life_cycle import created, require_available
from roll.contracts.component import LearnerSetup
from roll.contracts.hypothesis import Hypothesis, family_of
from roll.contracts.protocols import Teacher, Verdict
from roll.contracts.result import Interrupted, NotDeterministicError, Result, Stats, inherit_doubt
from roll.engine.final_check import FinalCheck
from roll.engine.forms import concluded, confirmed, finished, hand_over, shaped
from roll.engine.loop import Loop
from roll.engine.minimisation import Minimisation
from roll.engine.observers import Observer, Observers
from roll.engine.partial_result import best_in_time
from roll.engine.session import (
    create_teacher,
    is_black_box,
    open_journal,
    open_session,
)
from roll.events import Finished, Started
from roll.formats import using
from roll.formats.marks import mark_for
from roll.oracles.options import Examples
from roll.queries.streaming import Undone
from roll.words import Alphabet

_HURRIED_STEP, _CALM_STEP = 0.2, 2.0
"""Seconds for each step towards the automaton of a stopped run."""
_NEARLY_OVER = 5.0
"""With fewer seconds left than this, the calm steps could overrun the time limit."""


def run(
    config: Config,
    teacher: Teacher | None = None,
    *,
    complement: bool = False,
    examples: Examples | None = None,
    observers: Mapping[str, Observer] | None = None,
    source: Path | None = None,
) -> Result:
    """Learn the language of `teacher`, by default the configured one, or its complement.

    `source` is the file that the caller made `teacher` from.
    """
    with guarded(), ExitStack() as stack, using(config.registry.formats):
        watching = dict(observers or {})
        if (path := config.general.output.trace) is not None:
            from roll.trace import Trace, target_name

            target = target_name(config, teacher, source=source, complement=complement)
            watching["trace"] = Trace(path, target).observe
        job = _Run(config, teacher, watching, stack)
        try:
            with enforced(config.general.timeout):
                teacher = job.open(teacher)
                verdict = job.learn(teacher, complement, examples)
                result = job.finish(verdict)
        except (Stopped, KeyboardInterrupt, MemoryError) as stop:
            try:
                result = job.partial_result(stop)
            except KeyboardInterrupt as second:
                result = job.partial_result(second)
        return job.close(result)


class _Run:
    """The steps of `run`, and what they share. `stack` closes what they open."""

    def __init__(
        self,
        config: Config,
        teacher: Teacher | None,
        observers: Mapping[str, Observer],
        stack: ExitStack,
    ) -> None:
        general = config.general
        require_available(config.learner, "learner")
        config.learner.entry.factory()  # imported before the clock starts
        self._config, self._stack = config, stack
        self._events, self._stats = Observers(config.registry, observers), Stats()
        for complaint in config.registry.complaints:
            self._events.warn(complaint)
        self._loop = Loop(config.learner.name, self._stats, self._events, general.budget)
        self._check = FinalCheck(self._events.warn, self._loop.counterexamples)
        self._name = _name_of(teacher, config)
        self._alphabet = None if teacher is None else _alphabet_of(teacher, self._name)
        self._interrupted = False
        self._target: object = None
        self._minimisation: Minimisation | None = None
        self._start = self._began = perf_counter()

    def open(self, teacher: Teacher | None) -> Teacher:
        teacher = teacher or create_teacher(self._config, self._events.warn, self._stack)
        self._start = perf_counter()
        self._alphabet = _alphabet_of(teacher, self._name)
        self._stats.letters = len(self._alphabet)
        self._target = getattr_static(teacher, "automaton", None)  # builds none
        self._journal = open_journal(self._config, teacher, self._name, self._stack)
        return teacher

    def learn(self, teacher: Teacher, complement: bool, examples: Examples | None) -> Verdict:
        while True:
            try:
                return self._attempt(teacher, complement, examples)
            except Undone:
                self._loop.forget()

    def finish(self, verdict: Verdict) -> Result:
        if verdict.kind != "exact" and verdict.kind != "probable":
            raise Stopped(f"no oracle could decide ({verdict.reason})")
        stats, hypothesis = self._stats, self._loop.last
        assert hypothesis is not None
        stats.status, stats.reason = verdict.kind, verdict.reason
        stats.epsilon, stats.delta = verdict.epsilon, verdict.delta
        try:
            result = self._result(*self._shaped(hypothesis))
        except NotDeterministicError as error:
            error.stats, stats.seconds = stats, perf_counter() - self._start
            raise
        if self._config.general.output.form != "minimal":
            return result
        self._minimisation = Minimisation(result, self._check)
        return self._minimisation.run(self._config.general.seed)

    def partial_result(self, stop: BaseException) -> Result:
        """In place of `finish`, after `stop` has ended a step."""
        if self._alphabet is None:
            raise stop
        stats, timeout = self._stats, self._config.general.timeout
        self._interrupted = isinstance(stop, KeyboardInterrupt)
        if self._minimisation is not None:
            return self._minimisation.partial_result(stop)
        stats.status, stats.epsilon, stats.delta = "stopped", None, None
        stats.lower_bound = stats.priorities = None
        stats.reason = "interrupted" if self._interrupted else str(stop) or "the memory ran out"
        # The clock and Ctrl-C promise an end within a second; the other budgets do not.
        late = timeout is not None and perf_counter() - self._began > timeout - _NEARLY_OVER
        seconds = _HURRIED_STEP if self._interrupted or late else _CALM_STEP
        hypothesis = self._loop.last or Hypothesis(empty(self._alphabet))
        automaton, note = best_in_time(hypothesis, seconds, self._check)
        stats.reason += note
        return self._result(automaton, hypothesis)

    def close(self, result: Result) -> Result:
        try:
            with held():
                hand_over(result, self._config.general.output, self._target)
                self._stack.close()
                self._events.emit(Finished(result))
        except KeyboardInterrupt:
            self._interrupted = True
        if self._interrupted:
            raise Interrupted(result)
        return result

    def _attempt(self, teacher: Teacher, complement: bool, examples: Examples | None) -> Verdict:
        config, events, alphabet = self._config, self._events, teacher.alphabet
        connect = partial(
            open_session, journal=self._journal, complement=complement, examples=examples
        )
        member, chain = connect(config, teacher, self._name, self._stats, events.warn, self._stack)
        events.emit(Started(alphabet, config.learner.name, self._stats))
        setup = LearnerSetup(
            options=config.learner.options,
            seed=config.general.seed,
            warn=events.warn,
            alphabet=alphabet,
            member=member,
        )
        create = partial(created, "learner", config.learner, setup, self._stack, TeacherError)
        return self._loop.run(create, alphabet, member, chain, is_black_box(teacher))

    def _shaped(self, hypothesis: Hypothesis) -> tuple[NBA | DPA, Hypothesis]:
        form, learner = self._config.general.output.form, self._loop.learner
        automaton = confirmed(hypothesis, self._check)
        own = concluded(learner, self._config.learner.name, automaton)
        family, calls = family_of(hypothesis), self._stats.membership_calls
        if form in ("nba", "minimal"):
            return own or finished(automaton, family, calls, self._check), hypothesis
        if form == "dpa":
            from roll.engine.parity import Learned, parity_form

            learned, general = Learned(own or automaton, family, calls), self._config.general
            return parity_form(learned, general, self._check, self._stats), hypothesis
        if own is not None:
            automaton, hypothesis = own, Hypothesis(own)
        return shaped(automaton, hypothesis, form, learner, self._check)

    def _result(self, automaton: NBA | DPA, hypothesis: Hypothesis) -> Result:
        stats = self._stats
        stats.seconds = perf_counter() - self._start
        views = tuple if stats.status == "stopped" else self._loop.views
        marks = [mark_for(stats.status, stats.reason), mark_of(self._target)]
        set_mark(automaton, "; its target was ".join(filter(None, marks)) or None)
        inherit_doubt(stats, mark_of(self._target))
        return Result(automaton, stats, hypothesis, views)


def _name_of(teacher: Teacher | None, config: Config) -> str:
    if teacher is None and config.teacher is not None:
        return config.teacher.name
    return type(teacher).__name__.removesuffix("Teacher").lower()


def _alphabet_of(teacher: Teacher, name: str) -> Alphabet:
    if not isinstance(getattr(teacher, "alphabet", None), Alphabet):
        raise TeacherError(f'the teacher "{name}" has no `alphabet` that is an Alphabet')
    return teacher.alphabet
