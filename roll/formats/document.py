"""What a reader is given, and what it returns."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from roll.automata import NBA
from roll.base.errors import InputError
from roll.base.limits import Limits, refusal
from roll.families import FDFA
from roll.formats.text import UNDECODED, not_utf8, with_stray_byte
from roll.words.expression import Misread

_MOST_WARNINGS = 20
"""For one automaton. A fault that repeats on every line would else bury the result."""


class Document(NamedTuple):
    """One automaton of a file."""

    automaton: NBA
    format: str
    name: str | None = None
    fdfa: FDFA | None = None
    """The family of a JSON file; `automaton` is then its under-approximation."""
    ignored: tuple[str, ...] = ()
    """The headers of HOA that a conversion drops."""


class Origin:
    """The text being read and where it comes from. Readers raise `Misread` with offsets in it."""

    def __init__(self, source: str, limits: Limits, warn: Callable[[str], None]) -> None:
        self.source, self.limits, self._warn = source, limits, warn
        self.begin("")
        self.rest: Iterator[str] = iter(())
        """The text that is still to come, for the one reader that does not wait for it."""

    def begin(self, text: str, line: int = 1, column: int = 1) -> None:
        self.text, self.line, self.column, self._warnings = text, line, column, 0
        self.size = 0  # the bytes that have arrived since, for the next automaton

    def warn(self, cause: str, offset: int | None) -> None:
        self._warnings += 1
        if self._warnings <= _MOST_WARNINGS:
            more = "; further warnings are left out" * (self._warnings == _MOST_WARNINGS)
            self._warn(str(self._located(Misread(cause + more, offset))))

    def bound(self, key: str, count: int, offset: int | None = None) -> None:
        """Refuse a `count` of states, letters or propositions past its limit."""
        if count > getattr(self.limits, key):
            raise Misread(refusal(self.limits, key, key), offset)

    @contextmanager
    def locating(self) -> Iterator[None]:
        try:
            yield
        except Misread as fault:
            raise self._located(with_stray_byte(fault, self.text)) from None
        except MemoryError:
            cause = "the automaton or the BDDs of its labels do not fit into the memory"
            raise InputError(cause, self.source) from None

    def _located(self, fault: Misread) -> InputError:
        return fault.located(self.text, self.source, self.line, self.column)


def checked_name(name: str, offset: int | None) -> str:
    """The `name` of a letter or proposition, whose every character matters."""
    if byte := UNDECODED.search(name):
        raise Misread(not_utf8(byte[0]), offset)
    return name


def log_warning(message: str) -> None:
    from logging import getLogger

    getLogger("roll").warning("%s", message)
