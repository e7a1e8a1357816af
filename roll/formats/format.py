"""What a plugin declares of a file format."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

from roll.base.limits import Limits
from roll.base.plugins import hookspec


class Source(Protocol):
    """What the reader of a `Format` is given."""

    @property
    def text(self) -> str:
        """The whole file, decoded, with "\\\\n" for every line end."""

    @property
    def limits(self) -> Limits:
        """The bounds that the user has set."""

    def warn(self, cause: str, offset: int) -> None:
        """Show a warning with the file, line and column of this offset in `text`."""


@dataclass(frozen=True)
class Format:
    """A file format, for the hook `roll_formats`. It may only read, or only write.

    As "module:attribute", `read` and `write` are imported only when they are needed.
    """

    name: str
    """What `--to` calls it, in lower case."""
    summary: str
    _: KW_ONLY
    extensions: tuple[str, ...] = ()
    """Without the dot. By default the name is the one extension."""
    recognises: Callable[[str], object] | None = None
    """Takes a text, and says if it is in this format. Without it, the extension decides."""
    read: Callable[[Any], Any] | str | None = None
    """Takes a `Source`, and returns an `NBA` or yields several. On a fault it raises
    `InputError(cause, line=…)`, to which the file's name is added."""
    write: Callable[[Any, str], str | bytes] | str | None = None
    """Takes an automaton and a one-line note, which belongs in a comment of the file."""
    holds: tuple[str, ...] = ("nba",)
    """What `write` takes, among "nba", "dpa", "fdfa", "dfa", "nfa" and "view"."""
    stream: bool = False
    """Whether texts may be joined into one file of several automata."""


@hookspec
def roll_formats() -> Iterable[Format]:
    """The file formats that the plugin reads or writes."""
    raise NotImplementedError


def check_declared(format: object) -> None:
    if not isinstance(format, Format):
        raise TypeError(f"roll_formats returned {format!r}, which is no Format")
    if format.name != format.name.lower():
        raise ValueError(f'the name of the format "{format.name}" is not in lower case')
    if isinstance(format.extensions, str) or isinstance(format.holds, str):
        raise TypeError(f'`extensions` and `holds` of the format "{format.name}" must be tuples')
