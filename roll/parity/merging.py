"""Fewer states for one strongly connected component of a parity automaton.

To merge two states with one residual keeps the residual after each finite word, but it may change
the verdict on a cycle. So a merge is a guess, which stands if priorities can be found for the new
graph. The edges into a state go to the other, and whatever only it led to goes with it.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from roll.automata.dpa import Rows, successors
from roll.automata.graph import reachable
from roll.base.budget import Stopped
from roll.base.work import Effort
from roll.parity.graphs import alike, part, representatives
from roll.parity.priorities import with_priorities


class Cover(NamedTuple):
    """A strongly connected graph for the words that stay in one component of the residuals.

    Its edges out of that component are left out.
    """

    rows: Rows
    residuals: Sequence[int]
    """That of each state."""
    on_states: bool
    """Whether all edges out of a state must have one priority."""

    @property
    def is_minimal(self) -> bool:
        return len(self.rows) == len(set(self.residuals))


def fitted(
    cover: Cover, states: Sequence[int], moved: Mapping[int, int], effort: Effort
) -> Cover | None:
    """The `part` of `cover` on `states`, with the fewest priorities; None if none fit."""
    graph = part(cover.rows, states, moved)
    rows = with_priorities(graph, cover.rows, (0, states[0]), cover.on_states, effort)
    if rows is None:
        return None
    residuals = [cover.residuals[state] for state in states]
    kept, same = representatives(alike(rows, residuals))
    return Cover(part(rows, kept, same), [residuals[state] for state in kept], cover.on_states)


def normal(cover: Cover) -> Cover:
    """One state for each residual if that will do, and else `cover` with the fewest priorities."""
    found = fitted(cover, *representatives(cover.residuals), Effort())
    found = found or fitted(cover, range(len(cover.rows)), {}, Effort())
    assert found is not None, "its own priorities fit"
    return found


def to_states(cover: Cover) -> Cover:
    """A cover with priorities on states: its own graph, or else with a state for each way in."""
    if found := fitted(cover._replace(on_states=True), range(len(cover.rows)), {}, Effort()):
        return normal(found)
    nodes = list(dict.fromkeys(edge[1:] for row in cover.rows for edge in row))
    numbers = {node: number for number, node in enumerate(nodes)}
    rows = [[(edge[0], numbers[edge[1:]], own) for edge in cover.rows[q]] for q, own in nodes]
    return normal(Cover(rows, [cover.residuals[state] for state, _ in nodes], True))


def merged(cover: Cover, effort: Effort, share: float) -> tuple[Cover, bool]:
    """A smaller cover, and whether the time and this `share` of the effort were enough."""
    first = 1  # merges among the states before it have failed
    with effort.share(share), suppress(Stopped):
        while found := _first_merge(cover, first, effort):
            cover, first = found
        return cover, True
    return cover, False


def _first_merge(cover: Cover, first: int, effort: Effort) -> tuple[Cover, int] | None:
    """The cover after the first merge that stands, and the state to go on from."""
    graph, peers = successors(cover.rows), dict[int, list[int]]()
    size = sum(map(len, graph))
    for later, residual in enumerate(cover.residuals):
        for earlier in peers.setdefault(residual, []) if later >= first else ():
            for old, new in (later, earlier), (earlier, later):
                effort.spend(2 * size)
                reached = reachable([*graph[:old], (), *graph[old + 1 :]], [new])
                states = sorted(set(reached) - {old})
                if smaller := fitted(cover, states, {old: new}, effort):
                    return smaller, sum(state < later for state in states)
        peers.setdefault(residual, []).append(later)
    return None
