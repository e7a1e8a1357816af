"""Files of words that are in or out: lines `in WORD`, a CSV, or the `.trace` format."""

import os
import re
from collections.abc import Callable

from roll.base.limits import Limits
from roll.formats.document import log_warning
from roll.formats.examples import lines, table, trace
from roll.formats.examples.log import Entry, Log, ended
from roll.formats.examples.parsing import log_of
from roll.formats.text import read_text, source_name
from roll.words import Alphabet
from roll.words.expression import shown


def read_log(
    path: str | os.PathLike[str],
    limits: Limits,
    alphabet: Alphabet | None = None,
    *,
    formulas: bool = False,
    finite: bool = False,
    end: str | None = None,
    warn: Callable[[str], None] = log_warning,
) -> Log:
    """The examples of a file, whose content tells its format.

    Without `alphabet` its steps are letters, or valuations if one of them is a formula or
    `formulas` says so. `finite` runs are followed for ever by one more letter, called `end`.
    """
    text, source = read_text(path), source_name(path)
    if trace.recognises(text, source):
        log = trace.read(text, source, limits, alphabet, warn, finite=finite)
    else:
        entries = _entries(text, source, warn, finite=finite)
        log = log_of(entries, source, limits, alphabet, formulas=formulas, finite=finite)
        if alphabet is None and (name := _glued(log)):
            steps = "; ".join(name)
            warn(f"{source}: {shown(name)} is read as one event; for several, write {shown(steps)}")
    return ended(log, limits, end) if finite else log


def _entries(text: str, source: str, warn: Callable[[str], None], *, finite: bool) -> list[Entry]:
    spreadsheet = source.lower().endswith((".csv", ".tsv"))
    tabular = not lines.recognises(text, tabs=not spreadsheet)
    if tabular and (spreadsheet or table.recognises(text, finite=finite)):
        entries = list(table.entries(text, source, warn, finite=finite))
    else:
        entries = list(lines.entries(text, source, finite=finite))
    if finite and not any(re.search("[;{]", entry.word) for entry in entries):
        # Nothing in this file is in Spot's syntax, so something else parts its steps.
        return [e._replace(word="; ".join(table.steps_of(e.word)), column=None) for e in entries]
    return entries


def _glued(log: Log) -> str | None:
    """The longest name, if the names look like words whose letters have nothing between them.

    They do if no prefix or period has two steps, and there are no more characters than names.
    """
    names = log.sample.names
    single = all(len(part) < 2 for example in log.examples for part in example.word)
    if log.sample.named and single and len(set("".join(names))) <= len(names):
        return max((name for name in names if name[1:]), key=len, default=None)
    return None
