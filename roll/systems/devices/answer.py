"""The answer to a query of a check, in a module that `import roll` can afford."""

from typing import NamedTuple

from roll.automata.machine import Outputs


class Answer(NamedTuple):
    """What a run of the system gave."""

    outputs: Outputs
    """Fewer than the inputs, if the run left the assumptions or was not as expected."""
    node: int
    """The number of the run's end in the observation tree."""
    context: tuple[int, ...] | None
    """Runs with equal contexts allow the same inputs to follow. None allows none."""
