"""Deterministic graphs with priorities on their edges, which may be parts of an automaton."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

from roll.automata.dpa import Row, Rows, letters_by, successors
from roll.automata.simulation_quotient import bisimilar


def joined(edges: Iterable[tuple[int, int, int]]) -> Row:
    """One edge for all that have the same target and priority."""
    masks: dict[tuple[int, int], int] = {}
    for letters, target, priority in edges:
        masks[target, priority] = masks.get((target, priority), 0) | letters
    return [(letters, *key) for key, letters in masks.items() if letters]


def part(rows: Rows, states: Sequence[int], moved: Mapping[int, int] | None = None) -> Rows:
    """The graph on `states`, in that order. The edges into a key of `moved` go to its value."""
    numbers = {state: number for number, state in enumerate(states)}
    numbers |= {old: numbers[new] for old, new in (moved or {}).items()}
    return [
        joined((letters, numbers[to], priority) for letters, to, priority in row if to in numbers)
        for row in map(rows.__getitem__, states)
    ]


def representatives(keys: Iterable[Hashable]) -> tuple[list[int], dict[int, int]]:
    """The first state with each key, and for each state that of its key: arguments for `part`."""
    first: dict[Hashable, int] = {}
    moved = {state: first.setdefault(key, state) for state, key in enumerate(keys)}
    return list(first.values()), moved


def alike(rows: Rows, keys: Sequence[Hashable]) -> list[int]:
    """A number for each state, the same for those with one key that give words one priority."""
    priorities = (frozenset(letters_by(row, 2).items()) for row in rows)
    return bisimilar(successors(rows), list(zip(keys, priorities, strict=True)))
