"""Lines `in WORD` and `out WORD`, with blank lines and `#` comments."""

import re
from collections.abc import Iterator

from roll.base.errors import InputError
from roll.formats.examples.log import Entry
from roll.words.spelling import STRING

_LINE = re.compile(
    r'(?i)\s*(in|out|good|bad)(?:\s*:|\s)\s*((?:[^"}]|"(?:[^"\\]|\\.)*")*\}(?=\s*#)|.*)'
)
_FINITE_LINE = re.compile(
    rf'(?i)\s*(in|out|good|bad)(?:\s*:|\s|$)\s*+((?:[^"#]|(?<=[^\s:])#|{STRING}|")*+)'
)
_FORMATS = 'give a .trace, a CSV with the columns "verdict" and "word"'


def content(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, with their numbers."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield number, line


def recognises(text: str, *, tabs: bool) -> bool:
    """Whether the first line is of this kind. A tab may also end the cell of a table."""
    first = next((line for _, line in content(text)), "")
    gap = r"\s*:| +[^\s,;|]" + r"|\s+[^\t]*cycle" * tabs
    return re.match(rf"(?i)\s*(in|out|good|bad)({gap})", first) is not None


def entries(text: str, source: str, *, finite: bool) -> Iterator[Entry]:
    pattern, example = (_FINITE_LINE, "a; b") if finite else (_LINE, "a; cycle{a; b}")
    for at, (number, line) in enumerate(content(text)):
        if (found := pattern.match(line)) is None:
            cause = f'a line is "in" or "out" and a word, as in: in {example}'
            if at == 0:
                cause = f"this is no file of examples; {_FORMATS}, or lines such as: in {example}"
            raise InputError(cause, source, number)
        yield Entry(found[1].lower() in ("in", "good"), found[2], number, found.start(2) + 1)
