"""Finds every state of a system that shows its snapshots, and then puts them to the test.

A state is a snapshot with the context of the run. If equal snapshots always go on alike, trying
each input in each state gives the exact machine. Random walks then check that premise: a snapshot
that leaves something out shows when a long run goes astray.
"""

from collections.abc import Hashable, Iterator
from heapq import heappop, heappush

from roll.automata.machine import Machine, Row, predicted, states_of
from roll.automata.walks import Walks
from roll.config.check import PATIENCE, Check
from roll.systems.devices.answer import Answer
from roll.systems.devices.device import inputs_of
from roll.systems.devices.observations import Observations
from roll.systems.devices.records import Records
from roll.systems.devices.runner import Runner
from roll.systems.devices.snapshots import NoSnapshot
from roll.systems.properties.guard import Context
from roll.systems.reports.spelling import listed
from roll.words import Alphabet, Word

_LONG_RUN, _DETOUR = 100, 4
"""A run ends after `_LONG_RUN` steps plus `_DETOUR` times the depth of the nearest open state.

Otherwise an unbounded queue is filled for the whole search, and its snapshots take quadratic time
and memory. A fault is also easier to follow in a short run."""
_FEWEST_TESTS, _TESTS_A_TRANSITION = 2000, 2
"""The random steps that test the snapshots: at least, and for each transition. More are likelier to
show a snapshot that leaves something out, and delay every proof."""
_FIRST_PAUSE, _PAUSE_GROWTH = 64, 4
"""The search pauses when it has so many transitions, and each time that they grow by this factor.
Looking at the machine then takes a third more time than one look at the end."""
_STEPS_PER_STATE = 200
"""States that take more steps to reach are a long chain, as of a counter, whose search is
quadratic."""


