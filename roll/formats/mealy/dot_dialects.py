"""Which tool wrote a graph, and so how its labels are to be read.

Graphviz takes `\\n` in a label for a line break, and AALpy for two characters of a name. The
file's own marks say which notation is likely. One that finds more steps in a label is taken if the
likely one gives no credible machine. One that finds fewer would make any partial machine look
complete, so it is taken only if the likely one gives no machine at all. A note names each doubt.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

from roll.base.limits import Limits
from roll.formats.mealy import dot_transitions
from roll.formats.mealy.dot_labels import (
    AALPY,
    GRAPHVIZ,
    LISTS,
    NO_CHARACTER,
    PADDED_SLASH,
    Notation,
    Step,
    is_padded,
)
from roll.formats.mealy.dot_syntax import Edge, Graph, Html, check_transitions
from roll.formats.mealy.dot_transitions import Note, Transition
from roll.words.expression import Misread

_OUR_HEAD = re.compile(r'(?://.*\n)?digraph model \{\ns0 \[label="s0"\];\n')
_OUR_TAIL = '__start0 [shape=none, label=""];\n__start0 -> s0;\n}\n'
_RECORD = re.compile(r"(?s)\{[^|]*+\|(.*)\}|[^|]*+\|(.*)")


class Reading(NamedTuple):
    """The transitions that the labels give in one notation."""

    transitions: list[Transition]
    notes: list[Note]

    @property
    def is_complete(self) -> bool:
        return dot_transitions.is_complete(self.transitions)

    @property
    def is_deterministic(self) -> bool:
        return dot_transitions.is_deterministic(self.transitions)


def read_labels(
    text: str, graph: Graph, edges: list[Edge], arrows: list[Edge], limits: Limits
) -> Reading:
    """The transitions of `edges`. The `arrows` point at the initial state."""
    if _OUR_HEAD.match(text) and text.endswith(_OUR_TAIL):
        # `Mealy.save` uses no shorthand, and its machines are often partial.
        return _reading(edges, GRAPHVIZ, None, limits, literal=True)
    # AALpy gives the initial arrow an empty label, and pads no slash.
    marked = [(arrow.source, arrow.attributes) for arrow in arrows] == [("__start0", {"label": ""})]
    padded = all(is_padded(edge.label) for edge in edges)
    by_aalpy = marked and not padded
    outputs, exact = _state_outputs(graph, edges, by_aalpy=by_aalpy)
    if outputs is None or not all(map(_has_output, edges)):
        return _best_reading(edges, outputs, limits, by_aalpy=by_aalpy, padded=padded)
    # Both states and edges may bear outputs. The states count only in a tool's exact form.
    if padded or not exact:
        return _best_reading(edges, None, limits, by_aalpy=by_aalpy, padded=padded)
    reading = _best_reading(edges, outputs, limits, by_aalpy=by_aalpy, padded=padded)
    reading.notes.append(("this is read as a Moore machine with a slash in each input", edges[0]))
    return reading


def _best_reading(
    edges: list[Edge],
    outputs: dict[str, str] | None,
    limits: Limits,
    *,
    by_aalpy: bool,
    padded: bool,
) -> Reading:
    labels = list(dict.fromkeys(edge.label for edge in edges))
    plain = not any(isinstance(label, Html) for label in labels)
    line_ends = any("\\r\\n" in label for label in labels)  # nobody breaks a line in this way
    usual, rival = (AALPY, GRAPHVIZ) if plain and (by_aalpy or line_ends) else (GRAPHVIZ, AALPY)
    reading = _reading(edges, usual, outputs, limits)
    for other in [rival, LISTS] if plain else [LISTS]:
        differing = (label for label in labels if _differ(label, usual, other))
        if (label := next(differing, None)) is None:
            continue
        edge = next(edge for edge in edges if edge.label == label)
        with suppress(Misread):
            second = _reading(edges, other, outputs, limits)
            if not second.is_deterministic or (padded and other is AALPY):
                continue
            if other is AALPY:
                is_better = second.is_complete and not reading.is_deterministic
            else:
                fits = reading.is_deterministic and reading.is_complete
                is_credible = fits and len(_inputs(reading)) > 1
                is_better = (second.is_complete and not fits) or (padded and not is_credible)
            if is_better:
                second.notes.append((f"the labels are read {other.description}", edge))
                return second
            is_doubtful = second.is_complete or other is not AALPY
            if is_doubtful and not line_ends and _inputs(second) != _inputs(reading):
                note = f"the labels are read {usual.description}, not {other.description}"
                reading.notes.append((note, edge))
    return reading


def _differ(label: str, first: Notation, second: Notation) -> bool:
    """Whether the two notations cut `label` into different numbers of steps or of lines."""
    counts = {(len(way.steps(label)), len(way.lines(label))) for way in (first, second)}
    return len(counts) > 1


def _inputs(reading: Reading) -> set[str]:
    return {step.input for step in reading.transitions}


def _reading(
    edges: Sequence[Edge],
    notation: Notation,
    outputs: dict[str, str] | None,
    limits: Limits,
    *,
    literal: bool = False,
) -> Reading:
    """`outputs` are those of the states, for a Moore machine."""
    steps: list[tuple[Edge, Step]] = []
    for edge in edges:
        label = edge.label
        if outputs is None:
            found = notation.steps(label)
        else:
            found = [(name.strip(), outputs[edge.target]) for name in notation.lines(label)]
        if not found:
            raise dot_transitions.unreadable(edge)
        steps += ((edge, step) for step in found)
        check_transitions(len(steps), limits, edge.at)
    notes: list[Note] = []
    transitions = dot_transitions.cut_at_slashes(steps, notes, literal=literal)
    if not literal:
        transitions = dot_transitions.split_inputs(transitions, notes, limits)
        transitions = dot_transitions.expand_wildcards(transitions, notes, limits)
    name_of = cache(notation.name)
    for text, edge in {text: step.edge for step in transitions for text in step[1:]}.items():
        if notation is not AALPY and NO_CHARACTER.search(text):
            raise Misread("an entity &#…; in this label is no character", edge.at)
    return Reading([Transition(e, name_of(a), name_of(b)) for e, a, b in transitions], notes)


def _state_outputs(
    graph: Graph, edges: list[Edge], *, by_aalpy: bool
) -> tuple[dict[str, str] | None, bool]:
    """The outputs of a Moore machine, and whether each is just as AALpy or LearnLib writes it.

    A step of such a machine gives the output of the state that it enters.
    """
    outputs, all_exact = {}, True
    output_in = cache(partial(_state_output, by_aalpy=by_aalpy))
    for state in dict.fromkeys(edge.target for edge in edges):
        attributes = graph.nodes[state]
        record = attributes.get("shape") in ("record", "Mrecord")
        if (found := output_in(attributes.get("label", ""), record)) is None:
            return None, False
        outputs[state], exact = found
        all_exact &= exact
    return outputs, all_exact


def _state_output(label: str, record: bool, *, by_aalpy: bool) -> tuple[str, bool] | None:
    """AALpy labels a state with the record `s0|out`, and LearnLib with `0 / out`."""
    if isinstance(label, Html):
        label = " ".join(GRAPHVIZ.lines(label))
    if (record or "/" not in label) and (fields := _RECORD.fullmatch(label)):
        return fields[1] or fields[2] or "", by_aalpy and record
    if slash := re.search(PADDED_SLASH, label):
        return label[slash.end() :], True
    return (label.partition("/")[2], False) if "/" in label else None


def _has_output(edge: Edge) -> bool:
    steps = GRAPHVIZ.steps(edge.label)
    return any(not isinstance(step, str) or "/" in step for step in steps)
