"""From the partial runs of a sample to a Büchi automaton that agrees with all of it.

Prefix trees tell apart the examples that still wait. Acceptance moves from transitions to states,
by a second, accepting copy of their targets. Each further level of a parity condition is a copy of
the automaton that a run may guess to enter, and must then stay in.
"""

from collections import deque
from collections.abc import Callable, Mapping

from roll.base.budget import checkpoint
from roll.inferrers.partial_runs import NumberedSuffixes, PartialRuns, Waiting
from roll.inferrers.priorities import Level, levels
from roll.inferrers.symbolic import Label, SymbolicNBA

Labeller = Callable[[Mapping[int, int]], dict[int, Label]]
"""Turns the targets of a state's seen letters into labels for all letters."""
_REJECT = -1
"""The rejecting sink, as a target. It gets no state."""


def completed(runs: PartialRuns, suffixes: NumberedSuffixes, labeller: Labeller) -> SymbolicNBA:
    """It is deterministic if a Büchi condition fits the loops of `runs`."""
    builder = _Builder(labeller)
    found = [_thinned(level, runs) for level in levels(runs.loops) or ()]
    trees: list[dict[int, int]] = [{} for _ in range(runs.states)]
    for (state, letter), words in runs.waiting.items():
        trees[state][letter] = builder.tree(words, suffixes)
    edges: list[dict[int, tuple[int, int]]] = [{} for _ in range(runs.states)]
    for (state, letter), edge in runs.edges.items():
        edges[state][letter] = edge
    numbers: dict[tuple[int, int, bool], int] = {}
    todo: deque[tuple[int, int, bool]] = deque()

    def number(level: int, state: int, bit: int) -> int:
        if (key := (level, state, bool(bit & found[level].marked))) not in numbers:
            numbers[key] = builder.state({}, accepting=key[2])
            todo.append(key)
        return numbers[key]

    def row(state: int, level: int, usable: int) -> dict[int, Label]:
        targets = dict.fromkeys(trees[state], _REJECT) if level else dict(trees[state])
        for letter, (target, bit) in edges[state].items():
            targets[letter] = number(level, target, bit) if bit & usable else _REJECT
        return builder.row(targets)

    # Either copy of the first state will do, so take one that is needed anyway.
    initial = number(0, 0, next((bit for target, bit in runs.edges.values() if target == 0), 0))
    while todo:
        level, state, _ = key = todo.popleft()
        own = builder.rows[numbers[key]] = row(state, level, found[level].allowed)
        for other in () if level else range(1, len(found)):
            own |= row(state, other, found[other].marked)
    return SymbolicNBA(builder.rows, [initial], builder.accepting)


def _thinned(level: Level, runs: PartialRuns) -> Level:
    """`level` without the marks that would double a state, where no accepted loop needs them."""
    entering = [0] * runs.states
    for target, bit in runs.edges.values():
        entering[target] |= bit & level.allowed
    needed = [loop for loop, member in runs.loops.items() if member and not loop & ~level.allowed]
    needed, marked = [loop for loop in needed if loop & level.marked], level.marked
    for bits in reversed(entering):
        spare = bits & ~marked or not any(loop & bits for loop in needed)
        if spare and all(loop & marked & ~bits for loop in needed):
            marked &= ~bits
    return Level(level.allowed, marked)


class _Builder:
    """The states so far. Equal subtrees of prefix trees become one."""

    def __init__(self, labeller: Labeller) -> None:
        self.rows: list[dict[int, Label]] = []
        self.accepting: list[int] = []
        self._labeller = labeller
        self._subtrees: dict[frozenset[tuple[int, Label]], int] = {}
        self._sink: int | None = None

    def state(self, row: dict[int, Label], *, accepting: bool = False) -> int:
        self.accepting += [len(self.rows)] * accepting
        self.rows.append(row)
        return len(self.rows) - 1

    def row(self, targets: Mapping[int, int]) -> dict[int, Label]:
        checkpoint()
        row = self._labeller(targets) if targets else {}
        row.pop(_REJECT, None)
        return row

    def tree(self, words: Waiting, suffixes: NumberedSuffixes) -> int:
        """Where the first letter of `words` leads: on until only those of one kind are left."""
        nodes, children = [words], list[dict[int, int]]()
        for node in nodes:
            checkpoint()
            parts: dict[int, Waiting] = {}
            if len(set(node.values())) > 1:
                for suffix, member in node.items():
                    rest = suffixes.rest[suffix]
                    parts.setdefault(suffixes.first[rest], {})[rest] = member
            children.append({letter: at for at, letter in enumerate(parts, len(nodes))})
            nodes += parts.values()
        numbers = [_REJECT] * len(nodes)
        for at in reversed(range(len(nodes))):
            if children[at]:
                row = self.row({letter: numbers[child] for letter, child in children[at].items()})
                if (key := frozenset(row.items())) not in self._subtrees:
                    self._subtrees[key] = self.state(row)
                numbers[at] = self._subtrees[key]
            elif any(nodes[at].values()):
                if self._sink is None:
                    self._sink = self.state(self.row({0: len(self.rows)}), accepting=True)
                numbers[at] = self._sink
        return numbers[0]