class SnapshotSearch:
    """A snapshot cannot be restored, so one run goes on for as long as open states are near.

    All methods raise `NoSnapshot` when the snapshots are too many, or no good.
    """

    def __init__(self, observations: Observations, limit: int) -> None:
        self._observations, self._limit, self._runner = observations, limit, observations.runner
        self.machine: list[Row] = []
        self.ends: list[dict[int, str | None]] = []
        self._numbers: dict[Hashable, int] = {}
        self._keys: list[tuple[Hashable, Context | None]] = []
        self._untried: list[list[int]] = []
        self._left = 0
        self._ways: list[tuple[int, int, int]] = []
        """For each state the length of the shortest known way there, and its last transition."""
        self._open: list[tuple[int, int]] = []
        self._nodes: list[int] = []
        """Where in the observation tree each transition was seen."""

    def explore(self) -> Iterator[int]:
        """Try each input in each state. Now and then it yields the number of transitions so far."""
        place = self._ask((), None)
        state: int | None = self._number(place)
        self._shorten(0, (0, 0, 0))
        length, tried, pause = 0, 0, _FIRST_PAUSE
        while self._left:
            if state is None or not self._untried[state] or self._is_too_long(length):
                word, state, onward = self._way(state, length)
                place = self._retrace(word, state, place if onward else None)
                length = length * onward + len(word)
            letter = self._untried[state].pop()
            place, length, tried = self._ask((letter,), place), length + 1, tried + 1
            self._left -= 1
            self._nodes.append(place.node)
            if place.context is None:
                self.ends[state][letter], state = place.outputs[0], None
            else:
                source, state = state, self._number(place)
                self.machine[source][letter] = place.outputs[0], state
                self._shorten(state, (self._ways[source][0] + 1, source, letter))
            if tried == pause:
                pause *= _PAUSE_GROWTH
                yield tried

    def test(self, seed: int, patience: int) -> None:
        """A snapshot that leaves out some of the state shows when long runs go astray."""
        inputs = len(self._runner.alphabet)
        walks = Walks(self.machine, inputs, seed)
        for state, row in enumerate(self.machine):
            for letter in row:
                walks.enter(state, letter)
        steps = max(_FEWEST_TESTS, _TESTS_A_TRANSITION * sum(map(len, self.machine)))
        while steps > 0:
            state, word = walks.next(patience)
            steps -= self.confirm(self._word(state) + word) + 1
        for letter in range(inputs):
            self.confirm((letter,) * patience)

    def confirm_live(self) -> None:
        """Let the system repeat each transition that only the journal has shown."""
        for node in reversed(self._nodes):  # the end of a run first, which covers all of it
            self._observations.confirm(node, snapshots=True)
        if self._runner.no_snapshots is not None:
            raise NoSnapshot(self._runner.no_snapshots)

    def confirm(self, word: Word) -> int:
        """Compare the outputs and the snapshots of a run with `machine`; return its length."""
        observations, expected = self._observations, predicted(self.machine, self.ends, word)
        answer = self._ask(word, None, expected)
        nodes = observations.tree.path(answer.node)
        for node, state in zip(nodes, states_of(self.machine, word)[1:], strict=False):
            self._expect(node, state)
        if answer.outputs[: len(expected)] != expected:
            raise self._astray(answer.node)
        return len(nodes)

    def _ask(self, word: Word, since: Answer | None, expected: tuple[str, ...] = ()) -> Answer:
        answer = self._observations.ask(word, expected, watch=True, since=since)
        if self._runner.no_snapshots is not None:
            raise NoSnapshot(self._runner.no_snapshots)
        return answer

    def _retrace(self, word: Word, state: int, since: Answer | None) -> Answer:
        answer = self._ask(word, since)
        if len(answer.outputs) < len(word) or answer.context is None:
            raise self._astray(answer.node)
        self._expect(answer.node, state, answer)
        return answer

    def _expect(self, node: int, state: int, answer: Answer | None = None) -> None:
        snapshot, context = self._keys[state]
        if self._observations.snapshot(node) != snapshot or (answer and answer.context != context):
            raise self._astray(node)

    def _astray(self, node: int) -> NoSnapshot:
        tree = self._observations.tree
        inputs = listed(self._runner.alphabet.names(tree.trace(tree.path(node))[0]))
        self._runner.no_snapshots = (
            "its `state` leaves something out: from equal snapshots it went on in two ways, one "
            f"of them on the inputs {inputs}"
        )
        return NoSnapshot(self._runner.no_snapshots)

    def _number(self, place: Answer) -> int:
        runner, context = self._runner, place.context
        assert context is not None
        key = self._observations.snapshot(place.node), context
        is_stuck = runner.standstill is not None and runner.guard.allows(context, runner.standstill)
        repeated = self._observations.tree.outputs[place.node] if is_stuck else None
        state = self._numbers.setdefault((key, repeated), len(self._numbers))
        if state == len(self.machine):
            letters = range(len(runner.alphabet))
            self._keys.append(key)
            self.machine.append({})
            self.ends.append({a: None for a in letters if not runner.guard.allows(context, a)})
            self._untried.append([a for a in reversed(letters) if a not in self.ends[state]])
            self._ways.append((self._limit + 1, 0, 0))
            self._left += len(self._untried[state])
            if state >= self._limit:
                raise NoSnapshot(
                    f"it has more than {self._limit:,} of them; the key `snapshots` sets this limit"
                )
            if runner.budget is not None and self._left > runner.budget - runner.steps:
                raise NoSnapshot("it has too many of them for the budget of steps")
        if runner.budget is not None and runner.steps > runner.budget / 2 and runner.has_label:
            raise NoSnapshot("half of the budget of steps did not reach them all")
        if self._observations.effort > _STEPS_PER_STATE * max(self._limit, Check.snapshots):
            raise NoSnapshot("they lie too far apart")
        return state

    def _shorten(self, state: int, way: tuple[int, int, int]) -> None:
        pending = [(state, way)]
        for state, way in pending:
            if way[0] < self._ways[state][0]:
                self._ways[state] = way
                if self._untried[state]:
                    heappush(self._open, (way[0], state))
                moves = self.machine[state].items()
                pending += [(target, (way[0] + 1, state, a)) for a, (_, target) in moves]

    def _is_too_long(self, length: int) -> bool:
        return length > _LONG_RUN + _DETOUR * self._nearest()[0]

    def _nearest(self) -> tuple[int, int]:
        """The depth of the open state that is nearest to the start, and that state."""
        while not self._untried[self._open[0][1]]:
            heappop(self._open)
        return self._open[0]

    def _way(self, start: int | None, length: int) -> tuple[Word, int, bool]:
        """Inputs that lead to an open state, that state, and whether they go on from `start`."""
        depth, nearest = self._nearest()
        if start is not None and not self._is_too_long(length):
            words: dict[int, Word] = {start: ()}
            order = [start]
            for state in order:
                if self._untried[state]:
                    return words[state], state, True
                if len(words[state]) > depth:
                    break
                for letter, (_, target) in self.machine[state].items():
                    if target not in words:
                        words[target] = (*words[state], letter)
                        order.append(target)
        return self._word(nearest), nearest, False

    def _word(self, state: int) -> Word:
        word = []
        while state:
            _, state, letter = self._ways[state]
            word.append(letter)
        return tuple(reversed(word))


def searched(system: object, inputs: Alphabet, limit: int) -> Machine:
    """The machine of all snapshots of `system`. Raises `NoSnapshot` if there is none."""
    runner = Runner(system, inputs_of(system, inputs.letters))
    search = SnapshotSearch(Observations(runner, Records(runner)), limit)
    for _ in search.explore():
        pass
    search.test(0, PATIENCE)
    return search.machine
