"""One inference: an algorithm proposes automata, and each is checked against every example."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from time import perf_counter

from roll.automata import NBA
from roll.automata.artifact import set_mark
from roll.automata.end_marker import only_ended
from roll.automata.nba import edges_of, empty, of_edges, transition_count
from roll.automata.sample import Sample, judge
from roll.base.alarm import enforced
from roll.base.budget import Stopped
from roll.base.errors import PluginError
from roll.base.interrupts import guarded
from roll.config.configuration import Choice, Config
from roll.config.life_cycle import blamed, created, require_available
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.inference import InferrerSetup
from roll.contracts.result import Interrupted, Result, Stats
from roll.engine.minimisation import reason_for
from roll.formats.examples.log import SIDES
from roll.formats.marks import mark_for
from roll.words import Alphabet, labels
from roll.words.letters import of_classes
from roll.words.spelling import proposition_text

DEFAULT_INFERRER = "sat"
DEFAULT_SECONDS = 15
"""Without a time limit, how long an answer is improved: about what a user waits at a prompt."""
UNUSED_KEYS = ("teacher", "learner", "oracle", "journal", "budget", "output")
"""These belong to the configured run of `roll learn`."""


@guarded()
def infer(config: Config, read: Callable[[], Sample], warn: Callable[[str], None]) -> Result:
    """The time limit covers `read` too. The result is `stopped` only if there was no answer."""
    choice, timeout = config.choice("inferrer", DEFAULT_INFERRER), config.general.timeout
    require_available(choice, "inferrer")
    for complaint in config.registry.complaints:
        warn(complaint)
    sample = best = stop = None
    try:
        with ExitStack() as stack, enforced(timeout):
            sample, start = read(), perf_counter()
            setup = InferrerSetup(
                options=choice.options, seed=config.general.seed, warn=warn, sample=sample
            )
            answers = checked(choice, setup, stack)
            best = next(answers)
            with enforced(None if timeout else DEFAULT_SECONDS):
                for automaton in answers:
                    best = automaton
    except (Stopped, KeyboardInterrupt, MemoryError) as error:
        if sample is None:
            raise
        stop = error
    result = _result(sample, best, stop)
    result.stats.seconds = perf_counter() - start
    if isinstance(stop, KeyboardInterrupt):
        raise Interrupted(result)
    return result


def checked(choice: Choice, setup: InferrerSetup[object], stack: ExitStack) -> Iterator[NBA]:
    """The answers of an inferrer: at least one, and none that an example refutes."""
    who, sample, answered = f'the inferrer "{choice.name}"', setup.sample, False
    for answer in _answers(choice, setup, stack):
        if not isinstance(answer, NBA):
            raise PluginError(f"{who} gave {answer!r}, which is no NBA")
        alphabet = answer.alphabet
        if alphabet != sample.given if sample.given else alphabet.propositions != sample.names:
            raise PluginError(f"{who} gave an automaton over other letters than the sample's")
        automaton = only_ended(answer) if sample.finite else answer
        accepts = judge(automaton, sample)
        for member, words in ((True, sample.positive), (False, sample.negative)):
            if word := next((word for word in words if accepts(word) != member), None):
                cause = f"{who} gave an automaton that disagrees with the example"
                raise PluginError(f"{cause} {SIDES[member]} {sample.spelled(word)}")
        answered = True
        # A copy, since the result gets a mark.
        yield of_edges(
            automaton.alphabet, edges_of(automaton), automaton.initial, automaton.accepting
        )
    if not answered:
        raise PluginError(f"{who} gave no automaton")


def _answers(choice: Choice, setup: InferrerSetup[object], stack: ExitStack) -> Iterator[object]:
    answers = created("inferrer", choice, setup, stack)
    with blamed("inferrer", choice.name):
        # Not `yield from`, which would close a generator a second time.
        for answer in answers if hasattr(answers, "__iter__") else [answers]:  # noqa: UP028
            yield answer


def _result(sample: Sample, best: NBA | None, stop: BaseException | None) -> Result:
    stats = Stats(status="consistent")
    if best is None:
        assert stop is not None
        best = empty(sample.given or of_classes(Alphabet, sample.names, [labels.constant(True)]))
        stats.status = "stopped"
        stats.reason = f"{reason_for(stop)} before an automaton agreed with the examples"
    else:
        counts = f"{len(sample.positive):,} in, {len(sample.negative):,} out"
        stats.reason = f"agrees with the examples ({counts})"
        if sample.finite:
            stats.reason += f", each followed by cycle{{{proposition_text(sample.names[-1])}}}"
    set_mark(best, mark_for(stats.status, stats.reason))
    if stop is not None and stats.status == "consistent":
        stats.reason += f"; a simpler automaton may do so too ({reason_for(stop)})"
    stats.states, stats.transitions = best.states, transition_count(best)
    stats.letters = len(best.alphabet)
    return Result(best, stats, Hypothesis(best))
