"""The runs of the examples in a deterministic automaton that still lacks transitions.

State merging must know whether some acceptance condition still fits the sample. One does unless a
positive and a negative example come to the same state with the same suffix, or no priorities fit
the loops that the runs have closed [BL21]. Runs only grow as transitions are added, so a trial
moves only those that wait for its transition.

Runs that come to one state with one suffix become one. That their verdicts agreed is evidence for
the transitions that led them there, so the fewer runs still wait, the likelier is the automaton.
"""

from collections.abc import Mapping
from copy import copy
from heapq import heappop, heappush
from typing import NamedTuple, Self

from roll.base.budget import checkpoint
from roll.inferrers.priorities import Loops, levels
from roll.words import Lasso, Word

Waiting = dict[int, bool]
"""The numbers of suffixes that are still to be read, each with the membership of its example."""
Transition = tuple[int, int]
"""A state and a letter."""
_LOOPS_A_STEP = 4
"""Priorities are found for so many loops in the time of one step of a run."""


class NumberedSuffixes:
    """All suffixes of canonical `examples`, numbered so that equal words have one number.

    Each has a `first` letter and the number of its `rest`. `whole` holds the examples themselves.
    One suffix of each cycle is in `cycles`, so that a run can tell when it has gone round.
    """

    def __init__(self, examples: Mapping[Lasso, bool]) -> None:
        self.first: list[int] = []
        self.rest: list[int] = []
        self.whole: Waiting = {}
        cycles: dict[Word, int] = {}
        known: dict[tuple[int, int], int] = {}
        for (prefix, period), member in examples.items():
            checkpoint()
            least, size = min(period), len(period)
            starts = (at for at, letter in enumerate(period) if letter == least)
            turn = min(starts, key=lambda at: period[at:] + period[:at])
            start = cycles.setdefault(cycle := period[turn:] + period[:turn], len(self.first))
            if start == len(self.first):
                self.first += cycle
                self.rest += [*range(start + 1, start + size), start]
            suffix = start + -turn % size
            for letter in reversed(prefix):
                rest, suffix = suffix, known.setdefault((letter, suffix), len(self.first))
                if suffix == len(self.first):
                    self.first.append(letter)
                    self.rest.append(rest)
            self.whole[suffix] = member
        self.cycles = set(cycles.values())


class Extension(NamedTuple):
    """What a new transition brings: the runs that then wait elsewhere, and new loops."""

    transition: Transition
    target: int
    waiting: dict[Transition, Waiting]
    loops: Loops
    unexplained: int


class PartialRuns:
    """Each run has closed a loop, or waits for a transition, or has joined another run.

    The loops must fit a Büchi condition on transitions, or with `parity` a parity condition.
    """

    def __init__(self, suffixes: NumberedSuffixes, *, parity: bool) -> None:
        self._suffixes, self._parity = suffixes, parity
        self.states, self.steps = 1, 0
        self.edges: dict[Transition, tuple[int, int]] = {}
        """The target of each transition, and the bit that stands for it in a loop."""
        self.loops: Loops = {}
        self.unexplained = len(suffixes.whole)
        """The number of waiting runs. It falls when two join, or one closes a loop."""
        self.waiting: dict[Transition, Waiting] = {}
        """The runs that wait for each missing transition. Copies share them, so none is changed."""
        for suffix, member in suffixes.whole.items():
            self.waiting.setdefault((0, suffixes.first[suffix]), {})[suffix] = member
        self._queue = sorted((-len(runs), transition) for transition, runs in self.waiting.items())

    def copy(self) -> Self:
        twin = copy(self)
        for name in ("edges", "loops", "waiting", "_queue"):
            setattr(twin, name, copy(getattr(self, name)))
        return twin

    def busiest(self) -> Transition:
        """The missing transition for which most runs wait."""
        while self._queue[0][1] in self.edges:
            heappop(self._queue)
        return self._queue[0][1]

    def trial(self, transition: Transition, target: int) -> Extension | None:
        """What `transition` to `target` would bring, or None if no condition would fit then.

        The `target` after the last state is a new one, which always fits.
        """
        checkpoint()
        self.edges[transition] = target, 1 << len(self.edges)
        moved = self._advance(transition)
        del self.edges[transition]
        if moved is None:
            return None
        waiting, loops = moved
        if loops:
            self.steps += len(self.loops) // _LOOPS_A_STEP
            found = levels(self.loops | loops)
            if found is None or (len(found) > 1 and not self._parity):
                return None
        change = sum(map(len, waiting.values())) - len(self.waiting[transition])
        return Extension(transition, target, waiting, loops, self.unexplained + change)

    def extend(self, extension: Extension) -> Self:
        self.edges[extension.transition] = extension.target, 1 << len(self.edges)
        self.states = max(self.states, extension.target + 1)
        self.loops |= extension.loops
        self.unexplained = extension.unexplained
        del self.waiting[extension.transition]
        for transition, runs in extension.waiting.items():
            runs = self.waiting[transition] = self.waiting.get(transition, {}) | runs
            heappush(self._queue, (-len(runs), transition))
        return self

    def _advance(self, transition: Transition) -> tuple[dict[Transition, Waiting], Loops] | None:
        """Go on with the runs that wait for `transition`. None if two of different kinds join."""
        first, rest, cycles = self._suffixes.first, self._suffixes.rest, self._suffixes.cycles
        waiting: dict[Transition, Waiting] = {}
        loops: Loops = {}
        for suffix, member in self.waiting[transition].items():
            state, path = transition[0], list[int]()
            turns: dict[int, int] = {}
            while edge := self.edges.get(here := (state, first[suffix])):
                if suffix in cycles and turns.setdefault(state, len(path)) < len(path):
                    loop = sum(set(path[turns[state] :]))
                    if (other := self.loops.get(loop)) is None:
                        other = loops.setdefault(loop, member)
                    break
                path.append(edge[1])
                state, suffix = edge[0], rest[suffix]
            else:
                if (other := self.waiting.get(here, {}).get(suffix)) is None:
                    other = waiting.setdefault(here, {}).setdefault(suffix, member)
            self.steps += len(path) + 2
            if other != member:
                return None
        return waiting, loops
