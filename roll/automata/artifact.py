"""What automata share with the layers above: they save and draw themselves."""

import os
from typing import NamedTuple

from roll.words import Alphabet


class Style(NamedTuple):
    """What a HOA file says of an automaton beyond its language."""

    on_edges: bool = False
    """Whether the acceptance marks are on edges."""
    complete: bool = False
    """Whether every valuation has an edge, even one that is none of the named letters."""
    controllable: tuple[str, ...] | None = None
    """The propositions of `controllable-AP`, which are the outputs in synthesis."""


class Artifact:
    """An automaton that the formats can write."""

    alphabet: Alphabet
    _mark: str | None = None
    _style = Style()

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the file atomically, in `format` or else in that of its extension."""
        from roll.formats import save

        save(self, path, format)

    def dumps(self, format: str | None = None) -> str:
        """The text of this automaton in `format`."""
        from roll.formats import dumps

        return dumps(self, format)

    def _repr_svg_(self) -> str | None:
        from roll.formats import notebook_svg

        return notebook_svg(self)


def mark_of(x: object) -> str | None:
    """Why `x` is not known to be right, if it is not. Every file that holds `x` says so."""
    return x._mark if isinstance(x, Artifact) else None


def set_mark(automaton: Artifact, mark: str | None) -> None:
    automaton._mark = mark


def style_of(x: object) -> Style:
    return x._style if isinstance(x, Artifact) else Style()


def set_style(automaton: Artifact, style: Style) -> None:
    automaton._style = style
