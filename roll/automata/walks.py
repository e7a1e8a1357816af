"""Random tests for a Mealy machine, after the randomised Wp-method.

A wrong hypothesis has a transition that leads to another state than it should. So each test takes
one transition, and then tries to tell its target from other states: with one input, a random walk,
an experiment of the learner, and a few more inputs. The transitions take turns, and those with a
rare output come more often, since they lead to the parts of a system that are least explored.
"""

from collections import Counter
from collections.abc import Sequence
from heapq import heappush, heapreplace
from math import ceil
from random import Random

from roll.automata.machine import Machine, states_of
from roll.words import Word

_WALK_LENGTHS = (0, 1, 2, 3, 4, 6, 9, 14)
"""Mostly short, as most states are told apart within a few steps."""
_LONGEST_DRAIN = 30
"""Repeats of one input that keeps leading to new states."""
_CYCLE = 3
"""Of so many tests of a transition, all but one go on with the next input in turn."""
_REPEAT_ODDS = 8
"""One in so many of the others repeats a short word for long, which costs many steps."""
_FURTHER_INPUTS = (0, 0, 1, 2)
"""The inputs after the tested one in such a repeated word: few, as most counters need only one."""
_MOST_LAST_INPUTS = 3
_TRIES_TO_LEAD_ON = 3
"""For each step of a walk. More would never test the transitions that stay."""
_SLOWDOWN = 16
"""A transition that has had its quota comes so many times less often."""


class Walks:
    """Each transition is `owed` enough tests to be followed by each input, times `effort`."""

    def __init__(self, machine: Machine, inputs: int, seed: int, effort: float = 1) -> None:
        self._machine, self._inputs = machine, inputs
        self._random = Random(f"walks {seed}").random
        self._quota = ceil(inputs * effort * _CYCLE / (_CYCLE - 1))
        self._queue: list[tuple[float, int, int, int, int]] = []
        self._outputs: Counter[str] = Counter()
        self._exits: dict[int, int] = {}
        self.owed = 0

    def enter(self, state: int, letter: int) -> None:
        output = self._machine[state][letter][0]
        self._outputs[output] += 1
        self.owed += self._quota
        due = self._random() * self._outputs[output]
        heappush(self._queue, (due, 0, state, letter, self._below(self._inputs)))

    def next(self, longest: int, experiments: Sequence[Word] = ()) -> tuple[int, Word]:
        """A state and the inputs to try there. A word is repeated for at most `longest` steps.

        What told other states apart often does so again, the latest `experiments` above all.
        """
        below, machine = self._below, self._machine
        if not self._queue:
            return 0, (below(self._inputs),)
        due, count, source, letter, offset = self._queue[0]
        output, target = machine[source][letter]
        self.owed -= count < self._quota
        gap = self._outputs[output]
        due += gap if count < self._quota else min(gap * _SLOWDOWN, len(self._queue))
        heapreplace(self._queue, (due, count + 1, source, letter, offset))
        word = [letter]
        if count % _CYCLE:
            word += self._settling(target, (offset + count - count // _CYCLE) % self._inputs)
        elif not below(_REPEAT_ODDS):
            # Counters, timers and queues show themselves only after many equal inputs.
            word += self._walk(target, _FURTHER_INPUTS[below(len(_FURTHER_INPUTS))])
            most_repeats = max(longest // len(word), 2)
            word *= int(most_repeats ** self._random()) + 1  # each order of magnitude is as likely
        states = states_of(machine, word, source)
        if len(states) > len(word):
            word += self._walk(states[-1], _WALK_LENGTHS[below(len(_WALK_LENGTHS))])
        if experiments and below(2):
            age = int(len(experiments) * self._random() ** 2)
            word += experiments[-1 - age][:longest]
        word += (below(self._inputs) for _ in range(1 + below(_MOST_LAST_INPUTS)))
        return source, tuple(word)

    def _below(self, bound: int) -> int:
        return int(self._random() * bound)

    def _settling(self, state: int, letter: int) -> list[int]:
        """`letter`, for as long as it leads to new states: a clock tick drains pending work."""
        seen: set[int] = set()
        while state not in seen and len(seen) < _LONGEST_DRAIN:
            seen.add(state)
            state = self._machine[state].get(letter, ("", state))[1]
        return [letter] * len(seen)

    def _walk(self, state: int, length: int) -> list[int]:
        """Prefers inputs that lead on, and not into a state that nothing leaves."""
        word: list[int] = []
        while len(word) < length and (row := self._machine[state]):
            letters = list(row)
            for _ in range(_TRIES_TO_LEAD_ON):
                letter = letters[int(self._random() * len(letters))]
                if (target := row[letter][1]) != state and not self._is_sink(target):
                    break
            else:
                if state and self._is_sink(state):
                    length = min(length, len(word) + 2)
            word.append(letter)
            state = target
        return word

    def _is_sink(self, state: int) -> bool:
        row = self._machine[state]
        if (known := self._exits.get(state)) is not None and row[known][1] != state:
            return False
        for letter, (_, target) in row.items():
            if target != state:
                self._exits[state] = letter
                return False
        return True
