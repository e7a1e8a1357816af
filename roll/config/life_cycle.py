"""The life cycle of every component: teachers, systems, learners, oracles and inferrers.

A component is created when it is first needed, and what its code raises becomes an error that
names it. Its `close()`, if it has one, is called once, however the run ends. An oracle that fails
is closed and dropped with a warning, since others can stand in for it. Any other failure ends the
run.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from roll.base.budget import Stopped
from roll.base.errors import PluginError, RollError, TeacherError, describe
from roll.config.configuration import Choice
from roll.contracts.component import Setup

Warn = Callable[[str], None]


def require_available(choice: Choice, kind: str) -> None:
    if missing := choice.entry.missing(choice.options):
        raise PluginError(f'the {kind} "{choice.name}" is not available: {missing}')


@contextmanager
def blamed(kind: str, name: str, passing: type[RollError] = RollError) -> Iterator[None]:
    """Names the component in what its code raises. A `passing` error has its own message."""
    try:
        yield
    except (passing, MemoryError):
        raise
    except Exception as error:
        fault = TeacherError if kind == "teacher" else PluginError
        raise fault(f'the {kind} "{name}" failed: {describe(error)}') from error


def created(
    kind: str,
    choice: Choice,
    setup: Setup[Any],
    stack: ExitStack,
    passing: type[RollError] = RollError,
) -> Any:
    """The chosen component, which `stack` closes."""
    require_available(choice, kind)
    with blamed(kind, choice.name, passing):
        component = choice.entry.factory()(setup)
    stack.callback(close, kind, choice.name, component, setup.warn)
    return component


def close(kind: str, name: str, component: object, warn: Warn) -> None:
    """A component that fails to close costs a warning, and not the result.

    But the end of a teacher or a system can show that its answers were wrong, as when a program
    has written a line too many. That error passes.
    """
    try:
        with suppress(Stopped):  # it asked a query after the budget was spent
            getattr(component, "close", tuple)()
    except Exception as error:
        if kind in ("teacher", "system") and isinstance(error, RollError):
            raise
        warn(f'the {kind} "{name}" failed to close: {describe(error)}')


class Oracles:
    """The oracles of one run: those that are left, and why the others were dropped."""

    def __init__(self, names: Iterable[str], warn: Warn) -> None:
        self.left, self._warn = list(names), warn
        self.problems: list[str] = []
        self.owned: dict[str, object] = {}
        """By name, the created oracles that are still to be closed."""

    def drop(self, name: str, why: str, *, quietly: bool = False) -> None:
        """The last oracle gets no warning, since the caller must then end with `problems`."""
        self.left.remove(name)
        close("oracle", name, self.owned.pop(name, None), self._warn)
        if not quietly:
            self.problems.append(f'the oracle "{name}" {why}')
            if self.left:
                self._warn(f"{self.problems[-1]}; going on without it")

    def close(self) -> None:
        for name in list(self.owned):
            close("oracle", name, self.owned.pop(name), self._warn)
