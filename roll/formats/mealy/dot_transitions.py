"""The input and the output of each step of a graph, where labels can be read in several ways.

`a/b/c` may be cut at either slash, `a | b` may be one input or two, and `Other` may be an input
or stand for the rest. One label cannot tell, but the whole graph mostly can: a learned machine
has exactly one transition for each state and input. So a label is read literally where that gives
all states the same inputs, and otherwise in the way that does. Each such choice leaves a note.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from roll.base.budget import checkpoint
from roll.base.limits import Limits
from roll.formats.mealy.dot_labels import PADDED_SLASH, Step, is_padded, separators, split
from roll.formats.mealy.dot_syntax import Edge, check_transitions
from roll.words.expression import Misread, shown

_MOST_CUTS = 16
"""The slashes of a label that are tried. No input has more, and trying all takes quadratic time."""
_BAR = r"\s\|\s"
_WEAK_SEPARATORS = (r"\|", ",", r"\n", ";")
"""These join inputs in some files, but are part of a name in many more."""
_WILDCARDS = ("other", "others", "otherwise", "else", "*")


class Transition(NamedTuple):
    edge: Edge
    input: str
    output: str


Note = tuple[str, Edge]
"""What to tell the user of a choice, and the first edge that it concerns."""


def inputs_by_state(transitions: Iterable[Transition]) -> dict[str, set[str]]:
    inputs: dict[str, set[str]] = {}
    for edge, name, _ in transitions:
        inputs.setdefault(edge.source, set()).add(name)
    return inputs


def is_complete(transitions: Sequence[Transition]) -> bool:
    """Whether all states with a transition have the same inputs."""
    return len(_common_inputs(transitions)) == len({step.input for step in transitions})


def is_deterministic(transitions: Iterable[Transition]) -> bool:
    moves = {(edge.source, name, output, edge.target) for edge, name, output in transitions}
    return len(moves) == len({move[:2] for move in moves})


def _common_inputs(transitions: Iterable[Transition]) -> set[str]:
    rows = inputs_by_state(transitions).values()
    return set.intersection(*rows) if rows else set()


def cut_at_slashes(
    steps: Sequence[tuple[Edge, Step]], notes: list[Note], *, literal: bool = False
) -> list[Transition]:
    """Cuts each step behind an input that every state has once, and else at its first slash."""
    # Where every step has it, the padded slash is the separator, and names may hold bare ones.
    padded = not literal and all(is_padded(step) for _, step in steps if isinstance(step, str))
    cuts_of = cache(lambda step: _cuts(step, padded=padded, literal=literal))
    several = any(len(cuts_of(step)) > 1 for _, step in steps)
    common = _common_prefixes([(edge, cuts_of(step)) for edge, step in steps]) if several else set()
    transitions, doubtful = [], []
    for edge, step in steps:
        checkpoint()
        if not (cuts := cuts_of(step)):
            raise unreadable(edge)
        fitting = [cut for cut in cuts if cut[0] in common]
        # In `GET /a/b/200` the first slash begins a path, which is most likely the input's.
        path = not padded and len(cuts) > 1 and re.match(r"(?:[^/]*\s)?/\S", str(step))
        chosen = (fitting or cuts)[-1 if path else 0]
        transitions.append(Transition(edge, *chosen))
        # Outputs often hold a padded slash, as in `Alert / Closed`, and inputs hardly ever.
        if chosen != cuts[0] or (not padded and len(fitting or cuts) > 1):
            doubtful.append(transitions[-1])
    if doubtful:
        edge, name, output = doubtful[0]
        note = (
            f"a label has several slashes, and is read as the input {shown(name)} with the output "
            f'{shown(output)}; to choose, write the separator as " / " in every label'
        )
        notes.append((note, edge))
    return transitions


def unreadable(edge: Edge) -> Misread:
    moore = 'or for a Moore machine a label "state / output" on each state'
    return Misread(f'expected a label "input/output", not {edge.label[:60]!r}; {moore}', edge.at)


def _cuts(step: Step, *, padded: bool, literal: bool) -> list[tuple[str, str]]:
    """The pairs of an input and an output that `step` may be."""
    if not isinstance(step, str):
        return [step] if step[0].strip() else []
    slash = PADDED_SLASH if padded else "/"
    outside = [] if literal else list(islice(separators(step, slash), _MOST_CUTS))
    places = [found.start() for found in outside or islice(re.finditer(slash, step), 1)]
    return [(step[:at].strip(), step[at + 1 :].strip()) for at in places if step[:at].strip()]


def _common_prefixes(steps: Sequence[tuple[Edge, list[tuple[str, str]]]]) -> set[str]:
    """The possible inputs for which each state has exactly one transition."""
    moves = {(edge.source, name, out, edge.target) for edge, cuts in steps for name, out in cuts}
    transitions = Counter(move[:2] for move in moves)
    states_with_one = Counter(name for (_, name), count in transitions.items() if count == 1)
    states = len({edge.source for edge, _ in steps})
    return {name for name, count in states_with_one.items() if count == states}


def split_inputs(
    transitions: list[Transition], notes: list[Note], limits: Limits
) -> list[Transition]:
    """A transition for each input of `a | b`, `a, b` and the like, unless that is one name."""
    names, common = dict.fromkeys(step.input for step in transitions), _common_inputs(transitions)
    barred = {name: parts for name in names if len(parts := split(name, _BAR)) > 1 and all(parts)}
    if barred.keys() - common:
        return _with_parts(transitions, barred, notes, limits)
    if barred:
        edge, name, _ = next(step for step in transitions if step.input in barred)
        notes.append((f"{shown(name)} is read as one input, since every state has it", edge))
    for separator in _WEAK_SEPARATORS:
        pieces = {name: split(name, separator) for name in names if name not in common}
        if joined := {name: parts for name, parts in pieces.items() if parts[1:] and all(parts)}:
            trial_notes: list[Note] = []
            trial = _with_parts(transitions, joined, trial_notes, limits)
            known = all(step.input in names for step in trial)
            if is_deterministic(trial) and (known or is_complete(trial)):
                notes += trial_notes
                return trial
    return transitions


def _with_parts(
    transitions: list[Transition], parts: dict[str, list[str]], notes: list[Note], limits: Limits
) -> list[Transition]:
    edge, name, _ = next(step for step in transitions if step.input in parts)
    check_transitions(sum(len(parts.get(step.input, ())) for step in transitions), limits, edge.at)
    notes.append((f"{shown(name)} is read as {len(parts[name])} inputs", edge))
    return [
        step._replace(input=part)
        for step in transitions
        for part in parts.get(step.input, [step.input])
    ]


def expand_wildcards(
    transitions: list[Transition], notes: list[Note], limits: Limits
) -> list[Transition]:
    """`Other` stands for the inputs that its state lacks, as in the models of DTLS-Fuzzer.

    If one such state lacks none, there must be inputs that the file never names, or `Other` is
    itself one. Either way it then remains an input too.
    """
    rows = inputs_by_state(transitions)
    names = dict.fromkeys(step.input for step in transitions)
    common = _common_inputs(transitions)
    candidates = [name for name in names if name.lower() in _WILDCARDS]
    if not candidates or len(common) == len(names):
        return transitions
    wildcard = min(candidates, key=lambda name: _WILDCARDS.index(name.lower()))
    defaults = [step for step in transitions if step.input == wildcard]
    lacking = [len(names) - len(rows[step.edge.source]) for step in defaults]
    if not any(lacking):
        return transitions
    check_transitions(sum(lacking), limits, defaults[0].edge.at)
    note = f"{shown(wildcard)} is read as all the inputs for which its state has no other edge"
    if all(lacking):
        transitions = [step for step in transitions if step.input != wildcard]
        note += "; an input that the file never names is left out" * (wildcard in common)
    notes.append((note, defaults[0].edge))
    return transitions + [
        step._replace(input=name)
        for step in defaults
        for name in names
        if name not in rows[step.edge.source]
    ]
