"""Propositions that can never be true, and the verdicts that must not rest on them."""

from collections.abc import Callable, Collection, Mapping

from roll.contracts.finding import Finding
from roll.systems.properties.formulas import polarities
from roll.systems.properties.predicates import Predicate
from roll.systems.properties.remarks import hint_for
from roll.systems.properties.specification import Property, Specification
from roll.systems.reports.spelling import printable
from roll.words.spelling import quoted

Slips = Mapping[Predicate, str]
"""For each such proposition, why it is one."""


def of_inputs(specification: Specification) -> dict[Predicate, str]:
    """The predicates that hold of no input, and the names in `fair` that are none."""
    names, slips = specification.inputs.names, {}
    true = frozenset().union(*specification.of_input)
    fair = [Predicate("input", (), "==", n) for n in specification.fair_names if n not in names]
    for each in (*specification.predicates("input"), *fair):
        if each not in true:
            name = each.constant
            slips[each] = printable(
                f"the system has no input {quoted(name)}; {hint_for(name, names)}"
                if each.is_name
                else f"no input of the system has {each}"
            )
    return slips


def of_outputs(
    specification: Specification, outputs: Callable[[], Collection[str]], *, is_sample: bool
) -> dict[Predicate, str]:
    """The predicates that suit no value of the system, whose abstractions `outputs` gives."""
    abstraction = specification.abstraction
    if not abstraction.misfits.causes((), is_sample=is_sample) or not (seen := outputs()):
        return {}
    predicates = specification.predicates("output")
    true = {each for each in predicates if any(abstraction.holds(each, o) for o in seen)}
    causes = abstraction.misfits.causes(true, is_sample=is_sample)
    return {p: printable(cause) for p, cause in causes.items() if not specification.is_own(p)}


def discounted(finding: Finding, property: Property, slips: Slips) -> Finding:
    """`finding`, or `undecided` if the proposition that was meant could overturn it.

    A slip is false at every step. A violation therefore stands if the slip occurs only negated in
    "assumptions -> property": making it true at some steps cannot make that formula true.
    """
    if not slips:
        return finding
    specification = property.specification
    positive, negative = polarities(property.claim.formula)
    for assumption in specification.assumptions:
        asked, excluded = polarities(assumption.formula)
        positive, negative = positive | excluded, negative | asked
    if finding.witness is None or finding.witness.period:  # fairness only decides on loops
        positive |= {Predicate("input", (), "==", name) for name in specification.fair_names}
    decisive = positive | negative if finding.witness is None else positive
    cause = next((cause for each, cause in slips.items() if each in decisive), None)
    return finding if cause is None else Finding(finding.formula, "undecided", reason=cause)
