"""Propositions that can never be true, and the verdicts that must not rest on them."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property, partial

from roll.contracts.finding import Finding
from roll.systems.properties.formulas import polarities
from roll.systems.properties.predicates import Predicate
from roll.systems.properties.remarks import hint_for
from roll.systems.properties.specification import Specification
from roll.systems.reports.spelling import printable
from roll.words.spelling import quoted


class Slips:
    """`outputs` gives the abstractions of all outputs so far; a replay's are a mere sample."""

    def __init__(
        self,
        specification: Specification,
        system: object,
        outputs: Callable[[], Collection[str]],
        is_sample: bool,
    ) -> None:
        self._system = system
        self._specification, self._outputs, self._is_sample = specification, outputs, is_sample
        self._properties = {each.claim.text: each for each in specification.properties}
        self.of_inputs = dict(_of_inputs(specification))

    def causes(self) -> dict[Predicate, str]:
        """Why each slip can never be true, as far as the outputs have shown by now."""
        specification, abstraction = self._specification, self._specification.abstraction
        misfits = partial(
            abstraction.misfits.causes,
            has_text=lambda text: text in self._strings,
            is_sample=self._is_sample,
        )
        if not misfits(()) or not (seen := self._outputs()):
            return self.of_inputs
        predicates = specification.predicates("output")
        true = {each for each in predicates if any(abstraction.holds(each, o) for o in seen)}
        found = misfits(true).items()
        return self.of_inputs | {
            p: printable(why) for p, why in found if not specification.is_own(p)
        }

    def discounted(self, findings: Iterable[Finding]) -> list[Finding]:
        """Each of `findings`, or `undecided` if what a slip was meant to say could overturn it."""
        causes, kept = self.causes(), []
        for finding in findings:
            decisive = self._decisive(finding) if causes else set()
            cause = next((why for each, why in causes.items() if each in decisive), None)
            kept.append(Finding(finding.formula, "undecided", reason=cause) if cause else finding)
        return kept

    @cached_property
    def _strings(self) -> set[str]:
        from roll.queries.fingerprint import Fingerprint

        return Fingerprint(self._system).strings

    def _decisive(self, finding: Finding) -> set[Predicate]:
        """The predicates that could overturn `finding` by being true more often.

        For a violation, those that occur only negated in "assumptions -> property" cannot.
        """
        positive, negative = polarities(self._properties[finding.formula].claim.formula)
        asked, excluded = polarities(self._specification.assumed)
        if finding.witness is None or finding.witness.period:  # fairness only decides on loops
            positive |= set(map(_input_named, self._specification.fair_names))
        return positive | excluded | (negative | asked if finding.witness is None else set())


def _of_inputs(specification: Specification) -> Iterator[tuple[Predicate, str]]:
    """The predicates that hold of no input, and the names in `fair` that are none."""
    names, true = specification.inputs.names, frozenset().union(*specification.of_input)
    fair = [_input_named(name) for name in specification.fair_names if name not in names]
    for each in (*specification.predicates("input"), *fair):
        if each not in true and each.is_name:
            hint = hint_for(each.constant, names)
            yield each, printable(f"the system has no input {quoted(each.constant)}; {hint}")
        elif each not in true:
            yield each, printable(f"no input of the system has {each}")


def _input_named(name: str) -> Predicate:
    return Predicate("input", (), "==", name)
