"""The best violation of each property so far, from a first suspicion to the final witness."""

import math
from collections.abc import Callable, Iterable, Mapping
from time import monotonic

from roll.base.budget import Budget, Stopped
from roll.base.errors import RollError
from roll.config.check import Check
from roll.systems.devices.observations import Observations
from roll.systems.proof import Basis, Premises
from roll.systems.properties.specification import Specification
from roll.systems.searches.confirmation import Confirmation
from roll.systems.searches.delta_debugging import shrunk
from roll.systems.searches.trials import Ended, Trials, Violation, unrolled
from roll.words import Lasso, Word

_FIRST_LOOK = 24
"""Steps for which a loop is run to see whether it is worth confirming, and rounds of the fair
inputs in which a system can finish the work that it has begun."""
_EARLY_PATIENCES, _EARLY_BUDGET_PARTS = 4, 24
"""While the search goes on, the loops of all properties together get `_EARLY_PATIENCES` times the
patience, or one of `_EARLY_BUDGET_PARTS` parts of a budget. The rest of their replay waits."""
_SHRINKING_STEPS = 100_000
"""The most steps for shrinking all witnesses: enough to count down a counter of some hundreds."""
_SHRINKING_PARTS = 3
"""Shrinking gets one of so many parts of what is left of a budget or a time limit."""
_TRIES = 3
"""How often a loop that ended is followed by another: by its sequel, or by a witness that is shrunk
anew since the last one shrank into a mere timer."""
_LAST_CALL = 0.5
"""When only this part of a time limit is left, the findings so far are confirmed in full."""


