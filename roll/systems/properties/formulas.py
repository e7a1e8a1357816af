"""Formulas about inputs and outputs, as users write them."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from roll.base.errors import InputError
from roll.base.limits import Limits
from roll.formats.formulas import read_formulas
from roll.formats.text import source_name
from roll.ltl import Formula, parse
from roll.ltl.normal import operands_of
from roll.ltl.syntax import Node
from roll.systems.properties.predicates import ORDERS, Predicate
from roll.systems.properties.values import number_of
from roll.words.spelling import STRING, proposition_text, quoted
from roll.words.terms import comparison_of

_SIDES = ("input", "output")
_SUBJECT = re.compile(r"(?:input|output)(?:\.\w+)*")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_TRUTH_VALUE = re.compile(rf"{STRING}|\b((?:input|output)(?:\.\w+)*)\s*=\s*([01])(?![\w.])")
_BARE_PREMISE = re.compile(r'\s*G\s+(?:input|output)\s*!?=+\s*(?:\w+|"[^"]*")\s*->')


class Claim(NamedTuple):
    """A property or an assumption."""

    text: str
    formula: Formula
    is_own: bool = False
    """Whether the system supplied the claim, so that it has no slip of the user's."""


class Atom(NamedTuple):
    """A proposition: a predicate, or with != its negation."""

    predicate: Predicate
    positive: bool


def claim(text: str, limits: Limits, warn: Callable[[str], None], role: str) -> Claim:
    """`role` says in an error which kind of formula this is."""
    try:
        formula = parse(text, limits, warn=warn)
    except InputError as error:
        hint = "; a name goes in double quotes" * bool(re.search(r"=\s*'", text))
        raise InputError(error.cause + hint, role, error.line, error.column) from None
    return _vetted(Claim(text, formula), f"the {role} {text[:200]!r}", None, warn)


def claims_in(path: Path, limits: Limits, warn: Callable[[str], None]) -> list[Claim]:
    lines = read_formulas(path, limits, warn)
    return [_vetted(Claim(text, x), source_name(path), n, warn) for n, text, x in lines]


def recurring(input: str) -> Claim:
    """The assumption that an input comes again and again."""
    proposition = f"input == {quoted(input)}"
    return Claim(
        f"G F {proposition}", Formula((Node("ap"), Node("F", 0), Node("G", 1)), (proposition,))
    )


def _vetted(claim: Claim, source: str, line: int | None, warn: Callable[[str], None]) -> Claim:
    nodes, propositions = claim.formula.nodes, claim.formula.propositions
    try:
        for subject, digit in _TRUTH_VALUE.findall(claim.text):
            if subject:  # the grammar follows Spot, for which `a = 1` says that a is true
                raise InputError(f"to compare {subject} with {digit}, write == and not =")
        names = tuple(_as_written(proposition, claim.text) for proposition in propositions)
    except InputError as error:
        raise InputError(error.cause, source, line) from None
    if _BARE_PREMISE.match(claim.text):
        cause = "G covers only the left side of ->; for every step, write G(… -> …)"
        warn(str(InputError(cause, source, line)))
    return Claim(claim.text, Formula(nodes, names))


def _as_written(proposition: str, text: str) -> str:
    """The grammar respells `time-out` as a difference, but here it is a name, blanks and all."""
    (side, path, relation, name), positive = _atom(proposition)
    if relation not in ("==", "in") or quoted(name) in proposition or name.isidentifier():
        return proposition
    written = set(re.findall(r"\s*".join(map(re.escape, "".join(name.split()))), text))
    if len(written) != 1 or name.startswith("'"):
        raise InputError(f"put the name in {proposition[:200]!r} in double quotes")
    subject, constant = ".".join((side, *path)), quoted(written.pop())
    if relation == "in":
        return f"{constant} in {subject}"
    return f"{subject} {'==' if positive else '!='} {constant}"


def atoms_of(formula: Formula) -> list[Atom]:
    return list(map(_atom, formula.propositions))


def polarities(formula: Formula) -> tuple[set[Predicate], set[Predicate]]:
    """The predicates that occur in `formula` under an even number of negations, and an odd one."""
    atoms, found = atoms_of(formula), {True: set[Predicate](), False: set[Predicate]()}
    signs = [set[bool]() for _ in formula.nodes[1:]] + [{True}]
    for node, own in zip(reversed(formula.nodes), reversed(signs), strict=True):
        for side, operand in enumerate(operands_of(node)):
            is_negated = node.operator == "!" or (node.operator == "->" and not side)
            flips = (True, False) if node.operator in ("<->", "^") else (is_negated,)
            signs[operand] |= {sign != flip for sign in own for flip in flips}
        for sign in own if node.operator == "ap" else ():
            found[sign == atoms[node.left].positive].add(atoms[node.left].predicate)
    return found[True], found[False]


def _atom(proposition: str) -> Atom:
    left, operator, right = comparison_of(proposition) or (proposition, "", "")
    # Beside a bare `input` or `output`, anything is a name, even `output.txt`.
    swapped = right in _SIDES and left not in _SIDES
    if operator == "in" or swapped or not _SUBJECT.fullmatch(left):
        left, operator, right = right, _MIRRORED.get(operator, operator), left
    if not _SUBJECT.fullmatch(left) or (left in _SIDES and not operator):
        name = "NAME" if operator else proposition_text(proposition)
        raise InputError(
            f"{proposition[:200]!r} says nothing of the system; a proposition is `input == {name}` "
            f"or `output == {name}`, or speaks of a field or a member, as `output.size < 40` and "
            "`sent in output` do"
        )
    side, *path = left.split(".")
    if operator in ORDERS and number_of(right) is None:
        raise InputError(f"in {proposition[:200]!r}, {operator} needs a number")
    is_name = not path and operator != "in"
    if not is_name and _SUBJECT.fullmatch(right) and quoted(right) not in proposition:
        raise InputError(
            f"{proposition[:200]!r} relates two values of the system, but one must be a constant; "
            "let the system work it out, in a field of its output"
        )
    relation = "==" if operator == "!=" else operator
    return Atom(Predicate(side, tuple(path), relation, right), operator != "!=")


def negation(formula: Formula) -> Formula:
    return Formula((*formula.nodes, Node("!", len(formula.nodes) - 1)), formula.propositions)


def conjunction(formulas: Iterable[Formula]) -> Formula:
    nodes = [Node("1")]
    names: dict[str, int] = {}
    for formula in formulas:
        shift = len(nodes)
        for node in formula.nodes:
            if node.operator == "ap":
                name = formula.propositions[node.left]
                nodes.append(Node("ap", names.setdefault(name, len(names))))
            else:
                nodes.append(Node(node.operator, *(shift + at for at in operands_of(node))))
        nodes.append(Node("&", shift - 1, len(nodes) - 1))
    return Formula(tuple(nodes), tuple(names))
