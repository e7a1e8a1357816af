"""The teacher `function`: a Python function of a prefix and a period."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from roll.automata import NBA
from roll.base.budget import checkpoint
from roll.base.disturbance import undisturbed
from roll.base.errors import ConfigError, InputError, TeacherError
from roll.contracts.component import TeacherSetup
from roll.contracts.protocols import Query, Verdict
from roll.queries import identity
from roll.queries.streaming import StreamingTeacher
from roll.queries.user_code import failure, identity_of, resolve
from roll.teachers.options import FunctionOptions
from roll.words import Alphabet, Lasso

Names = tuple[str, ...]


class FunctionTeacher(StreamingTeacher):
    """`equivalent` gets a hypothesis, and returns None or True, or a counterexample."""

    target_kind = "function"

    def __init__(
        self,
        function: Callable[[Names, Names], bool],
        alphabet: Alphabet,
        equivalent: Callable[[NBA], Any] | None = None,
    ) -> None:
        self.alphabet, self._function = alphabet, function
        self.oracle = None if equivalent is None else _Equivalence(equivalent)

    @cached_property
    def identity(self) -> str:
        return identity.of_object("function", self._function)

    def stream(self, lassos: Sequence[Lasso]) -> Iterator[tuple[Lasso, bool]]:
        names = self.alphabet.names
        for lasso in lassos:
            checkpoint()
            try:
                with undisturbed():
                    answer = self._function(names(lasso.prefix), names(lasso.period))
            except (Exception, SystemExit) as error:
                what = f"the function failed on {self.alphabet.format(lasso)}"
                raise failure(what, error) from error
            yield lasso, answer


class _Equivalence:
    def __init__(self, function: Callable[[NBA], Any]) -> None:
        self._function = function
        self.complete = getattr(function, "complete", True)

    def check(self, query: Query) -> Verdict:
        automaton = query.hypothesis.automaton
        try:
            with undisturbed():
                answer = self._function(automaton)
        except (Exception, SystemExit) as error:
            raise failure("the equivalence function failed", error) from error
        if answer is None or answer is True:
            return Verdict.exact()
        if isinstance(answer, Verdict):  # as a function that only tests needs, to say `probable`
            self.complete = getattr(self._function, "complete", False)
            return answer
        if isinstance(answer, Lasso):
            return Verdict.refuted(answer)
        try:
            if isinstance(answer, str):
                word = automaton.alphabet.parse(answer)
            else:
                prefix, period = answer
                word = automaton.alphabet.lasso(prefix, period)
            return Verdict("counterexample", word, f"returned as {answer!r:.200}")
        except InputError as error:
            cause = error.cause
        except (TypeError, ValueError):
            cause = "expected None, True, or a counterexample as (prefix, period)"
        raise TeacherError(f"the equivalence function returned {answer!r:.200}: {cause}")


def from_options(setup: TeacherSetup[FunctionOptions]) -> FunctionTeacher:
    options = setup.options

    def find(key: str, reference: str) -> tuple[Any, Path]:
        function, file = resolve(reference, f"teacher.{key}", setup.directory)
        if not callable(function):
            raise ConfigError(f'teacher.{key}: "{reference}" is no function')
        return function, file

    function, file = find("function", options.function)
    teacher = FunctionTeacher(function, Alphabet(options.alphabet))
    teacher.identity = identity_of(options.identity, f"function {options.function}", file)
    if options.equivalent is not None:
        teacher.oracle = _Equivalence(find("equivalent", options.equivalent)[0])
    return teacher
