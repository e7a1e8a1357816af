"""Tells what a run changes in the user's objects from what configures them, by watching the run.

Counters, logs and the state of a system count with the values that they had before their first run
in this process. Those are the values that a new process gives them too.
"""

from collections.abc import Callable
from typing import Any

ITEMS = "[]"
"""The part of a container that lists its items. Other parts are attributes or variables."""
_ABSENT = object()

Parts = dict[str, Any]

_before_runs: dict[int, tuple[object, Parts]] = {}
"""By the address of each object that a run has changed: the object, and those parts as before."""


class WorkingState:
    def __init__(self) -> None:
        self._read: dict[int, tuple[object, Callable[[Any], Parts], Parts]] = {}

    def parts(self, holder: object, read: Callable[[Any], Parts]) -> Parts:
        """What `read` finds in `holder`, without the traces of earlier runs."""
        if id(holder) not in self._read:
            self._read[id(holder)] = holder, read, read(holder)
        parts = self._read[id(holder)][2] | _before_runs.get(id(holder), (None, {}))[1]
        return {name: part for name, part in parts.items() if part is not _ABSENT}

    def note_run(self) -> None:
        """Take all that has changed since it was read for the traces of a run."""
        for holder, read, before in self._read.values():
            now = read(holder)
            for name in before | now:
                old, new = before.get(name, _ABSENT), now.get(name, _ABSENT)
                if [*map(id, old)] != [*map(id, new)] if name == ITEMS else old is not new:
                    _before_runs.setdefault(id(holder), (holder, {}))[1].setdefault(name, old)
