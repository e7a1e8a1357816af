"""Findings in JUnit's XML, which CI servers show as test results."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from roll.contracts.finding import CheckStats, Finding
from roll.systems.reports import text
from roll.systems.reports.spelling import printable


def junit(
    findings: Sequence[Finding], stats: CheckStats, warnings: Sequence[str], slips: Sequence[str]
) -> str:
    """A violation is a failure. An undecided property is an error, and so are `slips`."""
    failures = sum(finding.witness is not None for finding in findings)
    undecided = sum(finding.status == "undecided" for finding in findings)
    findings = findings or [Finding("roll check", "undecided")]
    counts = {
        "tests": str(len(findings)),
        "failures": str(failures),
        "errors": str(len(findings) - failures if slips else undecided),
        "time": f"{stats.seconds:.3f}",
    }
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", {"name": "roll check", **counts, "skipped": "0"})
    for finding in findings:
        case = SubElement(suite, "testcase", classname="roll", name=text.one_line(finding.formula))
        if finding.witness is not None:
            failure = SubElement(case, "failure", message=text.brief(finding), type=finding.status)
            failure.text = text.witness_table(finding)
        elif slips:
            message = _lines(text.too_little(slips))
            SubElement(case, "error", message=message, type="vacuous").text = message
        elif finding.status == "undecided":
            error = SubElement(case, "error", message="undecided", type="undecided")
            error.text = _lines(stats.reason)
        else:
            SubElement(case, "system-out").text = _lines(text.with_reason(finding))
    SubElement(suite, "system-out").text = _lines(text.cost(stats))
    if warnings:
        SubElement(suite, "system-err").text = _lines("\n".join(warnings))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _lines(message: str) -> str:
    return "\n".join(map(printable, message.split("\n")))
