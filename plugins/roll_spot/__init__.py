"""Registers the oracle `spot`."""

from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from roll import Component, hookimpl

REMEDY = (
    "Spot is not installed; on Linux x86-64 `pip install spottl` supplies it, and elsewhere "
    "`conda install -c conda-forge spot`"
)


@dataclass(frozen=True)
class Options:
    timeout: float = field(default=60, metadata={"help": "seconds for one query", "above": 0})


def package() -> Path | None:
    """The folder of the package `spot`, found without importing it."""
    spec = find_spec("spot")
    return Path(spec.origin).absolute().parent if spec and spec.origin else None


@hookimpl
def roll_oracles() -> list[Component]:
    return [
        Component(
            "spot",
            "the library Spot, by complementation",
            "roll_spot.checker:create",
            Options,
            lambda options: None if package() else REMEDY,
        )
    ]
