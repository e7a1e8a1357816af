"""The thorough search of a machine for the shortest witnesses."""

from collections.abc import Callable

from roll.automata.machine import Machine, outputs_of
from roll.systems.proof import Basis, Evidence
from roll.systems.properties.specification import Property
from roll.systems.searches.trials import Violation, unrolled
from roll.systems.searches.violations import Violations
from roll.words import Lasso, Word

_TRIES = 50_000
"""The transitions that the search for a shortest lasso tries: a few hundredths of a second."""
_ROUNDS = 4
"""The lassos of one property that may refute the machine: on an endless system all of them do."""


def exact_violation(property: Property, machine: Machine, evidence: Evidence) -> Violation | None:
    """The violation of `property` in a machine that is the system itself.

    Where it lacks transitions, a run that ends there counts only if nothing could mend it.
    """
    word = property.bad_prefix_in(machine)
    lasso = None
    if word is None or property.specification.assumptions:
        lasso = property.lasso_in(machine, _TRIES)
    if lasso is None and word is not None:
        lasso = property.refutation(word, outputs_of(machine, word))
        if lasso is not None and evidence.basis is Basis.MODEL:
            lasso = Lasso(word, ())  # the model has no run on what the assumptions would add
    if lasso is None:
        return None
    return Violation(lasso, outputs_of(machine, lasso.prefix + lasso.period), evidence)


def witnesses_in(
    machine: Callable[[], Machine], agrees: Callable[[Word], bool], violations: Violations
) -> dict[int, Violation]:
    """Offer the machine's violations of the open properties, and return suspects for the others.

    `agrees` runs a word on the system, and mends the machine if it answers otherwise.
    """
    suspects: dict[int, Violation] = {}
    patience = violations.confirmation.patience
    for number in [*violations.open(), *violations.found]:
        for _ in range(_ROUNDS):
            lasso = _shortest(violations.properties[number], machine())
            if lasso is None:
                break
            if not agrees(unrolled(lasso, 0)):
                continue
            if (suspect := violations.suspect(number, lasso, of_model=True)) is not None:
                suspects[number] = suspect
                if number not in violations.found:
                    violations.offer(number, suspect)
            if number in violations.found or agrees(unrolled(lasso, patience)):
                break
    return suspects


def _shortest(property: Property, machine: Machine) -> Lasso | None:
    exact = exact_violation(property, machine, Evidence(Basis.TESTS))
    return exact and exact.lasso
