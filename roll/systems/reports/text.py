"""Findings as plain text."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from roll.contracts.finding import CheckStats, Finding
from roll.systems.reports.folding import folded
from roll.systems.reports.spelling import listed, printable, spelled

STANDS_STILL = "no input is enabled now, so the run stands still for ever"
_FIELD = re.compile(r"\boutput\.\w")
_BRIEF = 24
"""Inputs of a prefix that fit a line. A witness is announced before it is shrunk."""


class Row(NamedTuple):
    """A line of a witness's table."""

    mark: str
    """Whether it is in the loop, or how often its block repeats."""
    step: str
    input: str
    output: str


def one_line(formula: str) -> str:
    return printable(" ".join(formula.splitlines()).replace("\t", " ").strip())


def brief(finding: Finding) -> str:
    """The verdict, the formula and the witness, on one line."""
    line = f"{finding.status}: {one_line(finding.formula)}"
    if finding.witness is None:
        return line
    prefix, period = finding.witness
    parts = [
        listed(block) if n == 1 else f"{n:,} × ({listed(block)})" for block, n in folded(prefix)
    ]
    if sum(len(block) for block, _ in folded(prefix)) > _BRIEF:
        parts = [counted(len(prefix), "input")]
    word = "; ".join([*parts, *[f"cycle{{{listed(period)}}}"] * bool(period)])
    return f"{line}, on {word or 'every input'}"


def rows(finding: Finding) -> list[Row]:
    """The steps of the witness. A block that the prefix repeats is shown once, with its count.

    Where its outputs change meanwhile, the first and the last are shown.
    """
    prefix, period = finding.witness or ((), ())
    # A name is spelled as a formula takes it. An output with fields is data, and no name.
    spell = printable if _FIELD.search(finding.formula) else spelled
    outputs = list(map(spell, finding.outputs))
    outputs += [""] * (len(prefix + period) - len(outputs))
    table, done = [], 0
    for block, count in [*folded(prefix), (period, 1)]:
        for at, name in enumerate(block, done):
            last = at + len(block) * (count - 1)
            mark = "loop" if at >= len(prefix) else f"{count:,} ×" * (count > 1)
            step = f"{at + 1}…{last + 1}" if count > 1 else str(at + 1)
            is_constant = len(set(outputs[at : last + 1 : len(block)])) == 1
            output = outputs[at] if is_constant else f"{outputs[at]} … {outputs[last]}"
            table.append(Row(mark, step, spelled(name), output))
        done += len(block) * count
    return table


def ending(finding: Finding) -> str:
    """What follows the last row of a witness."""
    prefix, period = finding.witness or ((), ())
    if finding.reason == STANDS_STILL:
        return f"{STANDS_STILL.capitalize()}."
    if period:
        line = f"From step {len(prefix) + 1} on, the inputs repeat for ever."
    else:
        line = "Nothing that follows can mend this." if prefix else "No run can satisfy this."
    if finding.lasted:
        line += f"\nThe loop lasted for all {finding.lasted:,} steps that were tried."
    return line + (finding.reason and f"\nIt is no proof: {printable(finding.reason)}.")


def explanation(finding: Finding) -> list[str]:
    return list(map(printable, finding.explanation.splitlines()))


def witness_table(finding: Finding) -> str:
    """With the system's own explanation, if there is one, in place of the steps."""
    table = [Row("", "step", "input", "output"), *rows(finding)]
    mark, step, name = (max(len(row[column]) for row in table) for column in range(3))
    lines = [f"{a:<{max(mark, 4)}}  {b:>{step}}  {c:<{name}}  {d}" for a, b, c, d in table]
    body = [*(explanation(finding) or lines * (len(lines) > 1)), *ending(finding).split("\n")]
    head = f"{finding.status}: {one_line(finding.formula)}"
    return "\n".join([head, *(f"  {line}".rstrip() for line in body)])


def verdict_table(findings: Sequence[Finding]) -> str:
    width = max(len("verdict"), *(len(finding.status) for finding in findings))
    table = [("verdict", "property"), *((f.status, one_line(f.formula)) for f in findings)]
    return "\n".join(f"{status:<{width}}  {formula}" for status, formula in table)


def tables(findings: Sequence[Finding]) -> list[str]:
    """The witnesses, and last, where a terminal leaves it in sight, the table of verdicts."""
    witnesses = [witness_table(finding) for finding in findings if finding.witness is not None]
    return [*witnesses, verdict_table(findings)] if findings else []


def tally(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.status for finding in findings)
    return ", ".join(f"{count} {status}" for status, count in counts.most_common())


def with_reason(finding: Finding) -> str:
    return finding.status + (finding.reason and f": {printable(finding.reason)}")


def too_little(slips: Sequence[str]) -> str:
    return f"the check says too little: {'; '.join(slips)}"


def summary(findings: Sequence[Finding], stats: CheckStats) -> str:
    """The cost, and what a `probably holds` rests on."""
    reasons = (with_reason(each) for each in findings if each.reason and each.witness is None)
    return "\n".join([*dict.fromkeys(reasons), cost(stats)])


def cost(stats: CheckStats) -> str:
    states = counted(stats.states, "state")
    line = {
        "model": f"searched a model of {states}",
        "snapshots": f"searched {states} by their snapshots",
        "learning": f"learned {states}",
        "testing": "tested",
        "replay": "replayed",
    }[stats.method]
    if stats.method != "model":
        line += f" with {counted(stats.steps, 'step')} and {counted(stats.resets, 'reset')}"
    if stats.journal_steps:
        line += f", beside {stats.journal_steps:,} answers from the journal,"
    line += f" in {stats.seconds:.2f} s"
    return line + (stats.reason and f"\nstopped: {stats.reason}")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
