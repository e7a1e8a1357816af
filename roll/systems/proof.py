"""The one place that grants a proof, and otherwise says which premise failed.

`violated` and `holds` rest on:

- a model that is not itself a guess, if a model was searched;
- snapshots that are the whole state, and whose tests ran to their end, if snapshots were used;
- answers of this very system, and not only of its journal, which the system does not doubt itself;
- steps that we did not disturb. That needs no check here: a step during which one of our signals
  came is never recorded (`roll.base.disturbance`).
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from roll.contracts.finding import Verdict


class Basis(Enum):
    """What shows a verdict."""

    STEPS = auto()
    """A run of the system that violates the property however it goes on."""
    MODEL = auto()
    SNAPSHOTS = auto()
    TESTS = auto()
    """A loop that lasted, or a search that found none. This never proves."""


class Evidence(NamedTuple):
    basis: Basis
    is_tested: bool = True
    """Whether the tests of the snapshots ran to their end."""
    is_live: bool = True
    """Whether the system gave all the answers in this check."""


@dataclass
class Premises:
    """The reasons that a check has to doubt its model or its snapshots.

    More can come to light later, so verdicts are made on demand.
    """

    model_doubt: str | None = None
    snapshot_doubt: str | None = None
    system_doubt: str | None = None
    """What the system itself has said against a proof."""

    def failure(self, evidence: Evidence) -> str | None:
        """The premise that `evidence` lacks; empty if it only rests on tests; None if it proves."""
        if evidence.basis is Basis.TESTS:
            return ""
        if self.system_doubt:
            return self.system_doubt
        if evidence.basis is Basis.MODEL and self.model_doubt:
            return f"it is about the model, which is {self.model_doubt}"
        if evidence.basis is Basis.SNAPSHOTS and self.snapshot_doubt is not None:
            return f"the snapshots cannot be trusted: {self.snapshot_doubt}"
        if evidence.basis is Basis.SNAPSHOTS and not evidence.is_tested:
            return "the tests of the snapshots were cut short"
        if not evidence.is_live:
            return "it rests on answers from the journal, which the system has not repeated"
        return None

    def proves(self, evidence: Evidence) -> bool:
        return self.failure(evidence) is None

    def verdict(self, evidence: Evidence, *, violated: bool) -> Verdict:
        if self.proves(evidence):
            return "violated" if violated else "holds"
        return "probably violated" if violated else "probably holds"
