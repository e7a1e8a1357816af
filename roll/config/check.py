"""The table `[check]` of roll.toml."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

PATIENCE = 300
"""Steps for which a loop must repeat. Most timeouts and retries in a harness are shorter, and even
a device of 0.1 s a step takes only half a minute."""


@dataclass(frozen=True)
class Check:
    ltl: tuple[str, ...] = field(default=(), metadata={"help": "the properties"})
    properties: Path | None = field(
        default=None, metadata={"help": "a file of further properties; `ltl` takes formulas"}
    )
    assume: tuple[str, ...] = field(default=(), metadata={"help": "what every run satisfies"})
    fair: tuple[str, ...] = field(
        default=(), metadata={"help": "inputs that never stay enabled without being taken"}
    )
    learner: str = field(default="kv", metadata={"help": "the learner of the Mealy machine"})
    oracles: tuple[str, ...] = field(
        default=("lassos", "model", "conformance"), metadata={"help": "the oracles"}
    )
    options: dict[str, dict[str, Any]] = field(
        default_factory=dict,
        metadata={"help": "a table of keys for the learner or an oracle, by its name"},
    )
    alternate: bool = field(
        default=False, metadata={"help": "an input and its output are two positions"}
    )
    patience: int | None = field(
        default=None,
        metadata={
            "help": f"steps for which a loop must repeat; else {PATIENCE}, then an hour of ticks",
            "least": 1,
        },
    )
    effort: float = field(
        default=1.0,
        metadata={"help": "scales the tests before `probably holds`", "above": 0},
    )
    snapshots: int = field(
        default=20_000, metadata={"help": "the most that are searched; 0 ignores them", "least": 0}
    )
    repeats: int = field(
        default=1,
        metadata={"help": "above 1, the lead in votes that outvotes a noisy answer", "least": 1},
    )
