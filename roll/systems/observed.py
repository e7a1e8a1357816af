"""Between a `Mealy` machine, whose outputs are names, and the machine that a search sees."""

from roll.automata.machine import Ends, Machine, Row
from roll.systems.contracts import NOT_SENT
from roll.systems.properties.specification import Specification
from roll.systems.reports.mealy import Mealy


def observed(model: Mealy, specification: Specification) -> Machine:
    """`model` under the abstraction. If that is `enabling`, a missing transition is disabled."""
    abstraction, standstill = specification.abstraction, specification.inputs.standstill
    rows: list[Row] = [
        {a: (abstraction.text(output), target) for a, (output, target) in row.items()}
        for row in model.rows
    ]
    if standstill is None:
        return rows
    masks = [sum(1 << letter for letter in row) for row in rows]
    if not rows[0]:
        return [{standstill: (abstraction.output(abstraction.silence, 1 << standstill), 0)}]
    for row in rows[: model.states]:
        for letter, (text, target) in row.items():
            output = abstraction.output(text, masks[target] or 1 << standstill)
            if not masks[target]:  # a state of its own, which remembers the last output
                target = len(rows)
                rows.append({standstill: (output, target)})
            row[letter] = output, target
    return rows


def shown(machine: Machine, ends: Ends, specification: Specification, doubt: str | None) -> Mealy:
    """With labels for outputs. One that an assumption forbids leads to the state `end`."""
    machine, ends = machine or [{}], ends or [{}]  # there is a state before the first step too
    inputs, label, last = specification.inputs, specification.abstraction.label, len(machine)
    rows = []
    for row, end in zip(machine, ends, strict=False):
        moves = row | {
            a: (output, last) for a, output in end.items() if output not in (None, NOT_SENT)
        }
        rows.append(
            {
                a: (label(o), to)
                for a, (o, to) in moves.items()
                if o is not None and a != inputs.standstill
            }
        )
    names = [f"s{state}" for state in range(last)]
    if any(target == last for row in rows for _, target in row.values()):
        return Mealy(inputs.names, [*rows, {}], [*names, "end"], doubt)
    return Mealy(inputs.names, rows, names, doubt)
