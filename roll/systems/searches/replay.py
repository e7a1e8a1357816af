"""Judges given lassos on the system, and searches no others."""

from collections.abc import Sequence

from roll.systems.devices.observations import Observations
from roll.systems.searches.trials import unrolled
from roll.systems.searches.violations import Violations
from roll.words import Lasso

_GROWTH, _MOST_STEPS = 8, 20_000
"""A loop may begin to violate late, as a leak does. So it is judged again each time that it has run
`_GROWTH` times as long, up to `_MOST_STEPS`."""


def replay(lassos: Sequence[Lasso], observations: Observations, violations: Violations) -> None:
    confirmation = violations.confirmation
    for lasso in lassos:
        steps = 0
        while not violations.are_all_found:
            violations.notice(unrolled(lasso, steps))
            for number in violations.open():
                if (suspect := violations.suspect(number, lasso, steps)) is not None:
                    violations.offer(number, suspect)
            is_first, steps = not steps, max(_GROWTH * steps, confirmation.patience)
            most = min(_MOST_STEPS, confirmation.steps_in_time(2))
            if not (is_first or (confirmation.is_adaptive and steps <= most)):
                break
    violations.conclude({}, shrink=False)
