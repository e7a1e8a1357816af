"""The outcome of a run, and its statistics."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from roll.automata import DFA, DPA, NBA, NFA
from roll.automata.artifact import Artifact, mark_of, set_mark
from roll.automata.dpa import as_buchi
from roll.automata.nba import transition_count
from roll.base.errors import RollError
from roll.contracts.hypothesis import Hypothesis
from roll.drawing.views import View
from roll.families import FDFA
from roll.formats.marks import mark_for

Status = Literal["running", "exact", "probable", "consistent", "stopped", "error"]


@dataclass
class Stats:
    """What a run cost, as `--stats` writes it. `stats["states"]` reads a field by its name."""

    status: Status = "running"
    states: int = 0
    """The states of the result."""
    transitions: int = 0
    """The transitions of the result, each a triple of source, letter and target."""
    membership_queries: int = 0
    """The membership queries that reached the teacher."""
    membership_calls: int = 0
    """The membership queries asked before the cache."""
    equivalence_queries: int = 0
    """The equivalence queries, one for each round."""
    seconds: float = 0.0
    """The time from the parsed input to the finished automaton, reduction included."""
    seconds_equivalence: float = 0.0
    """The part of `seconds` that was spent in oracles."""
    oracle_answers: dict[str, int] = field(default_factory=dict)
    """How many equivalence queries each oracle answered."""
    leading_states: int = 0
    """The leading states of the last FDFA, or else the states of the last hypothesis."""
    progress_states: int = 0
    """The states of all progress automata of the last FDFA."""
    letters: int = 0
    """The letters of the alphabet: names, or classes of valuations."""
    journal_answers: int = 0
    """The answers taken from a journal instead of the teacher."""
    epsilon: float | None = None
    """The share of random words on which a probable result may be wrong."""
    delta: float | None = None
    """The chance that a probable result is wrong on more than `epsilon`."""
    reason: str = ""
    """Why the run stopped, or what a probable result guarantees."""
    lower_bound: int | None = None
    """With the form `minimal` or `dpa`: no such automaton for the language has fewer states."""
    language: Status | None = None
    """With the form `minimal`: the status of the language, which a stopped search leaves as is."""
    accuracy: float | None = None
    """Of `roll infer --check`: the share of the other examples that the result agrees with."""
    priorities: int | None = None
    """With the form `dpa`: the number of priorities that the result uses."""

    def __getitem__(self, key: str) -> Any:
        return self.as_dict()[key]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def inherit_doubt(stats: Stats, mark: str | None) -> None:
    """What is made from an automaton with a `mark` is no more proved than that automaton."""
    if mark and stats.status == "exact":
        stats.status, stats.reason = "probable", f"its target was {mark}"


class NotDeterministicError(RollError):
    """The language has no automaton of the deterministic kind that was asked for.

    `stats` are those of the run that learned it.
    """

    exit_code = 1
    stats: Stats | None = None


class Result:
    """The last hypothesis of a run. Only the status `exact` means that it was proved right."""

    def __init__(
        self,
        automaton: NBA | DPA,
        stats: Stats,
        hypothesis: Hypothesis,
        views: Callable[[], Sequence[View]] = tuple,
    ) -> None:
        self.automaton: NBA | Any = automaton
        """An `NBA`; with `form="dpa"` a `DPA`, unless the run was stopped."""
        self.stats = stats
        self._hypothesis, self._views = hypothesis, views

    @property
    def status(self) -> Status:
        return self.stats.status

    @property
    def minimal(self) -> bool:
        """Whether the automaton is proved to have the fewest states, in the form that was asked."""
        return self.stats.lower_bound == self.stats.states

    @property
    def fdfa(self) -> FDFA | None:
        """The learned family, where the learner has one.

        Without `form="fdfa"` it may reject some decompositions of a word in the language.
        """
        if (family := self._hypothesis.fdfa) is not None:
            set_mark(family, mark_of(self.automaton))
        return family

    @cached_property
    def views(self) -> tuple[View, ...]:
        """The learner's trees or tables; none after a stop, which may leave them half changed."""
        return tuple(self._views())

    def __reduce__(self) -> tuple[Any, ...]:
        hypothesis = Hypothesis(self.fdfa or as_buchi(self.automaton))
        return Result, (self.automaton, self.stats, hypothesis, partial(tuple, self.views))

    def __repr__(self) -> str:
        return (
            f"<Result: {self.status}, {'minimal, ' * self.minimal}{self.automaton.states} states>"
        )

    def _repr_svg_(self) -> str | None:
        return self.automaton._repr_svg_()


Finite = TypeVar("Finite", bound=DFA | NFA)


class FiniteResult(NamedTuple, Generic[Finite]):
    """What `learn_dfa` and `learn_nfa` return."""

    automaton: Finite
    stats: Stats

    @property
    def status(self) -> Status:
        """The status of the run, as for a `Result`."""
        return self.stats.status

    def _repr_svg_(self) -> str | None:
        return self.automaton._repr_svg_()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a run; `result` is what the call would return, with the last hypothesis."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


def count(result: Result) -> None:
    """Bring the sizes in the statistics up to date."""
    automaton, stats = result.automaton, result.stats
    stats.states, stats.transitions = automaton.states, automaton.states * len(automaton.alphabet)
    if isinstance(automaton, NBA):
        stats.transitions = transition_count(automaton)


def to_write(result: Result, *, family: bool) -> tuple[Artifact | None, str | None]:
    """What goes into a file, and the note that it must carry unless it was proved right."""
    stats = result.stats
    mark = mark_of(result.automaton) or mark_for(stats.language or stats.status, stats.reason)
    if stats.language and stats.status == "stopped":
        mark = mark or f"not proved minimal; the lower bound is {stats.lower_bound}"
    return result.fdfa if family else result.automaton, mark
