"""Names in messages and tables, where each stays one piece of plain text."""

import re
from collections.abc import Sequence

from roll.words.spelling import quoted

_BARE = re.compile(r"-?\w+(?:[-+.]\w+)*")
_LONGEST = 1000
"""The names that a message lists."""


def printable(text: str) -> str:
    """With escapes for what would move a terminal's cursor, or what XML cannot hold."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def spelled(name: str) -> str:
    """`name` as it can be pasted into a formula, behind `output ==`."""
    return printable(name if _BARE.fullmatch(name) else quoted(name))


def listed(names: Sequence[str]) -> str:
    """`a; b; c`, cut short at the front when nobody would read it."""
    skipped = [f"… ({len(names) - _LONGEST:,} more)"] * (len(names) > _LONGEST)
    return "; ".join([*skipped, *map(spelled, names[-_LONGEST:])])
