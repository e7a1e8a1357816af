"""What `roll.check` returns."""

import warnings
from collections.abc import Sequence
from functools import reduce as fold
from typing import TYPE_CHECKING, Any, NamedTuple

from roll.automata import NBA
from roll.automata.artifact import set_mark
from roll.automata.machine import Machine
from roll.automata.nba import empty, trim
from roll.automata.operations import single_initial, union
from roll.automata.simulation_quotient import merge_bisimilar, reduce, settle_acceptance
from roll.contracts.finding import CheckStats, Finding
from roll.systems.reports import text
from roll.systems.reports.mealy import Mealy, picture_of
from roll.systems.reports.replay_call import ReplayCall

if TYPE_CHECKING:
    from roll.systems.properties.specification import Specification

VERSION = 1
"""Of the JSON."""
_SMALL = 300
"""The states up to which simulations are quick."""


class Background(NamedTuple):
    """What a report needs of its check, beside what it shows."""

    specification: "Specification"
    machine: Machine
    """The model, with the outputs that the specification reads."""
    labelled: Sequence[Finding]
    """The findings, with the outputs of the model."""
    slips: Sequence[str]
    """Why the check could not have failed."""
    call: ReplayCall


class Report:
    """The `findings` of a check, in the order of its properties, with its `stats` and `warnings`.

    `model` is the Mealy machine learned so far. A report is true when every property holds or
    probably holds, and printing it shows the witnesses and the verdicts.
    """

    def __init__(
        self,
        findings: Sequence[Finding],
        model: Mealy,
        stats: CheckStats,
        warnings: Sequence[str],
        _background: Background,
    ) -> None:
        self.findings, self.model, self.stats = list(findings), model, stats
        self.warnings, self._background = list(warnings), _background
        self.slips = list(_background.slips) if findings else ["there is no property"]
        """Why the check could not have failed, such as a misspelt input."""

    def __bool__(self) -> bool:
        return all(finding.status.endswith("holds") for finding in self.findings)

    def assert_holds(self) -> None:
        """Raise an `AssertionError` with the witnesses, unless the report is true.

        The message has the call of `replay` that repeats the first. It also fails if there are
        `slips`. Other warnings become Python's, which pytest shows.
        """
        __tracebackhide__ = True
        if self.slips and all(each.witness is None for each in self.findings):
            raise AssertionError(text.too_little(self.slips))
        if not self:
            calls = [self._background.call.of(each) for each in self.findings if each.witness]
            repeat = "".join(f"\n\nTo repeat it:\n    {call}" for call in calls[:1])
            raise AssertionError(f"{text.tally(self.findings)}\n\n{self}{repeat}")
        for warning in self.warnings:
            warnings.warn(warning, stacklevel=2)

    def violations(self) -> NBA:
        """A Büchi automaton for all inputs on which `model` violates a property."""
        from roll.systems.properties.product import Product

        specification, machine = self._background.specification, self._background.machine or [{}]
        inputs = specification.inputs.alphabet
        parts = (Product(machine, each.violation, inputs).nba for each in specification.properties)
        automaton = _reduced(single_initial(fold(union, map(_reduced, parts), empty(inputs))))
        set_mark(automaton, self.model.doubt)
        return automaton

    def as_dict(self) -> dict[str, Any]:
        """The content of `to_json`."""
        findings = [
            {
                "formula": finding.formula,
                "status": finding.status,
                "witness": finding.witness and list(map(list, finding.witness)),
                "outputs": list(finding.outputs),
                "steps": finding.steps,
                "lasted": finding.lasted,
                "reason": finding.reason,
                "explanation": finding.explanation,
            }
            for finding in self.findings
        ]
        stats = self.stats.as_dict()
        return {"version": VERSION, "findings": findings, "stats": stats, "warnings": self.warnings}

    def to_json(self) -> str:
        """The findings, the statistics and the warnings. A witness is `[prefix, period]`."""
        import json

        return json.dumps(self.as_dict(), indent=2) + "\n"

    def to_junit(self) -> str:
        """JUnit's XML, with a test case for each property."""
        from roll.systems.reports.junit import junit

        return junit(self.findings, self.stats, self.warnings, self.slips)

    def to_html(self) -> str:
        """One page that needs no other file."""
        from roll.systems.reports.page import document

        return document(self._repr_html_())

    def __str__(self) -> str:
        warnings = "".join(f"\nwarning: {warning}" for warning in self.warnings)
        return "\n\n".join(
            [*text.tables(self.findings), text.summary(self.findings, self.stats) + warnings]
        )

    def __repr__(self) -> str:
        first = [text.brief(each) for each in self.findings if each.witness is not None][:1]
        parts = [text.tally(self.findings) or "no property", *first]
        return f"<Report: {'; '.join(parts[len(self.findings) == len(first) == 1 :])}>"

    def _repr_html_(self) -> str:
        from roll.systems.reports.page import fragment

        specification = self._background.specification
        assumptions = [claim.text for claim in specification.stated_assumptions]
        assumptions += [f"{name} is fair" for name in specification.fair_names]
        labelled = self._background.labelled
        return fragment(self.findings, labelled, self.model, self.stats, assumptions, self.warnings)


def first_picture(report: Report) -> str:
    """The graph of the model, with the first witness."""
    findings = report._background.labelled  # noqa: SLF001
    return picture_of(report.model, next((each for each in findings if each.witness), None))


def _reduced(automaton: NBA) -> NBA:
    automaton = merge_bisimilar(settle_acceptance(trim(automaton)))
    return reduce(automaton) if automaton.states <= _SMALL else automaton
