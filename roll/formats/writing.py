"""Choosing a format, and handing an automaton or a view to its writer."""

import os
from collections.abc import Callable
from typing import Any

from roll.automata import DFA, DPA, NBA, NFA
from roll.automata.artifact import Artifact, mark_of, style_of
from roll.automata.nfa import graph_of
from roll.base.errors import InputError, PluginError
from roll.base.files import write_atomically
from roll.base.plugins import resolved
from roll.drawing.picture import Picture
from roll.drawing.views import TableView, TreeView, View
from roll.families import FDFA
from roll.formats.builtin import PICTURES
from roll.formats.catalogue import blaming, current
from roll.formats.document import log_warning
from roll.formats.marks import mark_in
from roll.words.spelling import one_line

_KINDS = {  # what to call it, and its default format
    "nba": ("a Büchi automaton", "hoa"),
    "dpa": ("a parity automaton", "hoa"),
    "fdfa": ("an FDFA", "json"),
    "dfa": ("a DFA", "dot"),
    "nfa": ("an NFA", "dot"),
    "picture": ("a picture", "dot"),
    "view": ("a tree or table", "dot"),
}


def format_of(path: str | os.PathLike[str]) -> str | None:
    """The format that the extension of `path` names, in any letter case."""
    known = current().by_extension(path)
    return known and known.format.name


def default_format(kind: str) -> str:
    return _KINDS[kind][1]


def streams(format: str) -> bool:
    """Whether one file in `format` can hold several automata."""
    return current().find(format).format.stream


def holds(format: str, kind: str) -> bool:
    """Whether one of the `_KINDS` can be written in `format`."""
    known = current().find(format).format
    return known.write is not None and kind in known.holds


def own_or_hoa(format: str | None) -> str:
    """The format for a Büchi automaton that comes from an input in `format`."""
    return format if format and holds(format, "nba") else "hoa"


def check_format(format: str, kind: str) -> None:
    """Refuse now a `format` in which one of the `_KINDS` cannot be written here."""
    catalogue = current()
    catalogue.find(format)
    fitting = [x.name for _, x in catalogue.entries if x.write and kind in x.holds]
    if format not in fitting:
        what = _KINDS[kind][0]
        raise InputError(f"{what} cannot be written as {format}; use one of {', '.join(fitting)}")
    if format in PICTURES:
        from roll.drawing.graphviz import program

        program()


def warn_of_extension(
    path: str | os.PathLike[str], format: str, warn: Callable[[str], None]
) -> None:
    """Say that `path` gets `format`, which nobody asked for, if its extension promises another."""
    if (extension := os.path.splitext(path)[1]) and format_of(path) is None:
        warn(f"{os.fspath(path)}: no format has the extension {extension}; writing {format}")


def dumps(x: Artifact | View, format: str | None = None, *, note: str | None = None) -> str:
    """The text of `x`: by default HOA for an NBA or a DPA, JSON for an FDFA, else DOT.

    `note` is a remark for people, kept as the format's name, comment or caption.
    """
    content = b"" if format in ("png", "pdf") else _written(x, format, note, log_warning)
    if format == "svg" and isinstance(content, bytes):
        return content.decode()
    if isinstance(content, bytes):
        raise InputError(f"{format} is not text; save it to a file")
    return content


def render(
    x: Artifact | View,
    format: str | None,
    *,
    note: str | None = None,
    warn: Callable[[str], None] = log_warning,
) -> bytes:
    """The content of a file that holds `x`, which may be a picture."""
    content = _written(x, format, note, warn)
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content


def save(
    x: Artifact | View,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    note: str | None = None,
) -> None:
    """Write `x` atomically: in `format`, else in that of the extension, else as `dumps` does."""
    if format is None:
        warn_of_extension(path, default_format(_kind(x)), log_warning)
    write_atomically(path, render(x, format or format_of(path), note=note))


def notebook_svg(x: Artifact | View) -> str | None:
    """A picture for Jupyter; None, so that it shows text, if there is no quick one."""
    from roll.drawing import dot
    from roll.drawing.graphviz import sketch

    try:
        return sketch(dot.write(_plain(x), one_line([mark_of(x)]), brief=True))
    except PluginError:
        return None


def notebook_html(table: TableView) -> str:
    from roll.drawing.table import html

    return html(table)


def _written(
    x: Artifact | View, format: str | None, note: str | None, warn: Callable[[str], None]
) -> str | bytes:
    kind = _kind(x)
    format = format or default_format(kind)
    check_format(format, kind)
    known = current().find(format)
    assert known.format.write is not None
    remark = one_line([note, None if mark_in(note) else mark_of(x)])
    try:
        with blaming(known):
            content = resolved(known.format.write, known.plugin)(
                _plain(x) if known.builtin else x, remark
            )
            if not isinstance(content, str | bytes):
                raise TypeError(f"its writer gave {content!r:.200}, which is no text")
    except OverflowError as error:
        advice = "; HOA can hold it" * (kind == "nba")
        raise InputError(f"cannot write {format}: {error}{advice}") from None
    if style_of(x).controllable is not None and known.format.read and format != "hoa":
        warn(f"the format {format} leaves out controllable-AP")
    if not known.builtin and (mark := mark_in(remark)):
        text = content if isinstance(content, str) else content.decode(errors="replace")
        if not mark_in(text):
            warn(f'the format {format} leaves out the mark "{mark}"')
    return content


def _plain(x: Any) -> Any:
    """An NFA is drawn like the Büchi automaton with its edges."""
    return graph_of(x) if isinstance(x, NFA) else x


def _kind(x: object) -> str:
    kinds: dict[str, Any] = {
        "nba": NBA,
        "dpa": DPA,
        "fdfa": FDFA,
        "dfa": DFA,
        "nfa": NFA,
        "picture": Picture,
        "view": TreeView | TableView,
    }
    for kind, types in kinds.items():
        if isinstance(x, types):
            return kind
    raise TypeError(f"cannot write a {type(x).__name__}")
