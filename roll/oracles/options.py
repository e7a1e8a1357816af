"""The keys of the oracles that need no automaton."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from roll.automata.sample import Sample

Examples = str | os.PathLike[str] | Sample | Iterable[Any]
"""A file of examples, a `Sample`, or accepted words as `roll.infer` takes them."""


@dataclass(frozen=True)
class PacOptions:
    epsilon: float = field(
        default=0.01, metadata={"help": "the share of wrong words", "above": 0, "below": 1}
    )
    delta: float = field(
        default=0.01, metadata={"help": "the chance of a larger share", "above": 0, "below": 1}
    )


@dataclass(frozen=True)
class ExploreOptions:
    tests: int = field(
        default=2000, metadata={"help": "words that every hypothesis must pass", "least": 0}
    )
    tests_per_transition: int = field(
        default=30,
        metadata={"help": "more for each transition, and fewer after 200", "least": 0},
    )


@dataclass(frozen=True)
class ExamplesOptions:
    path: Path | None = field(
        default=None, metadata={"help": "a file with lines such as `in a; cycle{b}`"}
    )

    def missing(self) -> str | None:
        return None if self.path else "name a file of words with --examples or oracle.examples.path"
