"""A Mealy or Moore machine out of a graph, as LearnLib, AALpy and the Automata Wiki write them."""

from collections.abc import Callable
from typing import NamedTuple

from roll.automata.graph import reachable
from roll.automata.machine import Machine, Row, successors
from roll.base.limits import Limits, refusal
from roll.formats.mealy.dot_dialects import read_labels
from roll.formats.mealy.dot_syntax import Edge, Graph, parse
from roll.formats.mealy.dot_transitions import Transition
from roll.words.expression import Misread, shown


class Parts(NamedTuple):
    inputs: tuple[str, ...]
    machine: Machine
    names: tuple[str, ...]


def read(text: str, source: str, limits: Limits, warn: Callable[[str], None]) -> Parts:
    """The reachable states, the initial one first."""
    try:
        graph = parse(text, limits)
        markers = _markers(graph)
        arrows = [edge for edge in graph.edges if edge.source in markers]
        edges = [e for e in graph.edges if e.source not in markers and not _is_layout(e)]
        if not edges:
            raise Misread('no transition; expected edges such as s0 -> s1 [label="in/out"]')
        if len(graph.nodes) > limits.states:
            raise Misread(refusal(limits, "states", "states"))
        for arrow in arrows:
            if arrow.target != arrows[0].target:
                raise Misread("a second initial state; a system has one", arrow.at)
        reading = read_labels(text, graph, edges, arrows, limits)
        inputs, rows = _rows(graph, reading.transitions, limits)
    except Misread as fault:
        raise fault.located(text, source) from None
    for note, edge in reading.notes:
        warn(str(Misread(note, edge.at).located(text, source)))
    if graph.strict and len({edge[:2] for edge in edges}) < len(edges):
        warn(f"{source}: all edges are read, though Graphviz merges parallel ones if it is strict")
    initial = arrows[0].target if arrows else _guess(graph, markers, source, warn)
    names = list(graph.nodes)
    order = reachable(successors(rows), [names.index(initial)])
    new = {old: number for number, old in enumerate(order)}
    machine = [{a: (out, new[to]) for a, (out, to) in sorted(rows[old].items())} for old in order]
    return Parts(inputs, machine, tuple(names[old] for old in order))


def _rows(
    graph: Graph, transitions: list[Transition], limits: Limits
) -> tuple[tuple[str, ...], list[Row]]:
    numbers = {name: number for number, name in enumerate(graph.nodes)}
    inputs: dict[str, int] = {}
    rows: list[Row] = [{} for _ in numbers]
    for edge, name, output in transitions:
        move, letter = (output, numbers[edge.target]), inputs.setdefault(name, len(inputs))
        if rows[numbers[edge.source]].setdefault(letter, move) != move:
            cause = f"the state {edge.source} has a second transition for {shown(name)}"
            raise Misread(cause + "; a system is deterministic", edge.at)
        if len(inputs) > limits.letters:
            raise Misread(refusal(limits, "letters", "inputs"), edge.at)
    return tuple(inputs), rows


def _is_layout(edge: Edge) -> bool:
    return not edge.label and edge.attributes.get("style", "").startswith("invis")


def _markers(graph: Graph) -> set[str]:
    """The invisible nodes, whose arrow points at the initial state."""
    states = {edge.target for edge in graph.edges}
    labelled = {edge.source for edge in graph.edges if edge.label}
    return {
        name
        for name, attributes in graph.nodes.items()
        if name not in states
        and (
            name.startswith("__start")
            or (
                name not in labelled
                and (
                    attributes.get("shape") in ("none", "point", "plain", "plaintext")
                    or attributes.get("style", "").startswith("invis")
                    or attributes.get("label") == ""
                )
            )
        )
    }


def _guess(graph: Graph, markers: set[str], source: str, warn: Callable[[str], None]) -> str:
    sources = {edge.source for edge in graph.edges} - markers
    states = [name for name in graph.nodes if name in sources]
    red = [name for name in states if graph.nodes[name].get("color") == "red"]
    name, why = (red[0], "the red one") if len(red) == 1 else (states[0], "the first in the file")
    warn(
        f"{source}: no arrow marks the initial state, so it is taken to be {name}, {why}; "
        "to choose, add the line __start0 -> STATE"
    )
    return name