class Violations:
    """`changed` is told the number of a property, and the steps at which a new one was found."""

    def __init__(
        self,
        specification: Specification,
        observations: Observations,
        options: Check,
        premises: Premises,
        found: dict[int, Violation],
        changed: Callable[[int, int], None],
    ) -> None:
        self.properties, self.found = specification.properties, found
        self._observations, self._runner = observations, observations.runner
        self._premises, self._changed = premises, changed
        self._trials, self.confirmation = Trials(observations), Confirmation(observations, options)
        patience, budget = self.confirmation.patience, self._runner.budget
        shared = _EARLY_PATIENCES * patience if budget is None else budget // _EARLY_BUDGET_PARTS
        self._early: float = shared // max(len(self.properties), 1)
        """The steps for which a loop is repeated when it is found."""
        if budget is None and self._early >= patience:
            self._early = math.inf
        self._look = int(min(_FIRST_LOOK, patience, self._early))
        """The steps for which a loop is repeated before it is even a suspect."""
        self.may_vary = True
        """Whether a witness may differ from the lasso that was offered: shrunk, or its sequel."""
        self._shrunk: set[tuple[int, Lasso]] = set()
        self._is_late, remaining = False, Budget().remaining()
        self._last_call = (
            math.inf if remaining is None else monotonic() + remaining * (1 - _LAST_CALL)
        )

    @property
    def are_all_found(self) -> bool:
        return len(self.found) == len(self.properties)

    @property
    def discoveries(self) -> int:
        """The violations so far, and the outputs that were new for their input."""
        return len(self.found) + len(self._observations.novel)

    def open(self) -> list[int]:
        return [number for number in range(len(self.properties)) if number not in self.found]

    def notice(self, word: Word) -> None:
        """Look at a run that was asked before for a prefix that nothing can mend."""
        if not self.properties or self.properties[0].specification.may_block:
            return
        outputs = self._observations.ask(word).outputs
        for number, property in enumerate(self.properties):
            old = self.found.get(number)
            is_wanted = old is None or old.evidence.basis is not Basis.STEPS
            if is_wanted and (violation := self._trials.refutation(property, word, outputs)):
                self._adopt(number, violation, self._runner.steps)

    def examine(self, lasso: Lasso, numbers: Iterable[int] | None = None) -> None:
        """Run `lasso`, and keep what it violates of these properties, or else of the open ones."""
        for number in self.open() if numbers is None else numbers:
            if (violation := self.suspect(number, lasso)) is not None:
                self.offer(number, violation)

    def suspect(
        self, number: int, lasso: Lasso, look: int = 0, *, of_model: bool = False
    ) -> Violation | None:
        """The violation that a short run of `lasso` shows, which is not yet a finding."""
        property, word = self.properties[number], unrolled(lasso, max(look, self._look))
        answer = self._observations.ask(word)
        loop = self._trials.loop(property, lasso, word, answer)
        loop = loop and loop._replace(is_model_loop=of_model and loop.lasso == lasso)
        options = [loop, self._trials.refutation(property, word, answer.outputs)]
        return min(filter(None, options), key=self._rank, default=None)

    def offer(self, number: int, suspect: Violation) -> None:
        """Keep a suspect if its loop lasts for a while."""
        confirmation, steps = self.confirmation, self._runner.steps
        is_last, result = self.open() == [number], self._lasting(number, suspect)
        if not isinstance(result, Violation) or not confirmation.is_conclusive(result):
            return
        if not confirmation.is_adaptive:
            self._adopt(number, result, self._runner.steps)
        elif not (is_last or self._is_late) or result.evidence.basis is not Basis.TESTS:
            self._adopt(number, result, steps)
        else:  # the check may end on this loop, so it is confirmed in full before it is announced
            try:
                self._settle(number, result, len(self.properties), steps, shrink=not self._is_late)
            except (Stopped, KeyboardInterrupt):
                if confirmation.is_conclusive(result):
                    self._adopt(number, result, steps)
                raise

    def conclude(self, others: Mapping[int, Violation], *, shrink: bool = True) -> bool:
        """Settle on a witness for each finding, among it and the suspect in `others`.

        It is shrunk and confirmed in full. False if a finding had to be withdrawn.
        """
        numbers = list(self.found)
        for done, number in enumerate(numbers):
            suspects = [self.found[number], *filter(None, [others.get(number)])]
            if not any(
                self._settle(number, each, len(numbers) - done, self._runner.steps, shrink=shrink)
                for each in sorted(suspects, key=self._rank)
            ):
                self._withdraw(number)
        return all(number in self.found for number in numbers)

    def conclude_if_late(self) -> bool:
        """Confirm the findings in full before a time limit ends; False if one was withdrawn."""
        if self._is_late or monotonic() < self._last_call:
            return True
        self._is_late = True
        return self.conclude({}, shrink=False)

    def doubt_snapshots(self) -> None:
        """Once the snapshots have proved unreliable, no loop that they closed is certain."""
        if self._premises.snapshot_doubt is None and self._runner.no_snapshots is not None:
            self._premises.snapshot_doubt = self._runner.no_snapshots
            for number in self.found:
                self._changed(number, self._runner.steps)

    def _settle(self, number: int, suspect: Violation, left: int, at: int, *, shrink: bool) -> bool:
        """Make `suspect`, or what it shrinks to, the finding of step `at`; False if neither lasts.

        `left` findings, this among them, share the budget.
        """
        look, steps = 0, _SHRINKING_STEPS / max(len(self.found), left)

        def is_better(new: Violation) -> bool:
            return self.confirmation.is_conclusive(new) and self._rank(new) <= self._rank(suspect)

        for tries in reversed(range(_TRIES + 1)):
            small = self._smallest(number, suspect, look, left, steps * bool(shrink and tries))
            result = self._lasting(number, small, left)
            if isinstance(result, Violation) and (small is suspect or is_better(result)):
                self._shrunk.update([(number, small.lasso)] * shrink)
                self._adopt(number, result, at, force=True)
                return True
            if small is not suspect:  # it must outlast the timer that has just shown
                look, result = 2 * result.lasted + 1, self._lasting(number, suspect)
            if isinstance(result, Ended):
                self._early = max(self._early, 2 * result.lasted)  # or it would be found again
                break
            suspect = result
        return False

    def _smallest(
        self, number: int, suspect: Violation, look: int, left: int, steps: float
    ) -> Violation:
        """`suspect`, shrunk for so many `steps`. The loop of a candidate must last for `look`."""
        if (number, suspect.lasso) in self._shrunk or not self.may_vary:
            return suspect
        observations, standstill = self._observations, self._runner.standstill
        start, parts = observations.effort, _SHRINKING_PARTS * left
        affordable = self._runner.steps_left / parts - 2 * suspect.size - look

        def go_on() -> bool:
            in_time = self.confirmation.steps_in_time(parts)
            return steps > 0 and observations.effort - start < min(affordable, in_time)

        def attempt(lasso: Lasso) -> Violation | None:
            nonlocal steps
            steps -= len(unrolled(lasso, max(look, self._look)))  # also if the tree has them
            if standstill is not None:  # an input that is deleted disables others, which go too
                lasso = self._trials.enabled_part(lasso)
            found = self.suspect(number, lasso, look)
            return found if found and self._rank(found)[:2] <= self._rank(suspect)[:2] else None

        start_from = suspect
        if standstill is not None and suspect.evidence.basis is not Basis.STEPS:
            # If the fair inputs alone lead to a standstill, that is a proof, and needs no loop.
            fair = tuple(self.properties[number].specification.fair) * _FIRST_LOOK
            settled = Lasso(suspect.lasso.prefix + suspect.lasso.period + fair, (standstill,))
            start_from = (go_on() and attempt(settled)) or suspect
        small = shrunk(start_from, attempt, go_on)
        return min(suspect, small, key=self._rank)

    def _lasting(
        self, number: int, violation: Violation, loops: int | None = None
    ) -> Violation | Ended:
        """`violation` after its replay, or its sequel if its loop ends with something still owed.

        So many `loops` share the budget for their full replays. None stands for an early one.
        """
        property, result = self.properties[number], self._replayed(number, violation, loops)
        for _ in range(_TRIES):
            if not (isinstance(result, Ended) and result.is_owed and self.may_vary):
                break
            look = _TRIES * result.lasted + self._look  # what ended the loop may itself recur
            lasso = self._trials.sequel(property, violation, result.lasted, look)
            if not (sequel := lasso and self.suspect(number, lasso, look)):
                break
            violation, result = sequel, self._replayed(number, sequel, loops)
        return result

    def _replayed(self, number: int, violation: Violation, loops: int | None) -> Violation | Ended:
        property = self.properties[number]
        # Each loop may first need its prefix again, which gets as many steps as the loop.
        most = self._runner.steps_left / (2 * loops + 1) if loops else self._early
        result = self.confirmation.repeated(property, violation, max(most, violation.lasted))
        self.doubt_snapshots()
        if isinstance(result, Ended):
            return result
        sharing = loops or len(self.properties)
        result = self.confirmation.outlasted(property, result, sharing, is_early=not loops)
        if isinstance(result, Ended) and result.is_news:  # it may violate another property
            try:
                self.notice(unrolled(violation.lasso, result.lasted + len(violation.lasso.period)))
            except (Stopped, KeyboardInterrupt):
                if number in self.found and self.found[number].lasso == violation.lasso:
                    self._withdraw(number)
                raise
        return result

    def _rank(self, violation: Violation) -> tuple[bool, bool, int, bool]:
        """A better witness ranks lower. A loop of the model, which draws well, gets a free turn."""
        period, is_other = violation.lasso.period, not violation.is_model_loop
        is_final = violation.evidence.basis is Basis.STEPS
        return not is_final, bool(period), violation.size + len(period) * is_other, is_other

    def _withdraw(self, number: int) -> None:
        del self.found[number]
        self._changed(number, self._runner.steps)

    def _adopt(self, number: int, violation: Violation, steps: int, *, force: bool = False) -> None:
        old = self.found.get(number)
        if force or old is None or self._rank(violation) < self._rank(old):
            # If the system cannot repeat it, the finding stands, though not as a proof.
            self.found[number] = violation._replace(
                evidence=violation.evidence._replace(is_live=False)
            )
            try:
                self.confirmation.made_live(violation)
                self.found[number] = violation
            except RollError:
                self.found.pop(number)
                raise
            finally:
                self.doubt_snapshots()
                self._changed(number, steps)
