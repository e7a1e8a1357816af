"""The Boolean parts of a formula, as sets of valuations and as sets of letters."""

from collections.abc import Sequence

from roll.base.errors import InputError
from roll.base.limits import Limits, refusal
from roll.ltl.normal import operands_of
from roll.ltl.syntax import Formula
from roll.words import Alphabet, labels
from roll.words.formula import CONNECTIVES
from roll.words.labels import Label
from roll.words.letters import classes_of, of_classes


def boolean_parts(formula: Formula) -> dict[int, Label]:
    """The largest subformulas without a temporal operator, by their positions."""
    boolean: dict[int, Label] = {}
    largest = []
    for position, (operator, left, _) in enumerate(formula.nodes):
        operands = operands_of(formula.nodes[position])
        if operator in ("0", "1"):
            boolean[position] = labels.constant(operator == "1")
        elif operator == "ap":
            boolean[position] = labels.variable(left)
        elif operator not in CONNECTIVES or not all(operand in boolean for operand in operands):
            largest += [operand for operand in operands if operand in boolean]
        else:
            boolean[position] = CONNECTIVES[operator](*(boolean[operand] for operand in operands))
    if len(formula.nodes) - 1 in boolean:
        largest.append(len(formula.nodes) - 1)
    return {position: boolean[position] for position in largest}


def alphabet_of(formula: Formula, parts: Sequence[Label], limits: Limits) -> Alphabet:
    """The classes of the valuations of `formula` that `parts` tell apart."""
    try:
        classes, _ = labels.split(parts, limits.letters)
    except OverflowError:
        raise InputError(refusal(limits, "letters", "letter classes"), "formula") from None
    return of_classes(Alphabet, formula.propositions, classes)


def masks_of(formula: Formula, alphabet: Alphabet) -> dict[int, int]:
    """For the position of each proposition and constant, the letters in which it holds.

    A letter counts as the valuation that names it. That loses nothing if the language of `formula`
    cannot tell the valuations of a letter apart.
    """
    true = [0] * len(formula.propositions)
    for letter, label in enumerate(classes_of(alphabet)):
        for index, value in labels.some_cube(label):
            true[index] |= value << letter
    constants = {"0": 0, "1": (1 << len(alphabet)) - 1}
    return {
        position: true[left] if operator == "ap" else constants[operator]
        for position, (operator, left, _) in enumerate(formula.nodes)
        if operator == "ap" or operator in constants
    }
