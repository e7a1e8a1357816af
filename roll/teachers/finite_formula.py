"""The teacher of an LTL formula on finite words."""

from collections.abc import Callable
from functools import cached_property, partial

from roll.automata import NBA
from roll.base.limits import Limits
from roll.ltl import parse
from roll.ltl.finite import STRONG_NEXT, ended, holds
from roll.ltl.letters import alphabet_of, boolean_parts, masks_of
from roll.ltl.translation import translate
from roll.teachers.finite_words import FiniteTeacher
from roll.words.grammar import uncommented


class FiniteFormulaTeacher(FiniteTeacher):
    """Evaluates the formula on each word; oracles get its translation and its negation's."""

    white_box = True

    def __init__(self, text: str, limits: Limits, warn: Callable[[str], None]) -> None:
        formula = parse(text, limits, warn=warn)
        letters = alphabet_of(formula, list(boolean_parts(formula).values()), limits)
        masks = masks_of(formula, letters)
        super().__init__(letters, partial(holds, formula, masks))
        self.formula_text = " ".join(uncommented(text).split())
        self.identity = f"ltlf {self.formula_text}"
        self._form = ended(formula, masks, self.alphabet)
        operators = {node.operator for node in formula.nodes}
        if "X" in operators and STRONG_NEXT not in operators:
            warn(f"X also holds at the last letter; write {STRONG_NEXT} where a next one must come")

    @cached_property
    def automaton(self) -> NBA:
        return translate(self._form)

    @cached_property
    def complement(self) -> NBA:
        return translate(self._form, positive=False)
