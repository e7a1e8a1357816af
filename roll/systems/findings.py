"""Turns what a search knows into findings, and announces those that are new."""

from collections.abc import Callable
from dataclasses import replace

from roll.contracts.finding import Finding, Witness
from roll.systems.devices import harness
from roll.systems.devices.observations import Observations
from roll.systems.proof import Basis
from roll.systems.properties.specification import Specification
from roll.systems.reports.text import STANDS_STILL, counted, one_line
from roll.systems.searches.search import Search
from roll.systems.searches.trials import Violation
from roll.words import Lasso

_HURRIED = "time was short for so slow a system, and a longer timer could still end the loop"


class Findings:
    def __init__(
        self,
        specification: Specification,
        announce: Callable[[Finding], None],
        warn: Callable[[str], None],
    ) -> None:
        self._specification, self._announce, self._warn = specification, announce, warn
        self.violated: dict[int, Finding] = {}
        """By the number of the property. Their outputs are labels, as in the model."""
        self._in_full: dict[int, Finding] = {}

    def update(self, search: Search, number: int, steps: int) -> None:
        """A violation that is only bettered keeps the `steps` at which it was first found."""
        old = self.violated.pop(number, None)
        if (violation := search.found.get(number)) is not None:
            new = self._of_violation(search, number, violation)
            self.violated[number] = new = replace(new, steps=steps if old is None else old.steps)
            if old is None or old.status != new.status:
                self._announce(new)
        elif old is not None:
            formula = one_line(old.formula)
            self._warn(
                f"a suspected violation is withdrawn, since its loop came to an end: {formula}"
            )

    def withdraw_all(self, search: Search) -> None:
        """No verdict stands once the answers have turned out to be out of step."""
        if self.violated:
            self._warn("the findings so far are withdrawn, since the answers were out of step")
        self.violated, self._in_full, search.holding, search.is_complete = {}, {}, None, False
        search.found.clear()

    def narrate(self, observations: Observations, system: object) -> None:
        """Run each witness again, for the outputs in full and the system's own explanation."""
        if not (self._specification.abstraction.predicates or harness.can_explain(system)):
            return
        for number, finding in list(self.violated.items()):
            assert finding.witness is not None
            word = tuple(map(self._specification.inputs.alphabet.index, sum(finding.witness, ())))
            if len(word) < observations.runner.steps_left:
                outputs = tuple(observations.transcript(word))
                if len(outputs) == len(word):
                    story = harness.explanation(system, finding.witness)
                    latest = self.violated[number]  # the system may have raised a doubt meanwhile
                    self._in_full[number] = replace(latest, outputs=outputs, explanation=story)

    def all(self, search: Search) -> list[Finding]:
        numbers = range(len(self._specification.properties))
        found = self.violated | self._in_full
        return [found.get(number) or self._unviolated(search, number) for number in numbers]

    def _of_violation(self, search: Search, number: int, violation: Violation) -> Finding:
        inputs, evidence = self._specification.inputs, violation.evidence
        lasso = Lasso(
            *(tuple(a for a in part if a != inputs.standstill) for part in violation.lasso)
        )
        outputs = violation.outputs[: len(lasso.prefix + lasso.period)]
        reason = search.premises.failure(evidence) or STANDS_STILL * (lasso != violation.lasso)
        reason = reason or _HURRIED * violation.is_hurried
        return Finding(
            self._specification.properties[number].claim.text,
            search.premises.verdict(evidence, violated=True),
            Witness(*map(inputs.alphabet.names, lasso)),
            tuple(map(self._specification.abstraction.label, outputs)),
            lasted=violation.lasted if evidence.basis is Basis.TESTS else None,
            reason=reason,
        )

    def _unviolated(self, search: Search, number: int) -> Finding:
        formula, evidence = self._specification.properties[number].claim.text, search.holding
        if evidence is None:
            return Finding(formula, "undecided")
        status, failure = (
            search.premises.verdict(evidence, violated=False),
            search.premises.failure(evidence),
        )
        return Finding(formula, status, reason="" if failure is None else failure or _tried(search))


def _tried(search: Search) -> str:
    check = search.black_box
    if check is None:
        return "only the given inputs were tried"
    oracles = (f"{oracle.name} ({counted(oracle.steps, 'step')})" for oracle in check.oracles)
    tried = f"tried {', '.join(oracles)}"
    if check.has_model or not check.learns:
        return tried
    usual = "as is usual for queues and timers"
    return f"{tried}; no finite model was found, {usual}: {check.why_no_model}"
