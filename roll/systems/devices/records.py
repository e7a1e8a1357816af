"""Enters runs into the tree and the journal, and notices when two of them disagree."""

from collections.abc import Hashable, Sequence
from typing import Protocol

from roll.systems.devices.device import SystemFault
from roll.systems.devices.observation_tree import ROOT, ObservationTree
from roll.systems.devices.runner import Run, Runner
from roll.systems.reports.spelling import listed
from roll.words import Word

_OUTPUT, _SNAPSHOT = 1, 2
"""The bits that say what the system has not yet repeated of a stored step."""


class Log(Protocol):
    """Where new answers are kept for a later check."""

    def key(self, snapshot: Hashable, /) -> Hashable:
        """What stands for `snapshot` in this process, and if it is a string in later ones."""

    def add(
        self, node: int, word: Word, outputs: Sequence[str], keys: Sequence[Hashable], /
    ) -> None: ...


class Records:
    """`tree` may hold answers from a journal, which prove nothing until the system repeats them."""

    def __init__(
        self, runner: Runner, tree: ObservationTree | None = None, log: Log | None = None
    ) -> None:
        self.runner, self._log = runner, log
        self.tree = ObservationTree(len(runner.alphabet)) if tree is None else tree
        self.inherited = len(self.tree) - 1
        self._unconfirmed = bytearray([_SNAPSHOT] + [_OUTPUT | _SNAPSHOT] * self.inherited)
        self._keys: dict[Hashable, Hashable] = {}

    def is_only_stored(self, node: int, *, snapshot: bool = False) -> bool:
        """Whether the output at `node`, or also its `snapshot`, is known from the journal alone."""
        asked = _OUTPUT | _SNAPSHOT * snapshot
        return 0 < node <= self.inherited and bool(self._unconfirmed[node] & asked)

    def add(self, start: int, run: Run) -> int:
        """Enter a run that began at the node `start`, and return the node of its end."""
        tree, node, size = self.tree, start, len(self.tree)
        nodes = [start]
        for letter, output in zip(run.job.word, run.outputs, strict=False):
            child = tree.child(node, letter) if node < size else None
            if child is None:
                child = tree.add(node, letter, output)
            elif tree.outputs[child] != output:
                raise self._contradiction(child, output)
            elif child <= self.inherited:
                self._unconfirmed[child] &= ~_OUTPUT
            nodes.append(node := child)
        seen = len(tree.snapshots)
        if run.snapshots:
            self._add_snapshots(nodes if run.job.context is None else nodes[1:], run.snapshots)
        if self._log is not None and (len(tree) > size or len(tree.snapshots) > seen):
            keys = [tree.snapshots.get(each) for each in nodes] if run.snapshots else []
            # Without snapshots, what was known before need not be written again.
            old = 0 if keys else len(nodes) - 1 - (len(tree) - size)
            word = run.job.word[old : len(run.outputs)]
            self._log.add(nodes[old], word, run.outputs[old:], keys)
        return node

    def _add_snapshots(self, nodes: list[int], snapshots: list[Hashable]) -> None:
        for node, snapshot in zip(nodes, snapshots, strict=False):
            key = self._keys.get(snapshot)
            if key is None:
                key = len(self._keys) if self._log is None else self._log.key(snapshot)
                self._keys[snapshot] = key
            if self.tree.snapshots.setdefault(node, key) != key:
                word = self.runner.alphabet.names(self.tree.trace(self.tree.path(node))[0])
                when = f"the inputs {listed(word)}" if node != ROOT else "a reset"
                self.runner.no_snapshots = f"its state after {when} is not always the same"
                return
            if node <= self.inherited:
                self._unconfirmed[node] &= ~_SNAPSHOT

    def _contradiction(self, node: int, output: str) -> SystemFault:
        word, outputs = self.tree.trace(self.tree.path(node))
        if self.is_only_stored(node):
            what, first = "the system does not answer as its journal says", "the journal:"
            advice = "If the system has changed, name another journal."
        else:
            what, first = "the system is not deterministic", "at first:"
            advice = (
                "Does a reset restore all of its state? If the difference is mere noise, let "
                "repeated runs outvote it: raise check.repeats."
            )
        before = [self.runner.abstraction.label(each) for each in outputs[:-1]]
        way = listed(before) + "; " * bool(before)
        return SystemFault(
            f"{what}\n  inputs:      {listed(self.runner.alphabet.names(word))}\n"
            f"  {first:<12} {way}{self.runner.shown(outputs[-1])}\n"
            f"  now:         {way}{self.runner.shown(output)}\n{advice}"
        )
