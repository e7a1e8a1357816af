"""Decides for how long a loop must last before it counts as a violation.

Without snapshots, starvation cannot be told from a long timer. A loop is first repeated for
`patience` steps, which are recorded, so that the learner profits if it ends. Unless the user has
set the patience, the long replay follows, unrecorded. Both are counted in steps, so that a seed
gives the same verdict on any machine.
"""

import math
from collections import Counter

from roll.base.budget import Budget
from roll.config.check import PATIENCE, Check
from roll.systems.devices.observations import Observations
from roll.systems.proof import Basis
from roll.systems.properties.specification import Property
from roll.systems.searches.trials import Ended, Trials, Violation, unrolled
from roll.words import Lasso, Word

_ROUNDS = 4000
"""The rounds of the long replay: a little more than an hour of one-second ticks."""
_SECONDS = 120
"""The clock shortens a long replay, or the shrinking of a witness, only beyond these seconds."""
_TIMER_MARGIN = 1.5
"""Once a loop has ended, every loop must send each input this many times as often as it did."""
_LONG_PREFIX, _ROUNDS_PER_JOB = 64, 10
"""A prefix of over `_LONG_PREFIX` inputs may have queued a job with each, and the queue may take
`_ROUNDS_PER_JOB` to finish one. Its loop must outlast that backlog."""
_DISCOUNT = 4
"""So many unrecorded steps of a false alarm count as one of the search. If they were free, a system
with a long timer would take very long; at full price, the timer would use up the search."""


class Confirmation:
    def __init__(self, observations: Observations, options: Check) -> None:
        self._observations, self._runner = observations, observations.runner
        self._trials = Trials(observations)
        self.patience = options.patience or PATIENCE
        self.is_adaptive = options.patience is None
        self.longest_timer = 0
        """The most steps after which a loop has ended in a long replay."""
        self._ticks: Counter[int] = Counter()
        """For each input, the most times that it came in a loop which then ended."""
        self._outlasted: dict[tuple[Property, Lasso], Violation | Ended] = {}

    def steps_in_time(self, parts: int) -> float:
        """The steps that fit into `_SECONDS`, and into one of so many parts of a time limit."""
        remaining = Budget().remaining()
        seconds = _SECONDS if remaining is None else min(_SECONDS, remaining / parts)
        return seconds / (self._runner.seconds_per_step or math.ulp(1))

    def repeated(self, property: Property, violation: Violation, most: float) -> Violation | Ended:
        """`violation` after its loop has run for the patience, or for `most` steps if fewer."""
        if violation.evidence.basis is Basis.STEPS:
            return violation
        if isinstance(known := self._known(property, violation.lasso), Ended):
            return known
        if known is not None:
            return known._replace(is_model_loop=violation.is_model_loop)
        prefix, period = violation.lasso
        timer = self._timer(period, most_ticks=self.patience)
        steps = min(max(self.patience, len(prefix) * _round(period), timer), most)
        result = self._trials.repeat(property, violation, int(steps))
        if isinstance(result, Ended):
            return self._noted(period, result)
        is_tested = result.lasted >= self.patience
        return result._replace(evidence=result.evidence._replace(is_tested=is_tested))

    def outlasted(
        self, property: Property, violation: Violation, loops: int, *, is_early: bool
    ) -> Violation | Ended:
        """A `repeated` violation after its long replay. So many `loops` share what is left.

        If it `is_early`, it is only replayed until it `is_conclusive`, and only if it can be.
        """
        lasso, least = violation.lasso, self._least(violation.lasso)
        if not self._has_long_replay(violation) or self._known(property, lasso) is not None:
            return violation
        full = max(_ROUNDS, _backlog(lasso)) * _round(lasso.period)
        affordable = self._runner.steps_left / loops - len(lasso.prefix)
        if is_early and least > affordable:
            return violation

        def steps() -> float:  # half of a time limit is kept
            return max(
                least, 0 if is_early else min(full, affordable, self.steps_in_time(2 * loops))
            )

        result = self._trials.outlast(property, violation, steps)
        if isinstance(result, Ended):
            self.longest_timer = max(self.longest_timer, result.lasted)
            self._observations.effort += result.lasted // _DISCOUNT
            self._outlasted[property, lasso] = self._noted(lasso.period, result)
        elif not is_early:
            is_hurried = result.lasted < full and steps() < min(full, affordable)
            self._outlasted[property, lasso] = result = result._replace(is_hurried=is_hurried)
        return result

    def made_live(self, violation: Violation) -> None:
        """Let the system repeat all that a proof rests on, if that came from the journal."""
        basis = violation.evidence.basis
        if basis is not Basis.TESTS and self._observations.records.inherited:
            lasso, lasted = violation.lasso, violation.lasted
            word = unrolled(lasso, lasted) if lasted else lasso.prefix
            node = self._observations.ask(word).node
            self._observations.confirm(node, snapshots=basis is Basis.SNAPSHOTS)

    def is_conclusive(self, violation: Violation) -> bool:
        """Whether the loop of `violation` has outlasted every known timer, and its own backlog."""
        has_lasted = violation.lasted >= self._least(violation.lasso)
        return has_lasted or not self._has_long_replay(violation)

    def _has_long_replay(self, violation: Violation) -> bool:
        return violation.evidence.basis is Basis.TESTS and self.is_adaptive

    def _least(self, lasso: Lasso) -> float:
        """The steps that a long replay must last, whatever time that takes."""
        timer = self.longest_timer and max(self.longest_timer, self._timer(lasso.period))
        return max(timer, min(_backlog(lasso), _ROUNDS) * _round(lasso.period))

    def _timer(self, period: Word, most_ticks: float = math.inf) -> float:
        """The steps in which `period` outlasts the known timers. Any input may be their tick."""
        turns = (min(self._ticks[a], most_ticks) / times for a, times in Counter(period).items())
        return _TIMER_MARGIN * max(turns, default=0) * len(period)

    def _known(self, property: Property, lasso: Lasso) -> Violation | Ended | None:
        """How the long replay of `lasso` ended, unless a longer timer has come to light since."""
        known = self._outlasted.get((property, lasso))
        return None if isinstance(known, Violation) and not self.is_conclusive(known) else known

    def _noted(self, period: Word, ended: Ended) -> Ended:
        turns = ended.lasted // len(period) + 1
        self._ticks |= Counter({a: times * turns for a, times in Counter(period).items()})
        return ended


def _round(period: Word) -> int:
    """The steps in which a shrunk loop sends its tick: one for each input, and one to spare."""
    return len(set(period)) + 1


def _backlog(lasso: Lasso) -> int:
    """The rounds that it may take to finish the jobs which the prefix of `lasso` has queued."""
    return _ROUNDS_PER_JOB * len(lasso.prefix) if len(lasso.prefix) > _LONG_PREFIX else 0
