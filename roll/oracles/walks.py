"""Random paths through a graph that end where they are meant to."""

from collections.abc import Iterable, Sequence
from functools import cache
from random import Random
from typing import TypeVar

from roll.automata.paths import Edges
from roll.base.bitset import lowest, members
from roll.words import Word
from roll.words.breadth_first import shortest_words

Item = TypeVar("Item")
Step = tuple[int, int]
"""An edge, as its target and the mask of its letters."""

_FORCED_STEP = 0.25
"""What a step without a choice adds to the length of a walk. A program has long runs of those."""


class Chance(Random):
    """The draws that tests are made of."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self._members = cache(members)

    def pick(self, items: Sequence[Item]) -> Item:
        """One of `items`, in fewer steps than `choice` takes."""
        return items[int(self.random() * len(items))]

    def letter(self, mask: int) -> int:
        letters = self._members(mask)
        return letters[int(self.random() * len(letters))]

    def geometric(self, least: int, go_on: float) -> int:
        """`least`, and one more with the chance `go_on` again and again."""
        while self.random() < go_on:
            least += 1
        return least


class Graph:
    """The paths from `starts` to `ends`. `words` has a shortest word to each node on one."""

    def __init__(self, edges: Sequence[Edges], starts: Iterable[int], ends: Iterable[int]) -> None:
        words = shortest_words(starts, lambda x: ((lowest(m), t) for t, m in edges[x].items()))
        incoming: dict[int, list[int]] = {node: [] for node in words}
        for node in words:
            for target in edges[node]:
                incoming[target].append(node)
        queue = [end for end in ends if end in words]
        self._closing: dict[int, Step | None] = dict.fromkeys(queue)
        """For each node the first edge of a shortest way to an end."""
        for node in queue:
            for source in incoming[node]:
                if source not in self._closing:
                    self._closing[source] = node, edges[source][node]
                    queue.append(source)
        self.words = {node: word for node, word in words.items() if node in self._closing}
        self.nodes = list(self.words)
        self._steps = {
            node: [step for step in edges[node].items() if step[0] in self._closing]
            for node in self.nodes
        }
        every = [step for steps in self._steps.values() for step in steps]
        self._entered_by = cache(lambda a: [target for target, mask in every if mask >> a & 1])

    def after(self, chance: Chance, node: int, letter: int) -> int:
        """Where `letter` leads. If it leaves the graph, a node where it might lead instead."""
        for target, letters in self._steps[node]:
            if letters >> letter & 1:
                return target
        guesses = [node], [t for t, _ in self._steps[node]], self._entered_by(letter), self.nodes
        return chance.pick(chance.pick(guesses) or self.nodes)

    def walk(self, chance: Chance, node: int, steps: float, slip: float = 0) -> tuple[Word, int]:
        """So many random steps and then the shortest way to an end, which is returned too.

        A step picks an edge and then a letter, so that an edge with few letters is not rare. With
        the chance `slip`, the walk goes on where that letter leads from some other node. In a
        program or a protocol, the last letter says much about what may come next.
        """
        word = []
        while steps > 0 and (choices := self._steps[node]):
            steps -= 1 if len(choices) > 1 else _FORCED_STEP
            node, letters = chance.pick(choices)
            word.append(letter := chance.letter(letters))
            if slip and chance.random() < slip:
                node = chance.pick(self._entered_by(letter))
        while step := self._closing[node]:
            node, letters = step
            word.append(chance.letter(letters))
        return tuple(word), node
