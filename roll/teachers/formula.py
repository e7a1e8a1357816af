"""The teacher of an LTL formula."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from roll.automata import NBA
from roll.automata.simulation_quotient import reduce
from roll.base.budget import Stopped
from roll.base.errors import InputError
from roll.base.limits import Limits
from roll.contracts.component import TeacherSetup
from roll.formats.formulas import read_formulas
from roll.ltl import parse
from roll.ltl.classes import classes_for, with_fewest_letters
from roll.ltl.evaluation import Evaluator
from roll.ltl.letters import masks_of
from roll.ltl.normal import NormalForm
from roll.ltl.translation import translate
from roll.words import Lasso
from roll.words.grammar import uncommented


class FormulaTeacher:
    """Evaluates the formula on each lasso; oracles get its translation and its negation's."""

    def __init__(
        self, text: str, limits: Limits, warn: Callable[[str], None] | None = None
    ) -> None:
        self._formula = formula = parse(text, limits, warn=warn)
        try:
            self.alphabet = classes_for(formula, limits)
        except MemoryError:
            raise InputError("its Boolean parts are too large for a BDD", "formula") from None
        self.formula_text = " ".join(uncommented(text).split())
        self.identity = f"ltl {self.formula_text}"
        self._holds = Evaluator(formula, self.alphabet)

    def narrowed(self) -> Self:
        """This teacher, now over the classes that its automaton tells apart. Call it before a run.

        A limit that ends the translation leaves the letters as they are, for a partial result.
        """
        with suppress(Stopped, MemoryError):
            automaton = with_fewest_letters(self.automaton)
            if automaton is not self.automaton:
                holds = Evaluator(self._formula, automaton.alphabet)
                self.alphabet, self.automaton, self._holds = automaton.alphabet, automaton, holds
        return self

    def member(self, lassos: Sequence[Lasso]) -> list[bool]:
        return list(map(self._holds, lassos))

    @cached_property
    def automaton(self) -> NBA:
        return reduce(translate(self._form()))

    @cached_property
    def complement(self) -> NBA:
        return translate(self._form(), positive=False)

    def _form(self) -> NormalForm:
        return NormalForm(self._formula, self.alphabet, masks_of(self._formula, self.alphabet))


def from_options(setup: TeacherSetup[Any]) -> FormulaTeacher:
    return FormulaTeacher(setup.options.formula, setup.limits, setup.warn).narrowed()


def of_file(path: Path, limits: Limits, warn: Callable[[str], None]) -> list[FormulaTeacher]:
    """A teacher for each formula of a file. A fault on any line is found before the first run."""
    teachers = []
    for line in read_formulas(path, limits, warn, of_system=False):
        try:
            teachers.append(FormulaTeacher(line.text, limits))
        except InputError as error:
            raise InputError(error.cause, str(path), line.number) from None
    return teachers
