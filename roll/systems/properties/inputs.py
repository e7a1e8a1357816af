"""The inputs of one check, as letters."""

from collections.abc import Sequence
from typing import NamedTuple

from roll.systems.properties.values import is_named
from roll.words import Alphabet

STANDSTILL = "(stands still)"
"""An extra input for a system with `enabled_inputs`, which is enabled just when no other is.

It is never sent, and repeats the last output. So a deadlock is a loop like any other, and no
search needs a case for it.
"""


class Inputs(NamedTuple):
    """`values` are what `step` gets. With a `standstill`, the `alphabet` has one letter more."""

    alphabet: Alphabet
    values: Sequence[object]
    standstill: int | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the system's own inputs."""
        return tuple(self.alphabet.letters[: len(self.values)])

    def name_for(self, spelling: str) -> str:
        """The name of the input that `spelling` stands for, if any does, and else `spelling`."""
        pairs = zip(self.names, self.values, strict=True)
        found = (name for name, value in pairs if is_named(value, spelling))
        return spelling if spelling in self.names else next(found, spelling)

    def with_standstill(self) -> "Inputs":
        return Inputs(Alphabet([*self.names, STANDSTILL]), self.values, len(self.values))
