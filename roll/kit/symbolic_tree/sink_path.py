"""The path from the root of a symbolic tree to the sink, and which of its nodes are worth asking.

A state *reads* the letters that do not lead it to the sink. Where states read few letters, most
experiments tell just one state from the sink. The path then has a node for nearly every state, and
sifting along it would cost as many queries.

But a word that an experiment tells from the sink belongs to a state that reads the first letter of
that experiment. So only the nodes with such a state in their side branch are asked.
"""

from collections.abc import Iterator
from itertools import pairwise

from roll.base.bitset import members
from roll.kit.tree import Node
from roll.words import Lasso

_SHORT = 40
"""On a path of at most this length all nodes are asked. That costs a query each, but learns no
state twice."""


class SinkPath:
    """The inner nodes on the path. One child of each leads on; the others are its *branch*."""

    def __init__(self, root: Node[Lasso], sink: int) -> None:
        self._nodes: list[tuple[Node[Lasso], Node[Lasso]]] = []
        """Each node, with the child that leads on. The rest names it by its place here."""
        self._branch_of: dict[int, int] = {}
        """For each state but the sink, the node in whose branch it is."""
        self._read: list[int] = []
        """For each node, the mask of the letters that the states of its branch read."""
        self._readers: dict[int, set[int]] = {}
        """For each letter, the nodes to ask about an experiment that begins with it."""
        parents = {child: node for node in _below(root) for child in node.children.values()}
        path = [next(node for node in _below(root) if not node.children and node.state == sink)]
        while path[-1] is not root:
            path.append(parents[path[-1]])
        for node, onward in pairwise(reversed(path)):
            self.extend(node, onward)

    @property
    def is_short(self) -> bool:
        """Whether the path is short enough to ask all its nodes."""
        return len(self._nodes) <= _SHORT

    def extend(self, node: Node[Lasso], onward: Node[Lasso]) -> None:
        """Add the node whose child `onward` leads to the sink."""
        place = len(self._nodes)
        self._nodes.append((node, onward))
        self._read.append(0)
        self._readers.setdefault(_first_letter(node.experiment), set()).add(place)
        branch = _below(*(child for child in node.children.values() if child is not onward))
        self._branch_of |= {leaf.state: place for leaf in branch if not leaf.children}

    def note_split(self, old: int, new: int) -> None:
        """The state `new` was split from `old`, so it is in the same branch."""
        self._branch_of[new] = self._branch_of[old]

    def note_reader(self, state: int, letters: int) -> None:
        """The letters of this mask do not lead from `state` to the sink."""
        if (place := self._branch_of.get(state)) is not None:
            new = letters & ~self._read[place]
            self._read[place] |= letters
            for letter in members(new):
                self._readers.setdefault(letter, set()).add(place)

    def candidates(
        self, refuted: int, experiment: Lasso | None
    ) -> Iterator[tuple[Node[Lasso], Node[Lasso]]]:
        """The nodes to ask about a word that is not in `refuted`, nor by `experiment` in the sink.

        On a long path, that of `refuted` and those with a state that is known to read the first
        letter of `experiment`. If the right one is not among them, its state is learned a second
        time: once at most for each letter that it reads, since every node is a candidate for the
        letter of its own experiment. The reduction of the result merges the two.
        """
        if self.is_short:
            return iter(self._nodes)
        places = self._readers.get(_first_letter(experiment), set()) if experiment else set()
        if refuted in self._branch_of:
            places = places | {self._branch_of[refuted]}
        return map(self._nodes.__getitem__, sorted(places))


def _below(*tops: Node[Lasso]) -> list[Node[Lasso]]:
    nodes = list(tops)
    for node in nodes:
        nodes += node.children.values()
    return nodes


def _first_letter(word: Lasso) -> int:
    return (word.prefix or word.period)[0]
