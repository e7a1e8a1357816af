"""The teacher of the language of a Büchi automaton."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from roll.automata import NBA
from roll.automata.emerson_lei import MarkedRuns, origin_of
from roll.automata.membership import Acceptor
from roll.base.errors import InputError
from roll.contracts.component import TeacherSetup
from roll.contracts.protocols import Teacher
from roll.words import Lasso


@dataclass(frozen=True)
class AutomatonOptions:
    path: Path = field(metadata={"help": "the file of the target automaton, or a .ltl file"})


class AutomatonTeacher:
    target_kind = "automaton"

    def __init__(self, automaton: NBA) -> None:
        self.alphabet = automaton.alphabet
        self.automaton = automaton
        self._accepts: Callable[[Lasso], bool] | None = None

    def member(self, lassos: Sequence[Lasso]) -> list[bool]:
        self._accepts = self._accepts or _acceptor(self.automaton)
        return list(map(self._accepts, lassos))

    @property
    def identity(self) -> str:
        from roll.queries.fingerprint import of_automaton

        return of_automaton(self.automaton)


def _acceptor(automaton: NBA) -> Callable[[Lasso], bool]:
    if (origin := origin_of(automaton)) is None:
        return Acceptor(automaton)
    return partial(MarkedRuns(origin).accepts, states=[origin.initial])


def from_file(setup: TeacherSetup[AutomatonOptions]) -> Teacher:
    from roll.formats import load
    from roll.formats.formulas import is_formula_file

    path = setup.options.path
    if not is_formula_file(path):
        return AutomatonTeacher(load(path, limits=setup.limits))
    from roll.teachers.formula import of_file

    first, *others = of_file(path, setup.limits, setup.warn)
    if others:
        raise InputError("several formulas, where one is needed; join them with &", str(path))
    return first.narrowed()
