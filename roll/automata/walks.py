"""Random tests for a Mealy machine, after the randomised Wp-method.

A wrong hypothesis has a transition that leads to another state than it should. In a protocol that
is often an input that seems to do nothing, and yet changes an answer some steps later. So each test
takes one transition, walks on, and ends with an experiment of the learner or with a rare output.

Most inputs of a protocol end the session, so a uniform walk would spend its steps in a sink. This
one chooses among the distinct moves of a state, avoids sinks, and heads for the states that it has
seen least.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import heappush, heapreplace
from math import sqrt
from random import Random
from typing import NamedTuple, TypeVar

from roll.automata.machine import Machine, states_of
from roll.words import Word

_STOP_CHANCE = 0.1
"""The chance that a walk ends after a step. Hidden states mostly show within a few."""
_STAY_CHANCE = 0.5
"""The chance that a walk takes an input that seems not to leave the state."""
_EXPERIMENT_CHANCE = 0.3
"""The chance that a test ends with an experiment. Those alone would find nothing of a new kind."""
_REPEAT_CHANCE = 0.04
"""The chance that a test repeats a short word for long, which costs many steps."""

_Item = TypeVar("_Item")


class _Moves(NamedTuple):
    """The inputs of a state. Those with the same output and target are one move."""

    all: list[list[int]]
    onward: list[tuple[int, list[int]]]
    """The moves to other states that are no sinks, each with its target."""
    loops: list[int]


class Walks:
    def __init__(self, machine: Machine, inputs: int, seed: int) -> None:
        self._machine, self._inputs = machine, range(inputs)
        self._random = Random(f"walks {seed}").random
        self._queue: list[tuple[float, int, int]] = []
        self._outputs: Counter[str] = Counter()
        self._visits: Counter[int] = Counter()
        self._moves: dict[int, _Moves] = {}

    def enter(self, state: int, letter: int) -> None:
        """Let a transition take turns. Those with a rare output come more often."""
        self._outputs[output := self._machine[state][letter][0]] += 1
        heappush(self._queue, (self._random() * sqrt(self._outputs[output]), state, letter))

    def refresh(self) -> None:
        """Call this when the machine has changed."""
        self._moves.clear()

    def next(self, longest: int, experiments: Sequence[Word] = ()) -> tuple[int, Word]:
        """A state and the inputs to try there. A word is repeated for at most `longest` steps.

        What told other states apart often does so again, the latest `experiments` above all.
        """
        random, machine = self._random, self._machine
        if not self._queue:
            return 0, (self._any(self._inputs),)
        due, source, letter = self._queue[0]
        output = machine[source][letter][0]
        heapreplace(self._queue, (due + sqrt(self._outputs[output]), source, letter))
        word = [letter]
        if random() < _REPEAT_CHANCE:  # counters and timers show only after many equal inputs
            while random() < 1 / 2:
                word.append(self._any(self._inputs))
            word *= int(max(longest // len(word), 2) ** random()) + 1  # of any order of magnitude
        state = self._walk(states_of(machine, word, source)[-1], word)
        if experiments and random() < _EXPERIMENT_CHANCE:
            word += experiments[-1 - int(len(experiments) * random() ** 2)][:longest]
        elif moves := self._moves_of(state).all:
            two = self._any(self._any(moves)), self._any(self._any(moves))
            word.append(min(two, key=lambda last: self._outputs[machine[state][last][0]]))
        word.append(self._any(self._inputs))
        return source, tuple(word)

    def _any(self, items: Sequence[_Item]) -> _Item:
        return items[int(self._random() * len(items))]

    def _walk(self, state: int, word: list[int]) -> int:
        """Append a walk from `state` to `word`, and return the state at its end."""
        random, visits = self._random, self._visits
        while (moves := self._moves_of(state)).onward and random() >= _STOP_CHANCE:
            visits[state] += 1
            letters = moves.loops
            if not letters or random() >= _STAY_CHANCE:
                one, other = self._any(moves.onward), self._any(moves.onward)
                state, letters = other if visits[other[0]] < visits[one[0]] else one
            word.append(self._any(letters))
        return state

    def _moves_of(self, state: int) -> _Moves:
        if state not in self._moves:
            row, groups = self._machine[state], defaultdict(list)
            for letter, move in row.items():
                groups[move].append(letter)
            self._moves[state] = _Moves(
                list(groups.values()),
                [
                    (to, each)
                    for (_, to), each in groups.items()
                    if to != state and self._leads_on(to)
                ],
                [letter for letter, (_, to) in row.items() if to == state],
            )
        return self._moves[state]

    def _leads_on(self, state: int) -> bool:
        return any(target != state for _, target in self._machine[state].values())
