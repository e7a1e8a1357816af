"""The text of one label in DOT: its steps, the places where it may be cut, and its escapes."""

import html
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from roll.formats.mealy.dot_syntax import Html

Step = str | tuple[str, str]
"""The text `in/out`, or the input and the output where the label itself keeps them apart."""

_TAG = re.compile(r"<(/?\w*+)[^<>]*+>")
_BREAK = re.compile(r"<br\b[^<>]*+>", re.IGNORECASE)
_LINE = re.compile(r"\\[nlr]|((?:[^\\\n]|\\[^nlr])++)")
_ESCAPE = re.compile(r'\\(["\\])|&#?\w++;')
_GROUP = r"\([^()]*+\)|\[[^][]*+\]|\{[^{}]*+\}|(?<![^\Wb])'[^']*+'|&#?\w++;"
"""Brackets, one of Python's strings or bytes, or an entity. A separator inside does not count."""
PADDED_SLASH = r"(?<=\s)/(?!\S)"
NO_CHARACTER = re.compile(r"&#(?:\d{8}|[xX][0-9a-fA-F]{7})")
"""An entity beyond Unicode."""


class Notation(NamedTuple):
    """A way in which tools write labels."""

    description: str
    lines: Callable[[str], list[str]]
    steps: Callable[[str], list[Step]]
    name: Callable[[str], str]
    """The name that a piece of a step spells."""


def separators(text: str, pattern: str) -> Iterator[re.Match[str]]:
    """The matches of `pattern` outside brackets and quotes."""
    return (found for found in re.finditer(f"({pattern})|{_GROUP}", text) if found[1])


def split(text: str, pattern: str) -> list[str]:
    pieces, start = [], 0
    for found in separators(text, pattern):
        pieces.append(text[start : found.start()].strip())
        start = found.end()
    return [*pieces, text[start:].strip()]


def is_padded(step: str) -> bool:
    """Whether `step` has a slash with blanks around it, as LearnLib writes the separator."""
    return re.search(PADDED_SLASH, step) is not None


def _lines(label: str) -> list[str]:
    if isinstance(label, Html):
        lines = list(map(_untagged, _BREAK.split(label)))
    else:
        lines = [line.strip() for line in _LINE.findall(label)]
    return list(filter(None, lines))


def _stacked(label: str) -> list[Step]:
    """A step on each line. If some line has no slash, the label is one step that was wrapped."""
    lines = _lines(label)
    has_slash = is_padded if any(map(is_padded, lines)) else lambda line: "/" in line
    return [*lines] if all(map(has_slash, lines)) else ["\n".join(lines)]


def _drawn(label: str) -> list[Step]:
    """In HTML also a table with the rows `in`, `/`, `out`; or `in | in`, a break and `out`."""
    if not isinstance(label, Html):
        return _stacked(label)
    if rows := _table(label):
        plain = all(len(row) == 2 or (len(row) == 3 and row[1] == "/") for row in rows)
        return [(row[0], row[-1]) for row in rows] if plain else []
    lines = list(map(_untagged, _BREAK.split(label)))
    if len(lines) != 2 or is_padded(lines[0]):
        return _stacked(label)
    return [(name, lines[1]) for name in lines[0].split(" | ")]


def _listed(label: str) -> list[Step]:
    pieces = [piece for line in _lines(label) for piece in split(line, r"[,;]|\s\|\s")]
    return [*pieces] if all("/" in piece for piece in pieces) else _drawn(label)


def _table(label: str) -> list[list[str]]:
    rows: list[list[str]] = []
    cell = None
    for tag in _TAG.finditer(label):
        name = tag[1].lower()
        if name == "tr":
            rows.append([])
        elif name == "td":
            cell = tag.end()
        elif name == "/td" and rows and cell is not None:
            rows[-1].append(_untagged(label[cell : tag.start()]))
            cell = None
    return rows


def _untagged(text: str) -> str:
    """HTML as the text of a quoted label, in which a backslash is written twice."""
    return _TAG.sub("", text).strip().replace("\\", "\\\\")


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(_character, text.strip().replace("\n", " "))


def _character(found: re.Match[str]) -> str:
    if code := re.fullmatch(r"&#(\d{1,3});", found[0]):  # HTML drops control characters
        return chr(int(code[1]))
    return found[1] or html.unescape(found[0])


GRAPHVIZ = Notation("with a step on each line, as Graphviz draws them", _lines, _drawn, _unescaped)
AALPY = Notation(
    "as one step each, with backslashes as they stand, as AALpy writes them",
    lambda label: [label],
    lambda label: [label],
    lambda text: text.strip().replace('\\"', '"'),
)
LISTS = Notation("as lists of steps", _lines, _listed, _unescaped)
