"""Büchi and parity automata as HOA, with labels on edges."""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from roll.automata import NBA
from roll.automata.artifact import style_of
from roll.automata.dpa import DPA, Row
from roll.automata.nba import edges_of
from roll.base.bitset import members
from roll.formats.labelled import cubes_of
from roll.words import Alphabet, labels, naming
from roll.words.cover import sum_text
from roll.words.letters import label_of
from roll.words.spelling import quoted

_SIGNS = ("&", " | ", "t", "f")
_BLOCK = 40
"""Negations in one alias. Near the square root of a wide alphabet, which makes the text least."""
_NO_LETTER = 0
"""The mask that stands for the valuations which are none of the named letters."""


class _Acceptance(NamedTuple):
    name: str
    condition: str
    sets: Mapping[int, list[int]]
    """The acceptance sets of each priority that is in some."""


def write(automaton: NBA | DPA, remark: str, rabin: bool = False) -> str:
    alphabet, style, parity = automaton.alphabet, style_of(automaton), isinstance(automaton, DPA)
    initial, rows, own = _graph(automaton)
    on_edges = automaton.acceptance == "edges" if isinstance(automaton, DPA) else style.on_edges
    complete = parity or style.complete
    if complete and naming.as_formulas(alphabet) is None:
        _add_sink(rows, own)
    used = [priority for row in rows for _, _, priority in row]
    priorities = range(min(used), max(used) + 1) if parity else range(2)
    acceptance = _Acceptance("Buchi", "1 Inf(0)", {0: [0]})
    if rabin or parity:
        acceptance = _rabin(priorities) if rabin else _parity(priorities, on_edges)
    marks = {key: f" {{{' '.join(map(str, sets))}}}" for key, sets in acceptance.sets.items()}
    propositions = naming.propositions_of(alphabet)
    aliases, spelled = _labels(alphabet, list(dict.fromkeys(e[0] for row in rows for e in row)))
    lines = ["HOA: v1", *[f"name: {quoted(remark)}"] * bool(remark), f"States: {len(rows)}"]
    lines += [f"Start: {state}" for state in initial]
    lines += [" ".join([f"AP: {len(propositions)}", *map(quoted, propositions)]), *aliases]
    if style.controllable is not None:
        numbers = (str(at) for at, name in enumerate(propositions) if name in style.controllable)
        lines.append(" ".join(["controllable-AP:", *numbers]))
    lines += [f"acc-name: {acceptance.name}", f"Acceptance: {acceptance.condition}"]
    properties = {
        "trans-acc" if on_edges else "state-acc": True,
        "colored": parity and all(len(acceptance.sets.get(key, ())) == 1 for key in priorities),
        "complete": complete,
        "deterministic": isinstance(automaton, DPA) or (automaton.is_deterministic and initial),
    }
    lines += ["properties: trans-labels explicit-labels", "--BODY--"]
    lines[-2] += "".join(f" {name}" for name, holds in properties.items() if holds)
    for state, row in enumerate(rows):
        lines.append(f"State: {state}" + marks.get(own[state], "") * (not on_edges))
        for mask, target, priority in sorted(row, key=lambda edge: edge[1:]):
            lines.append(f"[{spelled[mask]}] {target}" + marks.get(priority, "") * on_edges)
    return "\n".join([*lines, "--END--", ""])


def write_rabin(automaton: NBA | DPA, remark: str) -> str:
    return write(automaton, remark, rabin=True)


def _graph(automaton: NBA | DPA) -> tuple[tuple[int, ...], list[Row], list[int]]:
    """The initial states, the edges, and each state's priority, which is 0 where Büchi accepts."""
    if isinstance(automaton, DPA):
        return (0,), list(automaton.edges), [row[0][2] for row in automaton.edges]
    own = [int(state not in automaton.accepting) for state in range(automaton.states)]
    rows = zip(edges_of(automaton), own, strict=True)
    return automaton.initial, [[(m, to, at) for to, m in row.items()] for row, at in rows], own


