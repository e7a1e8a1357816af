"""Which states of a deterministic parity automaton accept the same words.

Two states differ just if their product reaches a cycle that one side accepts and the other rejects.
That is quadratic, so a few random periods part most states first. Each state is then compared with
the first of its class alone, and a class that fails is split.
"""

from random import Random

from roll.automata.dpa import Rows, successors
from roll.automata.graph import reachable
from roll.automata.simulation_quotient import bisimilar
from roll.base.budget import checkpoint
from roll.base.work import Effort
from roll.parity.cycles import LEFT, RIGHT, components, product, with_parities
from roll.parity.graphs import representatives

_PERIODS = [*range(1, 7)] * 4
"""The lengths of the random periods. They change no result, and spare most of the comparisons."""


def residuals(rows: Rows, letters: int, effort: Effort) -> list[int]:
    """A number for each state, the same for those with one language. State 0 has 0."""
    random, graph = Random(0), successors(rows)
    periods = ([random.randrange(letters) for _ in range(length)] for length in _PERIODS)
    classes = bisimilar(graph, list(zip(*(_verdicts(rows, v) for v in periods), strict=True)))
    while True:
        starts = [pair for pair in representatives(classes)[1].items() if pair[0] != pair[1]]
        pairs, steps = product(rows, rows, starts, effort)
        parts = components(steps, effort)
        verdicts = {LEFT: 0, RIGHT: 1}, {LEFT: 1, RIGHT: 0}
        split = [part[0][0] for own in verdicts for part in with_parities(parts, own, effort)]
        if not split:
            return classes
        sources: list[list[int]] = [[] for _ in pairs]
        for step in steps:
            sources[step[1]].append(step[0])
        others = {pairs[node][0] for node in reachable(sources, split) if node < len(starts)}
        classes = bisimilar(graph, [(own, state in others) for state, own in enumerate(classes)])


def _verdicts(rows: Rows, period: list[int]) -> list[int]:
    """For each state, the parity that decides on period^ω."""
    checkpoint()

    def then(first: list[tuple[int, int]], second: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [(second[state][0], min(least, second[state][1])) for state, least in first]

    steps = ([next(e[1:] for e in row if e[0] >> letter & 1) for row in rows] for letter in period)
    ends = next(steps)
    for step in steps:
        ends = then(ends, step)
    for _ in range(len(rows).bit_length()):  # a power that reaches each cycle, and goes round it
        ends = then(ends, ends)
    return [ends[state][1] % 2 for state, _ in ends]
