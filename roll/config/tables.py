"""The tables of roll.toml that belong to no component."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from roll.base.limits import Limits
from roll.config.check import Check

VERSION = 1
"""The version of the configuration format; a file without one has version 1."""

Form = Literal["nba", "ldba", "dba", "dpa", "fdfa", "minimal"]
Acceptance = Literal["states", "edges"]


def _key(about: str, default: Any = None, /, **bounds: Any) -> Any:
    if isinstance(default, dict):
        return field(default_factory=dict, metadata={"help": about})
    return field(default=default, metadata={"help": about, **bounds})


@dataclass(frozen=True)
class Output:
    path: Path | None = _key("the file of the result; else standard output")
    stats: Path | None = _key("a file for the statistics, as JSON")
    trace: Path | None = _key("an HTML page that steps through the run")
    format: str | None = _key("the result's format; else the extension's, the input's, or HOA")
    form: Form = _key("the form of the result", "nba", key="as")
    acceptance: Acceptance = _key("where HOA gets its acceptance marks", "states")
    complete: bool = _key("add a rejecting sink where edges are missing", False)


@dataclass(frozen=True)
class Budgets:
    queries: int | None = _key("membership queries that may reach the teacher", least=0)
    rounds: int | None = _key("equivalence queries", least=1)
    states: int | None = _key("states of a hypothesis", least=1)
    steps: int | None = _key("steps of the system, in `roll check`", least=0)


@dataclass(frozen=True)
class Plugins:
    load: tuple[str, ...] = _key("modules or .py files with hooks that are not installed", ())
    disable: tuple[str, ...] = _key("installed plugins that must not be imported", ())


@dataclass(frozen=True)
class Bench:
    jobs: int = _key("runs at a time on this machine", 1, least=1)
    memory: float | str = _key("the resident memory of a run, such as 500M", "4G", above=0)
    complement: bool = _key("learn the complements", False)
    preset: Literal["paper"] | None = _key("the 14 configurations of the ROLL paper")
    configurations: dict[str, dict[str, Any]] = _key("named tables of settings to compare", {})
    matrix: dict[str, Any] = _key("keys with lists of values; each combination is run", {})
    csv: Path | None = _key("a table that gets a row for each run; runs in it are skipped")
    save: Path | None = _key("a folder for the learned automata")
    report: Path | None = _key("an HTML page with the tables and plots")
    compare: Path | None = _key("a table of another tool's results, to lay beside ours")
    scheduler: str | None = _key("the address of a Dask scheduler whose workers do the runs")


@dataclass(frozen=True)
class General:
    version: int = _key("the version of this format", VERSION, least=1)
    seed: int = _key("the seed of all random choices", 0)
    timeout: float | None = _key("seconds for the run, or each automaton of a stream", above=0)
    journal: Path | None = _key("a file that keeps every answer, so that a run can go on")
    output: Output = field(default_factory=Output)
    budget: Budgets = field(default_factory=Budgets)
    limits: Limits = field(default_factory=Limits)
    plugins: Plugins = field(default_factory=Plugins)
    bench: Bench = field(default_factory=Bench)
    check: Check = field(default_factory=Check)
