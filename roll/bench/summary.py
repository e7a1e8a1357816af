"""The paper's table [LCZL17, Table 1], and ratios to another tool."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from roll.bench.rows import COUNTS, Row, printable
from roll.bench.task import Input

_HEADS = ("states", "transitions", "MQ", "EQ")


class Series(NamedTuple):
    """The rows of one configuration, by the number of their input."""

    name: str
    rows: dict[int, Row]

    @property
    def solved(self) -> set[int]:
        return {index for index, row in self.rows.items() if row.solved}

    def figures(self, key: str, indices: Iterable[int]) -> list[float] | None:
        """None unless every row has the figure: a partial total would mislead."""
        rows = [self.rows[index].figures for index in indices]
        return [row[key] for row in rows] if rows and all(key in row for row in rows) else None

    def total(self, key: str, indices: Iterable[int]) -> float | None:
        figures = self.figures(key, indices)
        return None if figures is None else sum(figures)


class Table(NamedTuple):
    """The first column has names, the others figures."""

    caption: str
    head: tuple[str, ...]
    rows: list[tuple[str, ...]]

    def __str__(self) -> str:
        lines = [[printable(cell) for cell in line] for line in (self.head, *self.rows)]
        first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
        texts = (
            "  ".join([name.ljust(first), *map(str.rjust, figures, widths)])
            for name, *figures in lines
        )
        return "\n".join([printable(self.caption), *texts])


def overview(series: Sequence[Series], inputs: int) -> Table:
    common = set.intersection(*(each.solved for each in series))
    lines = []
    for each in series:
        statuses = [row.status for row in each.rows.values()]
        seconds, checking = (each.total(key, common) for key in ("seconds", "seconds_equivalence"))
        peaks = each.figures("peak_memory_mb", common)
        lines.append(
            (
                each.name,
                f"{len(each.solved):,}" + _aside(statuses.count("probable"), "probable"),
                f"{len(statuses) - len(each.solved):,}" + _aside(statuses.count("error"), "failed"),
                *(_shown(each.total(key, common), ",.0f") for key in COUNTS),
                _shown(checking, ",.3f"),
                _shown(seconds, ",.3f"),
                _shown(_ratio(checking, seconds), ".1%"),
                _shown(peaks and max(peaks), ",.0f"),
            )
        )
    whom = "every configuration solved" if len(series) > 1 else "were solved"
    head = (
        "configuration",
        "solved",
        "unsolved",
        *_HEADS,
        "EQ s",
        "total s",
        "EQ share",
        "peak MB",
    )
    return Table(f"Totals over the {len(common):,} of {inputs:,} tasks that {whom}", head, lines)


def comparison(series: Sequence[Series], peer: Series, inputs: Sequence[Input]) -> Table:
    """Ratios of totals, for each suite and for all together."""
    suites: dict[str, set[int]] = {}
    for index in sorted(peer.rows):
        suites.setdefault(inputs[index].suite, set()).add(index)
    groups = [*suites.items(), *[("all", set(peer.rows))] * (len(suites) > 1)]
    lines = []
    for each in series:
        for suite, indices in groups:
            tasks = indices & each.rows.keys()
            ours, theirs = each.solved & tasks, peer.solved & tasks
            both = ours & theirs
            *counts, time = (
                _ratio(each.total(key, both), peer.total(key, both)) for key in (*COUNTS, "seconds")
            )
            lines.append(
                (
                    f"{each.name} on {suite}",
                    *(f"{len(part):,}" for part in (tasks, ours, theirs, both)),
                    *(_shown(ratio, ".3f") for ratio in counts),
                    f"1/{1 / time:,.1f}" if time and time <= 0.5 else _shown(time, ".3f"),
                )
            )
    caption = f'Against "{peer.name}": our totals over theirs, on the tasks that both solved'
    return Table(
        caption, ("configuration", "tasks", "ours", "theirs", "both", *_HEADS, "time"), lines
    )


def _ratio(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def _shown(value: object, format_spec: str) -> str:
    return "-" if value is None else format(value, format_spec)


def _aside(count: int, what: str) -> str:
    return f" ({count:,} {what})" if count else ""
