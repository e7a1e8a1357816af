"""Runs the steps towards a small parity automaton, and joins the covers of its components.

The Safra trees of two automata for one language can differ in number by thousands of times, and the
complement serves as well as the language. So there are several *sources*. The next is taken up only
if the last had too many trees to list or to merge. Work is counted, in about microseconds.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from roll.automata.dpa import DPA, Rows, successors
from roll.automata.graph import cyclic_components, reachable
from roll.automata.nba import NBA
from roll.base.limits import Limits
from roll.base.work import Effort, OutOfEffort, Unfinished, finished, in_turns, within
from roll.families import FDFA
from roll.parity.determinisation import determinised, of_layers
from roll.parity.graphs import alike, part, representatives
from roll.parity.merging import Cover, merged, normal, to_states
from roll.parity.residuals import residuals
from roll.words import Alphabet

_DETERMINING = 600_000
"""The work on the trees of a source before the next is tried. More are too many to merge."""
_MERGING = 2_000_000
"""The effort for the merges of one reference: the seconds that a user will wait."""


class Found(NamedTuple):
    automaton: DPA
    residuals: int
    """Their number, which no deterministic automaton for the language can undercut."""


def narrowing(
    sources: Iterable[tuple[NBA | FDFA, bool]], on_states: bool, limits: Limits
) -> Iterator[Found]:
    """At least one parity automaton, and mostly smaller ones after it.

    Each of `sources` comes with whether it has the complement. One at least is a Büchi automaton.
    """
    unfinished, found = [], False
    for source, negated in sources:
        with suppress(Unfinished, OutOfEffort):
            if isinstance(source, FDFA):
                rows = of_layers(source, negated)
            else:
                unfinished.append(determinised(source, negated, limits))
                rows = finished(within(_DETERMINING, unfinished[-1]))
            if rows is not None:
                found = True
                yield from _reduced(rows, source.alphabet, on_states)
                return
    if not found:
        rows = finished(in_turns(unfinished, [1] * len(unfinished)))
        with suppress(OutOfEffort):
            yield from _reduced(rows, source.alphabet, on_states)


def _reduced(rows: Rows, alphabet: Alphabet, on_states: bool) -> Iterator[Found]:
    """The automaton before and after merging. Then `OutOfEffort`, if that was cut short."""
    rows = part(rows, *representatives(alike(rows, [0] * len(rows))))
    classes = residuals(rows, len(alphabet), Effort())
    leading = part(rows, *representatives(classes))
    given = _covers(rows, classes)
    covers = list(map(to_states, given)) if on_states else given[:]
    yield Found(DPA(alphabet, _joined(leading, covers)), len(leading))
    effort, waiting = Effort(_MERGING), [n for n, own in enumerate(covers) if not own.is_minimal]
    complete = True  # whether each merge was tried
    for done, number in enumerate(waiting):
        share = 1 / (len(waiting) - done)
        if on_states:  # merges on edges succeed more often, and take a cover down faster
            small, whole = merged(given[number], effort, share / 2)
            covers[number] = min(covers[number], to_states(small), key=lambda own: len(own.rows))
            complete &= whole
        covers[number], whole = merged(covers[number], effort, share)
        complete &= whole
    yield Found(DPA(alphabet, _joined(leading, covers)), len(leading))
    if not complete:
        raise OutOfEffort


def _covers(rows: Rows, classes: list[int]) -> list[Cover]:
    """For each component of the residuals, a last component of `rows` that lies over it.

    No edge leads from that one to another over the same residuals. The small covers come first.
    """
    covers, covered = [], set[int]()
    for states in map(sorted, cyclic_components(successors(rows))):
        if classes[states[0]] not in covered:
            covered.update(classes[state] for state in states)
            covers.append(normal(Cover(part(rows, states), [classes[q] for q in states], False)))
    return sorted(covers, key=lambda cover: len(cover.rows))


def _joined(leading: Rows, covers: list[Cover]) -> Rows:
    """The automaton that has these covers in place of the components of `leading`.

    Covers begin with the priority 0 or 1. Those with 0 begin with 2 if that needs fewer in all.
    """
    used = [{edge[2] for row in cover.rows for edge in row} for cover in covers]
    shifts = [2 * (0 in own) for own in used]
    raised = {priority + shift for own, shift in zip(used, shifts, strict=True) for priority in own}
    if len(raised) >= len(set().union(*used)):
        shifts = [0] * len(covers)
    least = min(min(own) + shift for own, shift in zip(used, shifts, strict=True))
    rows: list[list[tuple[int, int, int]]] = []
    classes: list[int] = []
    for cover, shift in zip(covers, shifts, strict=True):
        start = len(rows)
        rows += [[(m, start + to, own + shift) for m, to, own in row] for row in cover.rows]
        classes += cover.residuals
    transient = sorted(set(range(len(leading))).difference(classes))
    rows += [[] for _ in transient]
    classes += transient
    entry = {classes[state]: state for state in representatives(classes)[0]}
    for row, residual in zip(rows, classes, strict=True):
        read, priority = sum(edge[0] for edge in row), row[0][2] if row else least
        row += [(m, entry[to], priority) for m, to, _ in leading[residual] if not m & read]
    return part(rows, reachable(successors(rows), [entry[0]]))
