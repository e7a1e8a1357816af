"""Products of deterministic graphs with priorities, and the cycles in them that have a verdict."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from roll.automata.dpa import Rows
from roll.automata.graph import cyclic_components
from roll.automata.operations import EDGE_PAIR
from roll.base.work import Effort

Pair = tuple[int, int]
Step = tuple[int, int, int, int, int]
"""An edge of a product: its source and target, the priority on either side, and its letters."""
LEFT, RIGHT = 2, 3
"""Where a `Step` has the two priorities."""


def product(
    left: Rows, right: Rows, starts: Iterable[Pair], effort: Effort
) -> tuple[list[Pair], list[Step]]:
    """The pairs of states that `starts` reach, and the steps between their numbers."""
    pairs, steps = list(starts), list[Step]()
    numbers = {pair: number for number, pair in enumerate(pairs)}
    for source, (p, q) in enumerate(pairs):
        effort.spend(2 + len(left[p]) * (1 + len(right[q]) * EDGE_PAIR))
        for letters, one, first in left[p]:
            for others, other, second in right[q]:
                if letters & others:
                    target = numbers.setdefault((one, other), len(pairs))
                    if target == len(pairs):
                        pairs.append((one, other))
                    steps.append((source, target, first, second, letters & others))
    return pairs, steps


def components(steps: Sequence[Step], effort: Effort) -> list[list[Step]]:
    """The steps inside each strongly connected component."""
    effort.spend(5 + len(steps))
    numbers: dict[int, int] = {}
    for step in steps:
        numbers.setdefault(step[0], len(numbers))
    graph: list[list[int]] = [[] for _ in numbers]
    for step in steps:
        if step[1] in numbers:
            graph[numbers[step[0]]].append(numbers[step[1]])
    nodes, parts = list(numbers), cyclic_components(graph)
    home = {nodes[node]: number for number, part in enumerate(parts) for node in part}
    inner: list[list[Step]] = [[] for _ in parts]
    for step in steps:
        if (own := home.get(step[0], -1)) == home.get(step[1]):
            inner[own].append(step)
    return inner


def with_parities(
    parts: Iterable[list[Step]], wanted: Mapping[int, int], effort: Effort
) -> Iterator[list[Step]]:
    """The greatest cycles in the components `parts` whose least priorities have these parities.

    `wanted` maps `LEFT`, `RIGHT` or both to 0 for even or 1 for odd.
    """
    todo = list(parts)
    for part in todo:
        for side, parity in wanted.items():
            if (least := min(step[side] for step in part)) % 2 != parity:
                todo += components([step for step in part if step[side] > least], effort)
                break
        else:
            yield part
