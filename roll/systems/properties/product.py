"""The runs of a Mealy machine that an automaton on steps accepts or gives up on."""

from collections.abc import Iterator
from functools import cache

from roll.automata.machine import Machine
from roll.automata.nba import of_edges
from roll.automata.paths import Edges
from roll.base.bitset import members
from roll.base.budget import checkpoint
from roll.systems.properties.step_automaton import TraceAutomaton
from roll.words import Alphabet, Word


class Product:
    """`nba` accepts the inputs on which `machine` has a trace that `automaton` accepts.

    Its states are the `pairs` of a state of each, in breadth-first order.
    """

    def __init__(self, machine: Machine, automaton: TraceAutomaton, inputs: Alphabet) -> None:
        self.machine, self.automaton = machine, automaton
        self.pairs = [(0, q) for q in members(automaton.initial)]
        self._moves: dict[int, dict[tuple[int, int], int]] = {}
        starts = range(len(self.pairs))
        numbers = dict(zip(self.pairs, starts, strict=True))
        listed = cache(members)
        edges: list[Edges] = []
        for state, q in self.pairs:
            checkpoint()
            row: Edges = {}
            for (letter, target), mask in self.moves(state).items():
                for following in listed(automaton.moves[letter][q]):
                    number = numbers.setdefault((target, following), len(numbers))
                    if number == len(self.pairs):
                        self.pairs.append((target, following))
                    row[number] = row.get(number, 0) | mask
            edges.append(row)
        final = (n for n, (_, q) in enumerate(self.pairs) if automaton.accepting >> q & 1)
        self.nba = of_edges(inputs, edges, starts, final)

    def moves(self, state: int) -> dict[tuple[int, int], int]:
        """The mask of the inputs for each letter of the automaton and target in the machine."""
        found = self._moves.get(state)
        if found is None:
            found = self._moves[state] = {}
            for input, (output, target) in self.machine[state].items():
                key = self.automaton.letter(input, output), target
                found[key] = found.get(key, 0) | 1 << input
        return found


def bad_prefixes(machine: Machine, good: TraceAutomaton, allowed: TraceAutomaton) -> Iterator[Word]:
    """Shortest first, inputs after which `allowed` can accept the trace and `good` cannot."""
    start = 0, good.initial, allowed.initial
    parents: dict[tuple[int, int, int], tuple[tuple[int, int, int], int] | None] = {start: None}
    order = [start]
    for node in order:
        checkpoint()
        state, property_states, allowed_states = node
        if not property_states:
            word, link = [], parents[node]
            while link is not None:
                word.append(link[1])
                link = parents[link[0]]
            yield tuple(reversed(word))
            continue
        for input, (output, target) in machine[state].items():
            following = (
                target,
                good.after(property_states, good.letter(input, output)),
                allowed.after(allowed_states, allowed.letter(input, output)),
            )
            if following[2] and following not in parents:
                parents[following] = node, input
                order.append(following)


def subsets(
    machine: Machine, automaton: TraceAutomaton
) -> tuple[list[tuple[int, int]], list[Edges]]:
    """The deterministic product: states of `machine` with non-empty sets of states."""
    pairs = [(0, automaton.initial)]
    numbers, edges = {pairs[0]: 0}, list[Edges]()
    for state, states in pairs:
        checkpoint()
        edges.append({})
        for input, (output, target) in machine[state].items():
            if following := automaton.after(states, automaton.letter(input, output)):
                number = numbers.setdefault((target, following), len(pairs))
                if number == len(pairs):
                    pairs.append((target, following))
                edges[-1][number] = edges[-1].get(number, 0) | 1 << input
    return pairs, edges
