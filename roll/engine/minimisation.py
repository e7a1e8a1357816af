"""The form `minimal`: a last step that takes a finished result to the fewest states."""

from collections.abc import Callable
from time import perf_counter

from roll.automata import NBA
from roll.automata.artifact import mark_of, set_mark
from roll.base.alarm import enforced
from roll.base.budget import Stopped
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.result import Interrupted, Result, Stats, count, inherit_doubt
from roll.engine.final_check import FinalCheck

_STEP = "the search for the fewest states"


class Minimisation:
    """Changes `result` in place, so that it is right at any moment."""

    def __init__(self, result: Result, check: FinalCheck) -> None:
        self._check = check
        self._result, self._mark = result, mark_of(result.automaton)
        self._start = perf_counter() - result.stats.seconds
        result.stats.language, result.stats.lower_bound = result.status, 1

    def run(self, seed: int) -> Result:
        from roll.sat.fewest_states import narrowing

        result, given = self._result, self._result.automaton
        checked = given
        for automaton, lower in narrowing(given, seed):
            if automaton is not checked and not self._check.passes(_STEP, automaton, given):
                result.automaton, result.stats.lower_bound = given, 1
                return self.partial_result(Stopped(f"{_STEP} failed its check"))
            checked = automaton
            set_mark(automaton, self._mark)
            result.automaton, result.stats.lower_bound = automaton, lower
            self._count()
        return self._count()

    def partial_result(self, stop: BaseException) -> Result:
        """In place of `run`, after `stop`. The status is `stopped` unless the bounds have met."""
        stats = self._count().stats
        if stats.lower_bound != stats.states:
            bounds = (
                f"the minimum is at least {stats.lower_bound} and at most {stats.states} states"
            )
            parts = reason_for(stop), bounds, stats.reason
            stats.status, stats.reason = "stopped", "; ".join(filter(None, parts))
        return self._result

    def _count(self) -> Result:
        count(self._result)
        self._result.stats.seconds = perf_counter() - self._start
        return self._result


def reason_for(stop: BaseException) -> str:
    if isinstance(stop, KeyboardInterrupt):
        return "interrupted"
    return str(stop) or "the memory ran out"


def minimised(
    automaton: NBA, timeout: float | None, seed: int, warn: Callable[[str], None]
) -> Result:
    """The step by itself, on an automaton that was not learned."""
    stats = Stats(status="exact", letters=len(automaton.alphabet))
    inherit_doubt(stats, mark_of(automaton))
    step = Minimisation(Result(automaton, stats, Hypothesis(automaton)), FinalCheck(warn))
    try:
        with enforced(timeout):
            return step.run(seed)
    except (Stopped, MemoryError) as stop:
        return step.partial_result(stop)
    except KeyboardInterrupt as stop:
        raise Interrupted(step.partial_result(stop)) from None
