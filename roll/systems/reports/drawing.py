"""A Mealy machine in DOT: one form for other tools, and one for the eye."""

import os
import re
from collections.abc import Callable, Sequence

from roll.automata.machine import Machine, Row, states_of, successors
from roll.base.errors import PluginError
from roll.contracts.finding import Witness
from roll.formats.builtin import PICTURES
from roll.systems.reports.folding import folded
from roll.words import Lasso, Word

_Move = tuple[int, int]
MOST_ARROWS, MOST_IN_INSET = 150, 12
"""With more arrows a picture, or an inset, cannot be read, and shows the witness alone."""
MOST_TURNS = 6
"""The turns of a witness's period within which its loop must close, to be drawn in the model."""
_WIDTH = 44
"""Characters in a line of a label."""
_SECONDS = 5
"""The time for all the pictures of a page, which is still of use without them."""
_LONGEST_STEM = 30
"""Arrows before the loop of a witness that is drawn alone."""
_MOST = 3
"""The inputs or steps that a line lists, and the lines of a label, before the rest is cut."""
_LEAST_HEIGHT, _LINE_HEIGHT = 0.3, 0.17
"""The least height of a node, and that of a line in the label of its loop, in inches."""

# AALpy reads a line with regular expressions. It knows no escape, so entities stand in.
_AWKWARD = r'["\x00-\x1f\x7f\x85]|&(?=#?\w+;)|\A[\s{]|\s\Z|_(?=_start0)'


def exchangeable(inputs: Sequence[str], machine: Machine, remark: str | None) -> str:
    """A line for each transition."""
    outputs = {output for row in machine for output, _ in row.values()}
    padded = all(" / " in output for output in outputs)  # which would pass for the separator
    names = [_escaped(name, "|/") for name in inputs]
    texts = {output: _escaped(output, "|/" * padded) for output in outputs}
    lines = [f"// {remark}"] * bool(remark) + ["digraph model {"]
    lines += [f's{state} [label="s{state}"];' for state in range(len(machine))]
    for source, row in enumerate(machine):
        for letter, (output, target) in sorted(row.items()):
            lines.append(f's{source} -> s{target} [label="{names[letter]}/{texts[output]}"];')
    return "\n".join([*lines, '__start0 [shape=none, label=""];', "__start0 -> s0;", "}", ""])


def _escaped(name: str, more: str) -> str:
    return re.sub(_AWKWARD + more, lambda found: f"&#{ord(found[0])};", name).replace("\\", "\\\\")


def picture(
    inputs: Sequence[str],
    machine: Machine,
    names: Sequence[str],
    witness: Lasso | None,
    caption: str,
    most_arrows: int,
) -> str:
    """The witness is blue, and its loop red. Of a large machine only the witness is drawn."""
    from roll.drawing.dot import digraph, label_text, list_text
    from roll.drawing.scene import LOOP, STEM

    steps, loop = _steps(machine, witness) if witness else ({}, set())
    taken: dict[tuple[int, int], list[str]] = {}
    looping = set()
    for (source, letter), numbers in steps.items():
        output, target = machine[source][letter]
        when = ", ".join(map(str, sorted(numbers)[:_MOST]))
        when += ", …" * (len(numbers) > _MOST)
        taken.setdefault((source, target), []).append(f"{when}: {inputs[letter]} / {output}")
        if (source, letter) in loop:
            looping.add((source, target))
    arrows = {(*ends, LOOP if ends in looping else STEM): lines for ends, lines in taken.items()}
    notes, inside = [caption], {}
    if steps and arrow_count(machine) > most_arrows:
        shown = {0}.union(*taken)
        notes.append(f"Only the witness: {len(shown):,} of {len(machine):,} states.")
    else:
        shown = set(range(len(machine)))
        for source, row in enumerate(machine):
            rest = {letter: move for letter, move in row.items() if (source, letter) not in steps}
            groups = _grouped(inputs, rest, len(row) == len(inputs))
            if source in groups:  # other arrows would cross the label of a loop
                inside[source] = groups.pop(source)
            arrows |= {(source, target, ""): lines for target, lines in groups.items()}
        notes.append("The steps that are listed inside a state stay in it." * bool(inside))
    body = ["graph [nodesep=0.3, ranksep=0.25, fontsize=12]"]
    body.append('node [shape=box, style=rounded, fontsize=11, margin="0.08,0.05"]')
    body += ['start [shape=none, label="", width=0, height=0]', "start -> 0"]
    for state in sorted(shown):
        text = label_text(names[state], True)
        if state in inside:
            text += f' + "\\n" + {list_text(inside[state], _WIDTH)}'
        # Graphviz keeps room for the width of a loop's label, but not for its height.
        loop_lines = list_text(taken.get((state, state), []), _WIDTH).count(" \\l")
        height = max(_LEAST_HEIGHT, _LINE_HEIGHT * loop_lines)
        body.append(f"{state} [label={text}, height={height:.2f}]")
    for (source, target, colour), lines in arrows.items():
        style = f', color="{colour}", fontcolor="{colour}", penwidth=2, weight=9' * bool(colour)
        style = style or ", color=gray55, fontcolor=gray35" * bool(steps)
        body.append(f"{source} -> {target} [label={list_text(lines, _WIDTH)}{style}]")
    return digraph(body, notes, "TB")  # labels are wide


