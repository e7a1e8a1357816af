"""One HTML page with the tables and plots of a bench. It loads nothing and runs no script."""

from collections.abc import Iterator, Sequence

from roll._version import __version__
from roll.bench.plots import Point, count_axis, log_axis, plot, swatch, text
from roll.bench.summary import Series, Table
from roll.bench.task import Input, Variant

_TITLES = {
    "seconds": "seconds",
    "membership_queries": "membership queries",
    "states": "learned states",
    "peak_memory_mb": "peak memory, MB",
}
_OPEN_PAIRS = 3
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: white;
  max-width: 1120px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.6em } summary { cursor: pointer; font-weight: 600; margin: .5em 0 }
.wide { overflow-x: auto; margin: 1.2em 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
caption { text-align: left; padding-bottom: .4em; color: #555 }
th, td { padding: .2em .65em; text-align: right; white-space: nowrap }
th:first-child, td:first-child, .prose th, .prose td { text-align: left }
.prose td { white-space: normal; overflow-wrap: anywhere }
thead { border-bottom: 1px solid } tbody tr:nth-child(even) { background: #f3f5f7 }
.row { display: flex; flex-wrap: wrap; gap: 12px; align-items: flex-start }
.legend { list-style: none; margin: 10px 0; padding: 0; font-size: 14px }
.legend svg { margin-right: .5em }
.plot { max-width: 100%; font-size: 12px } .plot text { text-anchor: middle }
.plot .y { text-anchor: end } .grid { stroke: #e4e4e4 } .frame { stroke: #888; fill: none }
.plot .mark { opacity: .6 }
"""


def page(
    tables: Sequence[Table],
    ours: Sequence[Series],
    peers: Sequence[Series],
    inputs: Sequence[Input],
    variants: Sequence[Variant],
) -> str:
    everyone = [*ours, *peers]
    limits = sorted({f"{each.seconds:g} s and {each.megabytes:g} MB" for each in variants})
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>roll bench</title><style>{_STYLE}</style></head><body><h1>roll bench</h1>",
        f"<p>roll {__version__}; a run may take {' or '.join(limits)}. "
        "MQ and EQ are membership and equivalence queries. Hover over a point for its task.</p>",
        *map(_table, tables),
        "<h2>Tasks solved within a time</h2>",
        f'<div class="row">{_cactus(everyone, inputs)}{_legend(everyone, len(inputs))}</div>',
        *_pairs(ours, peers, inputs),
        "<h2>Cost by learned size</h2>",
        f'<div class="row">{"".join(_growth(ours, inputs))}</div>',
        *_unsolved(ours, inputs),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _table(table: Table, kind: str = "figures") -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return (
        f'<div class="wide"><table class="{kind}"><caption>{text(table.caption)}</caption>'
        f"<thead>{line(table.head, 'th')}</thead>"
        f"<tbody>{''.join(line(row, 'td') for row in table.rows)}</tbody></table></div>"
    )


def _known(series: Series, key: str) -> dict[int, float]:
    rows = series.rows.items()
    return {index: row.figures[key] for index, row in rows if row.solved and key in row.figures}


def _legend(everyone: Sequence[Series], inputs: int) -> str:
    items = (
        f"<li>{swatch(style)}{text(each.name)}"
        + f" (has {len(each.rows):,} of the tasks)" * (len(each.rows) < inputs)
        + "</li>"
        for style, each in enumerate(everyone)
    )
    return f'<ul class="legend">{"".join(items)}</ul>'


def _cactus(everyone: Sequence[Series], inputs: Sequence[Input]) -> str:
    curves = []
    for each in everyone:
        times = sorted((seconds, index) for index, seconds in _known(each, "seconds").items())
        curves.append([Point(n, s, inputs[index].name) for n, (s, index) in enumerate(times, 1)])
    y = log_axis("seconds for a task", (point.y for curve in curves for point in curve))
    x = count_axis("tasks solved", len(inputs))
    return plot(x, y, enumerate(curves), joined=True, size=(720, 400))


def _pairs(
    ours: Sequence[Series], peers: Sequence[Series], inputs: Sequence[Input]
) -> Iterator[str]:
    """Each against the best of ours: all pairs of 14 would be too many."""
    best = min(ours, key=lambda each: (-len(each.solved), each.total("seconds", each.solved) or 0))
    others = [(style, each) for style, each in enumerate([*ours, *peers]) if each is not best]
    if others:
        yield "<h2>Task by task</h2>"
        yield (
            f"<p>Above the diagonal, {text(best.name)} needs less. "
            "A task that one side did not solve lies on the top or right edge.</p>"
        )
    for number, (style, other) in enumerate(others):
        shown = " open" * (number < _OPEN_PAIRS or style >= len(ours))
        keys = ("seconds", "membership_queries", "states")
        plots = "".join(_scatter(best, other, key, style, inputs) for key in keys)
        yield f"<details{shown}><summary>{text(other.name)} against {text(best.name)}</summary>"
        yield f'<div class="row">{plots}</div></details>'


def _scatter(first: Series, other: Series, key: str, style: int, inputs: Sequence[Input]) -> str:
    xs, ys = _known(first, key), _known(other, key)
    # A solved task without the figure has no place; it must not pass for an unsolved one.
    blank = (first.solved - xs.keys()) | (other.solved - ys.keys())
    tasks = sorted((first.rows.keys() & other.rows.keys()) - blank)
    points = [Point(xs.get(index), ys.get(index), inputs[index].name) for index in tasks]
    axis = log_axis("", (value for point in points for value in point[:2]))
    x, y = (axis._replace(title=f"{_TITLES[key]}: {_short(each.name)}") for each in (first, other))
    return plot(x, y, [(style, points)], diagonal=True)


def _short(name: str) -> str:
    return name if len(name) <= 30 else name[:29] + "…"


def _growth(ours: Sequence[Series], inputs: Sequence[Input]) -> Iterator[str]:
    for key in ("seconds", "membership_queries", "peak_memory_mb"):
        clouds = []
        for each in ours:
            sizes, costs = _known(each, "states"), _known(each, key)
            tasks = sorted(sizes.keys() & costs.keys())
            clouds.append([Point(sizes[i], costs[i], inputs[i].name) for i in tasks])
        points = [point for cloud in clouds for point in cloud]
        x = log_axis(_TITLES["states"], (point.x for point in points))
        yield plot(x, log_axis(_TITLES[key], (point.y for point in points)), enumerate(clouds))


def _unsolved(ours: Sequence[Series], inputs: Sequence[Input]) -> Iterator[str]:
    lines: list[tuple[str, ...]] = [
        (inputs[index].name, each.name, f"{row.status}: {row.reason}")
        for each in ours
        for index, row in sorted(each.rows.items())
        if not row.solved
    ]
    if lines:
        yield "<h2>Unsolved</h2>"
        yield _table(Table("", ("task", "configuration", "why"), lines), "prose")