def _add_sink(rows: list[Row], own: list[int]) -> None:
    """Lead the valuations that are no letter to a rejecting sink, a new one if there is none."""
    sinks = (q for q, row in enumerate(rows) if all(e[1] == q and e[2] % 2 for e in row))
    if (sink := next(sinks, len(rows))) == len(rows):
        own.append(min(own) | 1)
        everything = 0
        for letters, _, _ in rows[0]:
            everything |= letters
        rows.append([(everything, sink, own[sink])])
    rows[:] = [[*row, (_NO_LETTER, sink, at)] for row, at in zip(rows, own, strict=True)]


def _parity(priorities: range, on_edges: bool) -> _Acceptance:
    """A set for each priority, from 0 on.

    On states a last, rejecting priority beyond the second gets none. That means the same, and
    keeps the condition of one Rabin pair a sum of products, which Storm needs on an MDP.
    """
    if not on_edges and len(priorities) > 2 and priorities[-1] % 2:
        priorities = priorities[:-1]
    sets = {priority: [index] for index, priority in enumerate(priorities)}
    condition = ""
    for priority in reversed(priorities):
        atom, operator = ("Fin", "&") if priority % 2 else ("Inf", "|")
        rest = f"({condition})" if " " in condition else condition
        condition = f"{atom}({sets[priority][0]})" + f" {operator} {rest}" * bool(rest)
    name = f"parity min {'odd' if priorities[0] % 2 else 'even'} {len(sets)}"
    return _Acceptance(name, f"{len(sets)} {condition}", sets)


def _rabin(priorities: range) -> _Acceptance:
    """A pair for each even priority: it comes infinitely often, and no lesser one does."""
    evens = [priority for priority in priorities if priority % 2 == 0] or [priorities.stop]
    sets = {
        priority: [2 * at + (priority == even) for at, even in enumerate(evens) if priority <= even]
        for priority in range(priorities.start, evens[-1] + 1)
    }
    pairs = " | ".join(f"(Fin({2 * at}) & Inf({2 * at + 1}))" for at in range(len(evens)))
    return _Acceptance(f"Rabin {len(evens)}", f"{2 * len(evens)} {pairs}", sets)


def _labels(alphabet: Alphabet, masks: list[int]) -> tuple[list[str], dict[int, str]]:
    """The `Alias:` lines, and the label of each of `masks`."""
    formulas = naming.as_formulas(alphabet)
    if formulas is None:
        spelled = {mask: " | ".join(f"@{i}" for i in members(mask)) for mask in masks}
        aliases = _one_hot(len(alphabet))
        if _NO_LETTER in spelled:
            spelled[_NO_LETTER] = "@other"
            aliases.append(f"Alias: @other {_not_one_hot(len(alphabet))}")
        return aliases, spelled
    try:
        return [], {mask: sum_text(cubes_of(alphabet, mask), str, _SIGNS) for mask in masks}
    except OverflowError:
        # A label such as a long exclusive or has no short sum: spell out its BDD.
        nodes, roots = labels.dump(label_of(formulas, mask) for mask in masks)
    aliases = ["Alias: @0 f", "Alias: @1 t"]
    for number, (index, high, low) in enumerate(nodes, 2):
        aliases.append(f"Alias: @{number} {index}&@{high} | !{index}&@{low}")
    return aliases, {mask: f"@{root}" for mask, root in zip(masks, roots, strict=True)}


def _one_hot(width: int) -> list[str]:
    """The alias @i for "i alone is true". Blocks of negations keep a wide alphabet short."""
    blocks = [range(start, min(start + _BLOCK, width)) for start in range(0, width, _BLOCK)]
    names = [f"@none{number}" for number in range(len(blocks))]
    aliases = {}
    if len(blocks) > 1:
        aliases = {names[at]: [f"!{i}" for i in block] for at, block in enumerate(blocks)}
    for at, block in enumerate(blocks):
        for letter in block:
            literals = ["!" * (i != letter) + str(i) for i in block]
            aliases[f"@{letter}"] = [*names[:at], *literals, *names[at + 1 :]]
    return [f"Alias: {name} {'&'.join(parts)}" for name, parts in aliases.items()]


def _not_one_hot(width: int) -> str:
    """As a sum of products, the only kind of label that PRISM reads, while that is short."""
    if width > _BLOCK:
        return "&".join(f"!@{letter}" for letter in range(width))
    pairs = (f"{one}&{other}" for one, other in combinations(range(width), 2))
    return " | ".join(["&".join(f"!{letter}" for letter in range(width)), *pairs])
