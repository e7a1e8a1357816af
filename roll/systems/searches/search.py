"""Decides the properties of a check, by the strongest method that the system allows.

A given model is model-checked. A system that shows snapshots of its state is explored until they
give its exact machine, which is then model-checked. Any other system, and one whose snapshots fail,
gets black-box checking. Each answer is recorded with its `Evidence`, and `roll.systems.proof` alone
decides whether that is a proof.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Literal

from roll.automata.machine import Ends, Machine, along
from roll.config.tables import General
from roll.formats.marks import mark_for
from roll.systems.devices.observations import Observations
from roll.systems.devices.runner import OutOfSteps
from roll.systems.devices.snapshots import NoSnapshot
from roll.systems.proof import Basis, Evidence, Premises
from roll.systems.properties.specification import Specification
from roll.systems.searches.black_box import BlackBoxCheck
from roll.systems.searches.components import Composition
from roll.systems.searches.model_checking import exact_violation, witnesses_in
from roll.systems.searches.replay import replay
from roll.systems.searches.snapshots import SnapshotSearch
from roll.systems.searches.trials import Violation, unrolled
from roll.systems.searches.violations import Violations
from roll.words import Lasso, Word

_MANY_TRANSITIONS = 1000
"""A system with more transitions between its snapshots may have infinitely many. So from here on,
the oracles that need no model also look for violations."""
_MODEL_FREE_SHARE = 0.25
"""Those oracles get this part of all steps so far. More delay the proof for a finite system."""


class Search:
    """The attributes hold what is known so far, however a search ends.

    `changed(number, steps)` is called when the violation of that property is found, improved or
    withdrawn. `steps` is the count at which it was found; None stands for the current count.
    """

    def __init__(
        self,
        specification: Specification,
        general: General,
        changed: Callable[[int, int | None], None],
        warn: Callable[[str], None],
    ) -> None:
        self._specification, self._general = specification, general
        self._changed, self._warn = changed, warn
        self.premises = Premises()
        self.found: dict[int, Violation] = {}
        self.holding: Evidence | None = None
        """The evidence that the properties outside `found` hold; None while they are undecided."""
        self.method: Literal["model", "snapshots", "learning", "testing", "replay"] = "learning"
        self.black_box: BlackBoxCheck | None = None
        self.is_complete = False
        """Whether `machine` is the system, or has passed its tests."""
        self._machine: tuple[Machine, Ends] = [{}], [{}]

    @property
    def machine(self) -> tuple[Machine, Ends]:
        if self.black_box is None:
            return self._machine
        hypothesis = self.black_box.learning.hypothesis
        return hypothesis.rows, hypothesis.ends

    @property
    def doubt(self) -> str | None:
        """The warning that files with `machine` carry; None if it is proved to be the system."""
        if self.is_complete and self.holding is not None:
            failure = self.premises.failure(self.holding)
            return None if failure is None else mark_for("probable", failure or "learned")
        if self.black_box is not None and self.black_box.why_no_model:
            return mark_for("stopped", "no finite model was found")
        return mark_for("stopped", "the check ended before this model was tested")

    def in_model(self, machine: Machine, doubt: str | None, lassos: Sequence[Lasso] | None) -> None:
        """With `lassos`, only these are judged."""
        self.method, self._machine = "model", (machine, [{} for _ in machine])
        self.premises.model_doubt = doubt
        if lassos is None:
            return self._decide(Evidence(Basis.MODEL))
        self.method = "replay"
        for lasso in lassos:
            for number, property in enumerate(self._specification.properties):
                violation = exact_violation(property, along(machine, lasso), Evidence(Basis.MODEL))
                if violation is not None and number not in self.found:
                    self.found[number] = violation
                    self._changed(number, 0)
        self.holding = Evidence(Basis.TESTS)
        return None

    def by_replay(self, observations: Observations, lassos: Sequence[Lasso]) -> None:
        self.method, violations = "replay", self._violations(observations)
        violations.may_vary = False
        replay(lassos, observations, violations)
        self.holding = Evidence(Basis.TESTS)

    def in_system(self, observations: Observations, composition: Composition, whole: bool) -> None:
        """With `whole`, the model is completed even when every property is violated."""
        violations, general = self._violations(observations), self._general
        black_box = partial(
            BlackBoxCheck, observations, violations, composition, general, self._warn, whole=whole
        )
        if general.check.snapshots:
            try:
                return self._in_snapshots(observations, violations, cache(black_box), whole)
            except NoSnapshot as cause:
                if str(cause):
                    self._warn(f"learning the system, and not searching its snapshots: {cause}")
        violations.doubt_snapshots()
        self.black_box = black_box()
        self.method = "learning" if self.black_box.learns else "testing"
        self.black_box.run()
        self.holding, self.is_complete = Evidence(Basis.TESTS), self.black_box.has_model
        return None

    def _violations(self, observations: Observations) -> Violations:
        options = self._general.check
        if not options.snapshots:
            observations.runner.no_snapshots = ""  # take none, and give no reason in a warning
        return Violations(
            self._specification, observations, options, self.premises, self.found, self._changed
        )

    def _in_snapshots(
        self,
        observations: Observations,
        violations: Violations,
        black_box: Callable[[], BlackBoxCheck],
        whole: bool,
    ) -> None:
        search = SnapshotSearch(observations, self._general.check.snapshots)
        patience = violations.confirmation.patience

        def agrees(word: Word) -> bool:
            search.confirm(word)  # raises NoSnapshot if the system answers otherwise
            return True

        self.method, self._machine = "snapshots", (search.machine, search.ends)
        for transitions in search.explore():
            witnesses_in(lambda: search.machine, agrees, violations)
            if transitions >= _MANY_TRANSITIONS:
                black_box().model_free.run_until(_MODEL_FREE_SHARE * observations.effort)
                if violations.are_all_found and not whole and violations.conclude({}):
                    return
        evidence = Evidence(Basis.SNAPSHOTS, is_tested=False, is_live=False)
        try:
            witnesses_in(lambda: search.machine, agrees, violations)
            for violation in list(self.found.values()):
                search.confirm(unrolled(violation.lasso, patience))
            search.test(self._general.seed, patience)
            evidence = evidence._replace(is_tested=True)
            search.confirm_live()
            evidence = evidence._replace(is_live=True)
        except OutOfSteps:
            pass
        self._decide(evidence)

    def _decide(self, evidence: Evidence) -> None:
        """Model-check the complete machine, whose verdicts replace the findings so far.

        A violation that the system's own steps have shown is never withdrawn, and is replaced only
        by another that is proved.
        """
        self.is_complete = True
        for number, property in enumerate(self._specification.properties):
            old, new = self.found.get(number), exact_violation(property, self._machine[0], evidence)
            seen_on_system = old is not None and old.evidence == Evidence(Basis.STEPS)
            if new is not None and (self.premises.proves(evidence) or not seen_on_system):
                self.found[number] = new
            elif new is None and not seen_on_system:
                self.found.pop(number, None)
            self._changed(number, None)
        self.holding = evidence
