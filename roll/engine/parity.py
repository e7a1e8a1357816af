"""The form `dpa`: a small deterministic parity automaton for a Büchi automaton."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial
from time import perf_counter
from typing import NamedTuple

from roll.automata import DPA, NBA
from roll.automata.artifact import mark_of, set_mark
from roll.automata.emerson_lei import origin_of
from roll.automata.simulation_quotient import reduce
from roll.base.alarm import enforced
from roll.base.budget import Stopped, checkpoint
from roll.config.configuration import Config
from roll.config.settings import Settings
from roll.config.tables import General
from roll.contracts.component import LearnerSetup
from roll.contracts.hypothesis import Hypothesis, family_of
from roll.contracts.result import Result, Stats, inherit_doubt
from roll.engine.final_check import FinalCheck
from roll.engine.forms import finished
from roll.engine.loop import Loop
from roll.engine.observers import Observers
from roll.engine.session import Warn, open_session
from roll.families import FDFA
from roll.kit import FDFAOptions
from roll.learners.default import DefaultLearner
from roll.parity.pipeline import Found, narrowing
from roll.teachers.automaton import AutomatonTeacher

_BUDGET = {"queries": 100_000, "states": 2000}
"""For an inner run of some seconds. A language that needs more has too many Safra trees, too."""


class Learned(NamedTuple):
    """A Büchi automaton, the family that it was built from, and the queries that it took."""

    automaton: NBA
    family: FDFA | None
    membership_calls: int


def parity_form(learned: Learned, general: General, check: FinalCheck, stats: Stats) -> NBA | DPA:
    """The smallest parity automaton that is found in time; the given one if it fails its check."""
    best: Found | None = None
    on_states = general.output.acceptance == "states"
    try:
        for found in narrowing(_sources(learned, general, check), on_states, general.limits):
            if best is None or found.automaton.states < best.automaton.states:
                best = found
    except (Stopped, MemoryError):
        if best is None:
            raise
    assert best is not None
    if not check.passes("the conversion to dpa", best.automaton, learned.automaton):
        return learned.automaton
    stats.lower_bound, stats.priorities = best.residuals, len(best.automaton.priorities)
    return best.automaton


def converted(automaton: NBA, general: General, warn: Warn) -> Result:
    """The step by itself, on an automaton that was not learned."""
    stats, start = Stats(status="exact", letters=len(automaton.alphabet)), perf_counter()
    inherit_doubt(stats, mark_of(automaton))
    check = FinalCheck(warn)
    with enforced(general.timeout):
        # The Büchi automaton hides that its origin was deterministic, which learning shows again.
        learned = origin_of(automaton) and _learned(automaton, general, complement=False)
        if not learned:
            small = check.kept("the reduction", reduce(automaton), automaton, guessed=False)
            learned = Learned(small, None, 0)
        made = parity_form(learned, general, check, stats)
    set_mark(made, mark_of(automaton))
    stats.seconds = perf_counter() - start
    return Result(made, stats, Hypothesis(automaton))


def _sources(
    learned: Learned, general: General, check: FinalCheck
) -> Iterator[tuple[NBA | FDFA, bool]]:
    """The cheapest first. A reduction may give an automaton far fewer Safra trees, or far more."""
    side: Learned | None = learned
    for negated in False, True:
        if side is None:
            return
        if side.family is not None:
            yield side.family, negated
        yield side.automaton, negated
        if (small := finished(*side, check)).states < side.automaton.states:
            yield small, negated
        side = None if negated else _learned(small, general, complement=True)


class _Unobserved(Observers):
    def emit(self, event: object) -> None:
        """The rounds of an inner run are none of the user's."""


def _learned(automaton: NBA, general: General, *, complement: bool) -> Learned | None:
    """An inner run, with `automaton` in place of the user's teacher; None past its budget."""
    values = {"budget": _BUDGET, "plugins.disable": list(general.plugins.disable)}
    config, stats = Config(Settings().with_values(values)), Stats()
    config.chain = ("quick", "native")
    events, alphabet = _Unobserved(config.registry, {}), automaton.alphabet
    loop = Loop(config.learner.name, stats, events, config.general.budget)
    with suppress(Stopped), ExitStack() as stack:
        teacher = AutomatonTeacher(automaton)
        member, chain = open_session(
            config, teacher, "automaton", stats, events.warn, stack, complement=complement
        )
        setup = LearnerSetup(options=FDFAOptions(), alphabet=alphabet, member=member)
        verdict = loop.run(partial(DefaultLearner, setup), alphabet, member, chain)
        if verdict.kind == "exact" and (last := loop.last) is not None:
            return Learned(last.automaton, family_of(last), stats.membership_calls)
    checkpoint()  # the time limit ends more than this attempt
    return None
