"""The outcome of a run, and its statistics."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from roll.automata import FDFA, NBA
from roll.views import View

Status = Literal["running", "exact", "probable", "stopped", "error"]


@dataclass
class Stats:
    """What a run cost. Fields can be read by name too: `stats["states"]`."""

    status: Status = "running"
    states: int = 0
    transitions: int = 0
    membership_queries: int = 0
    """Those that reached the teacher."""
    membership_calls: int = 0
    """Those asked before the cache."""
    equivalence_queries: int = 0
    seconds: float = 0.0
    """From the parsed input to the finished automaton, reduction included."""
    seconds_equivalence: float = 0.0
    oracle_answers: dict[str, int] = field(default_factory=dict)
    leading_states: int = 0
    progress_states: int = 0
    letters: int = 0
    journal_answers: int = 0
    """Those taken from a journal instead of the teacher."""
    epsilon: float | None = None
    delta: float | None = None
    reason: str = ""
    """Why the run stopped, or what a probable result guarantees."""

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Result:
    """The last hypothesis of a run. Only the status `exact` means that it was proved right."""

    automaton: NBA
    stats: Stats
    fdfa: FDFA | None = None
    views: tuple[View, ...] = field(default=(), repr=False)
    """The learner's trees or tables at the end."""

    @property
    def status(self) -> Status:
        return self.stats.status

    def _repr_svg_(self) -> str | None:
        return self.automaton._repr_svg_()
