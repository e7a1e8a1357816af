"""Examples as a spreadsheet saves them: a verdict with a word, or a prefix and a period."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from roll.base.errors import InputError
from roll.formats.examples.log import Entry
from roll.words.expression import shown
from roll.words.spelling import STRING

_YES = "in 1 true yes + good positive pos accept accepted pass passed ok wahr vrai"
_NO = "out 0 false no - bad negative neg reject rejected fail failed falsch faux"
_VERDICTS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_TITLES = {
    "verdict": "verdict label result class in in/out member accepted accepts accept outcome status"
    " acceptance",
    "word": "word lasso events steps sequence trace run example",
    "prefix": "prefix stem u spoke",
    "period": "period cycle loop v",
}
_WORD = re.compile(r"cycle\s*\{")
_BETWEEN = ",|->|→"
_SHAPE = 'a table has the columns "verdict" and "word", or "verdict", "prefix" and "period"'

_HEAD = 20
"""Rows searched for a header: enough for titles above it, and quick for each delimiter."""

_Row = tuple[int, list[str]]


class _Layout(NamedTuple):
    """Where the examples begin, the column of each role, and the width of the header, if any."""

    delimiter: str
    start: int
    columns: dict[str, int]
    width: int | None


def recognises(text: str, *, finite: bool) -> bool:
    return _layout(text, finite) is not None


def entries(
    text: str, source: str, warn: Callable[[str], None], *, finite: bool
) -> Iterator[Entry]:
    if (layout := _layout(text, finite)) is None:
        if rows := _rows(text, source, ",", 1):
            raise InputError(_SHAPE, source, rows[0][0])
        return
    delimiter, start, columns, width = layout
    rows, titled = _rows(text, source, delimiter), width is not None
    titles = rows[start - 1][1] if titled else []
    if columns.keys() == {"verdict", "period"} and len(list(filter(None, titles))) > 2:
        warn(f'{source}: no column is called "prefix", so each word is its period alone')
    glued = "spoke" in map(str.lower, titles)  # Sprout's title, under which `aba` is three letters
    steps = list if glued else steps_of
    for line, cells in rows[start:]:
        if cells == titles:  # files that were joined repeat it
            continue
        used = columns.values() if width is None else range(width)
        if extra := next((cell for at, cell in enumerate(cells) if cell and at not in used), None):
            cause = f"the cell {shown(extra)} is in no column; put a word in double quotes"
            raise InputError(cause + ", or give the table a header" * (not titled), source, line)
        cell = {role: "".join(cells[at : at + 1]) for role, at in columns.items()}
        if (member := _verdict(cell["verdict"])) is None:
            raise InputError(
                f'the verdict is {shown(cell["verdict"])}; write "in" or "out"', source, line
            )
        if glued and (odd := re.search(r"\W", cell.get("prefix", "") + cell.get("period", ""))):
            cause = f'with a column "spoke" each character is a letter, but not {shown(odd[0])}'
            raise InputError(f'{cause}; for named events, call it "prefix"', source, line)
        if finite and "word" not in cell and not cell.get("period"):
            cell["word"] = ("; " * glued).join(cell.get("prefix", ""))
        elif "word" not in cell:
            period = f"cycle{{{'; '.join(steps(cell.get('period', '')))}}}"
            cell["word"] = "; ".join([*steps(cell.get("prefix", "")), period])
        yield Entry(member, cell["word"], line)


def _layout(text: str, finite: bool) -> _Layout | None:
    """By the first delimiter that gives a header, or else the row of an example."""
    heads = {delimiter: _rows(text, "", delimiter, _HEAD) for delimiter in ",\t;|"}
    found = (
        find(head, delimiter)
        for find in [_header, _first_example, *[_two_columns] * finite]
        for delimiter, head in heads.items()
    )
    return next(filter(None, found), None)


def _rows(text: str, source: str, delimiter: str, most: int | None = None) -> list[_Row]:
    """The rows that are not blank or comments. A trial of the first `most` forgives any fault."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[_Row] = []
    line = 1
    try:
        for record in reader:
            # A spreadsheet keeps a cell from being a number or a formula with an apostrophe.
            cells = [" ".join(cell.split("\n")).strip().removeprefix("'") for cell in record]
            if any(cells) and not re.match(r"#\s|sep=", cells[0]):
                rows.append((line, cells))
            if len(rows) == most:
                break
            line = reader.line_num + 1
    except csv.Error as error:
        if most is None:
            raise InputError(f"{error}; is a quotation mark left open?", source, line) from None
    return rows


def _header(rows: list[_Row], delimiter: str) -> _Layout | None:
    for at, (_, cells) in enumerate(rows):
        if any(_WORD.search(cell) for cell in cells):
            break
        if columns := _titled(cells, rows[at + 1 :]):
            return _Layout(delimiter, at + 1, columns, len(cells))
    return None


def _titled(cells: list[str], below: list[_Row]) -> dict[str, int] | None:
    """The columns that `cells` name. What is `below` tells a word's from a number of a run."""
    titles = [cell.lower() for cell in cells]
    named = {
        role: [titles.index(name) for name in names.split() if name in titles]
        for role, names in _TITLES.items()
    }
    if below:
        first = below[0][1]
        words = [at for at, cell in enumerate(first) if _WORD.search(cell)]
        titled = [at for at in named["word"] if not _is_numbering(at, below)]
        named["word"] = words or ([] if named["period"] or named["prefix"] else titled)
    columns = {role: found[0] for role, found in named.items() if found}
    return columns if "verdict" in columns and len(columns) > 1 else None


def _is_numbering(column: int, rows: list[_Row]) -> bool:
    cells = ["".join(row[column : column + 1]) for _, row in rows]
    return all(map(str.isdigit, cells)) and len(set(cells)) == len(cells)


def _first_example(rows: list[_Row], delimiter: str) -> _Layout | None:
    for at, (_, cells) in enumerate(rows):
        verdicts = [index for index, cell in enumerate(cells) if _verdict(cell) is not None]
        words = [index for index, cell in enumerate(cells) if _WORD.search(cell)]
        if verdicts and words:
            return _Layout(delimiter, at, {"verdict": verdicts[0], "word": words[0]}, None)
        if words:
            break
    return None


def _two_columns(rows: list[_Row], delimiter: str) -> _Layout | None:
    """A verdict and a finite run, in either order. No `cycle` tells which cell is the run."""
    for verdict in (0, 1):
        if rows and all(cells[1:] and _verdict(cells[verdict]) is not None for _, cells in rows):
            return _Layout(delimiter, 0, {"verdict": verdict, "word": 1 - verdict}, None)
    return None


def _verdict(cell: str) -> bool | None:
    return _VERDICTS.get(re.sub(r"(?<=^[01])[.,]0+$", "", cell.lower()))


def steps_of(cell: str) -> list[str]:
    """The steps of a prefix or a period: between semicolons, commas or arrows, or else spaces."""
    if re.search("[;&]", cell):
        return [cell.removesuffix(";")]
    if not re.search(_BETWEEN, re.sub(STRING, "", cell)):
        return re.findall(rf"!?{STRING}|\S+", cell)
    steps = re.findall(rf"{_BETWEEN}|((?:{STRING}|(?!{_BETWEEN}).)+)", cell)
    return [step.strip() for step in steps if step.strip()]