def witness_alone(witness: Witness, outputs: Sequence[str], caption: str) -> str:
    """A chain of steps that ends in a closed loop, with an arrow for each repeated block."""
    from roll.drawing.dot import digraph, list_text
    from roll.drawing.scene import LOOP, STEM

    steps = [f"{name} / {output}" for name, output in zip(sum(witness, ()), outputs, strict=False)]
    stem: list[list[str]] = []
    number = 1
    for block, count in folded(steps[: len(witness.prefix)]):
        if count > 1:
            stem.append([f"{count:,} times:", *block])
        else:
            stem += [[f"{n}: {step}"] for n, step in enumerate(block, number)]
        number += len(block) * count
    if len(stem) > _LONGEST_STEM:
        stem[: -_LONGEST_STEM + 1] = [["… earlier steps"]]
    loop = [[f"{n}: {step}"] for n, step in enumerate(steps[len(witness.prefix) :], number)]
    body = ["graph [nodesep=0.3, ranksep=0.2, fontsize=12]"]
    body += [
        'node [shape=circle, label="", width=0.15]',
        "start [shape=none, width=0, height=0]",
        "start -> 0",
    ]
    for source, lines in enumerate([*stem, *loop]):
        colour = STEM if source < len(stem) else LOOP
        target = len(stem) if loop and source + 1 == len(stem + loop) else source + 1
        style = f'color="{colour}", fontcolor="{colour}", penwidth=2'
        body.append(f"{source} -> {target} [label={list_text(lines, _WIDTH)}, {style}]")
    return digraph(body, [caption, "Only the witness, without the states of the model."], "TB")


def arrow_count(machine: Machine) -> int:
    return sum(len(set(targets) - {state}) for state, targets in enumerate(successors(machine)))


def _steps(machine: Machine, witness: Lasso) -> tuple[dict[_Move, set[int]], set[_Move]]:
    """The steps that take each transition, and those of the loop, which may close late."""
    steps: dict[_Move, set[int]] = {}
    taken: list[_Move] = []

    def follow(word: Word, state: int, first: int) -> int | None:
        *sources, last = states_of(machine, word, state)
        for number, transition in enumerate(zip(sources, word, strict=False), first):
            steps.setdefault(transition, set()).add(number)
            taken.append(transition)
        return last if len(sources) == len(word) else None

    state, seen = follow(witness.prefix, 0, 1), {}
    while state is not None and state not in seen:
        seen[state] = len(taken)
        state = follow(witness.period, state, len(witness.prefix) + 1)
    return steps, set(taken[len(witness.prefix) if state is None else seen[state] :])


def _grouped(inputs: Sequence[str], row: Row, complete: bool) -> dict[int, list[str]]:
    """For each target, a line for each output. In a `complete` row the commonest says "else"."""
    groups: dict[tuple[str, int], list[str]] = {}
    for letter, move in sorted(row.items()):
        groups.setdefault(move, []).append(inputs[letter])
    common = max(groups, key=lambda move: len(groups[move]), default=None)
    if common and complete and len(groups[common]) > 2 and "else" not in inputs:
        groups[common] = ["all inputs" if len(groups.pop(common)) == len(inputs) else "else"]
    lines: dict[int, list[str]] = {}
    for (output, target), names in groups.items():
        if len(names) > _MOST + 1:
            names[_MOST:] = [f"{len(names) - _MOST} more"]
        lines.setdefault(target, []).append(f"{', '.join(names)} / {output}")
    for texts in lines.values():
        if len(texts) > _MOST + 2:
            texts[_MOST:-1] = [f"{len(texts) - _MOST - 1} more outputs"]
    return lines


def picture_format(path: str | os.PathLike[str]) -> str | None:
    extension = os.path.splitext(path)[1][1:].lower()
    return extension if extension in PICTURES else None


def content(
    text: Callable[[], str], graph: Callable[[], str], path: str | os.PathLike[str]
) -> str | bytes:
    """What goes into the file `path`: the picture of `graph` if its extension says so."""
    from roll.drawing import graphviz

    format = picture_format(path)
    return text() if format is None else graphviz.draw(graph(), format)


def sketched(graphs: Sequence[str]) -> list[str]:
    """The `<svg>` elements of as many of the first `graphs` as are quick to draw."""
    from roll.drawing import graphviz

    try:
        return graphviz.sketches(graphs, _SECONDS) if graphs else []
    except PluginError:
        return []
