"""An acceptance condition on transitions that fits the loops of the examples [BL21].

A transition that is on no rejected loop can have the best priority, which settles the accepted
loops through it. One that is on none of the remaining accepted loops can have the next, odd
priority, which settles the rejected loops through it; and so on. If that stalls, no parity
condition fits. If the first step settles all accepted loops, a Büchi condition does.
"""

from functools import reduce
from operator import or_
from typing import NamedTuple

Loops = dict[int, bool]
"""Masks of transitions, and whether a run that repeats just those is accepted."""


class Level(NamedTuple):
    """Accepts the runs that stay among `allowed` in the end, and take `marked` again and again."""

    allowed: int
    marked: int


def levels(loops: Loops) -> list[Level] | None:
    """A level for each even priority, the first allowing all; None if no parity condition fits."""
    accepted = [loop for loop, member in loops.items() if member]
    rejected = [loop for loop, member in loops.items() if not member]
    found = [Level(-1, ~reduce(or_, rejected, 0))]
    while accepted := [loop for loop in accepted if not loop & found[-1].marked]:
        allowed = reduce(or_, accepted)
        rejected = [loop for loop in rejected if not loop & ~allowed]
        if not (marked := allowed & ~reduce(or_, rejected, 0)):
            return None
        found.append(Level(allowed, marked))
    return found
