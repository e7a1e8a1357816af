"""A scenario as a system for `roll check`."""

import random
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack

from roll import PluginError, Witness
from roll_asyncio.answers import Answer, Answers, Output
from roll_asyncio.holds import BACKGROUND
from roll_asyncio.player import RESET, Player
from roll_asyncio.run import CLOCK, IDLE, TURN
from roll_asyncio.story import story
from roll_asyncio.tasks import Function
from roll_asyncio.threads import OtherThreads

_SAFE = "G !output.failed"
_IS_IDLE = re.compile(rf'\binput\s*==\s*(?:{IDLE}\b|"{IDLE}")')
_PROFILED_STEPS = 300
"""The first steps, in which real clocks are looked for. So they are in each witness."""
_TRIES_TO_CATCH_UP, _TRIES_TO_REPEAT, _TRIES_TO_TELL = 3, 10, 100
"""Runs that seek the same order of a set again: to go on, for a finding, and for the report."""
_STUCK_SHARE = 1 / 6
"""Of `step_timeout`, after which a callback is ended. The rest is a margin for a busy machine."""
_VARIES = (
    "the same inputs do not always give the same run, as when code iterates over a set of objects "
    "or keeps state outside the scenario"
)


class System:
    """It gives the first answer to the same inputs again, and reports only findings that repeat."""

    step_timeout: float | None = None

    def __init__(self, scenario: Function) -> None:
        if not callable(scenario):
            raise PluginError(f"a scenario is an async function of `tasks`, not {scenario!r}")
        self.identified_by, self._stack = scenario, ExitStack()
        self._threads, self._answers = OtherThreads(), Answers()
        self._warn: Callable[[str], None] = lambda message: None
        self._doubt: Callable[[str], None] = self._warn
        self._history: list[str] = []
        self._steps, self._has_found = 0, False
        self._is_astray = False
        """Whether the run has left the answers that the search was given."""
        self._varies = False
        self._first_variation: tuple[list[str], Answer] | None = None
        """The first inputs that had two answers, and the first answer, until it is examined."""
        try:
            self._player = Player(scenario, self._stack)
            self._last = self._player.reset()
        except BaseException:
            self.close()
            raise
        self.inputs = [*self._player.inputs, IDLE]
        self._clients = [slot.name for slot in self._player.run.slots]

    @property
    def fair(self) -> list[str]:
        """With `idle` among them, every loop that a search tries looks for the proof too."""
        return sorted(self._player.fair) + [IDLE] * self._player.idle_is_final

    def properties_for(self, given: Sequence[str]) -> dict[str, str]:
        # One formula for all clients, since a check goes on while any formula is unviolated.
        ends = (f'G F !("{name}" in output.waiting)' for name in self._clients)
        default = " & ".join([_SAFE, *ends])
        if set(given) <= {default}:
            return {default: default}
        self._player.idle_is_final = False
        # Beside a heartbeat `idle` never comes, but a run in which only that goes on is as idle.
        unprompted = f"input == {TURN} | input == {CLOCK} | input == resume_{BACKGROUND}"
        idle = f"(input == {IDLE} | (G({unprompted}) & G output.waiting))"
        return {text: _IS_IDLE.sub(idle, text) for text in [*given, _SAFE]}

    def note_assumptions(self, formulas: Sequence[str], fair: Sequence[str]) -> None:
        if formulas or not set(fair) <= set(self.fair):
            self._player.idle_is_final = False

    def send_remarks_to(self, warn: Callable[[str], None], doubt: Callable[[str], None]) -> None:
        self._warn, self._doubt = warn, doubt

    def reset(self) -> None:
        if self.step_timeout is not None:
            self._player.watchdog.seconds = self.step_timeout * _STUCK_SHARE
        self._answers.reset()
        self._history, self._is_astray = [], False
        answer = self._player.reset()
        if (known := self._answers.follow(RESET)) is None:
            self._answers.add(answer)
        elif known != answer:
            self._note_variation(known)
        self._last = known or answer

    def enabled_inputs(self) -> Sequence[str]:
        return self._last.enabled

    def step(self, name: str) -> Output:
        self._history.append(name)
        if (answer := self._answers.follow(name)) is None:
            self._answers.add(answer := self._new_answer(name))
        elif not self._is_astray and self._player.step(name) != answer:
            self._note_variation(answer)
        if self._player.is_profiled:
            self._count_profiled_step()
        self._last = answer
        return answer.output

    def explain_witness(self, witness: Witness) -> str:
        """It runs the witness once more, so that no other step pays for taking notes."""
        player, wanted = self._player, self._last.output
        for _ in self._tries(_TRIES_TO_TELL):
            player.is_profiled, player.real_clock = True, ""
            text, is_whole = story(player, witness, self.identified_by)
            if _is_repeat(player.last.output, wanted, is_whole=is_whole):
                self._examine_finding()
                break
        else:
            self._doubt(f"the witness could not be repeated; {_VARIES}")
        player.is_profiled = False
        return text

    def close(self) -> None:
        with self._stack:
            if hasattr(self, "_player"):
                self._player.end_run()

    def _new_answer(self, name: str) -> Answer:
        player = self._player
        if self._is_astray:
            self._is_astray = False
            if not any(self._rerun(self._history) for _ in self._tries(_TRIES_TO_CATCH_UP)):
                player.reset()  # any real run will do to search on, even one that skips inputs
                for each in self._history:
                    player.step(each)
            answer = player.last._replace(input=name)
        else:
            answer = player.step(name)
        is_finding = not answer.enabled and (answer.output.failed or answer.output.waiting)
        if is_finding and (self._varies or not self._has_found):
            was_profiled, player.is_profiled = player.is_profiled, not self._has_found
            repeats = self._repeats(self._history, answer, _TRIES_TO_REPEAT)
            player.is_profiled = was_profiled
            if not repeats:
                self._note_variation(answer)
                return Answer(name, Output((), (), failed=False), ())
        if is_finding:
            self._examine_finding()
        return answer

    def _examine_finding(self) -> None:
        """Say what keeps the end of this run from being a proof."""
        player, is_first, self._has_found = self._player, not self._has_found, True
        if (failure := player.run.failure) and failure.doubt:
            self._doubt(failure.doubt)
        if player.real_clock:
            self._doubt(_reads(player.real_clock))
        if is_first and not self._threads.wait(lambda: player.refusals):
            self._doubt("another thread is at work, and the scenario may be waiting for it")
        player.check_refusals()
        # An order comes back sooner or later. State that is kept may have caused the finding.
        if (first := self._first_variation) and not self._repeats(*first, _TRIES_TO_TELL):
            self._doubt(_VARIES)
        self._first_variation = None

    def _repeats(self, inputs: Sequence[str], answer: Answer, tries: int) -> bool:
        for _ in self._tries(tries):
            is_whole, last = self._rerun(inputs), self._player.last
            is_same = _is_repeat(last.output, answer.output, is_whole=is_whole)
            if is_same and last.enabled == answer.enabled:
                return True
        return False

    def _rerun(self, inputs: Sequence[str]) -> bool:
        """False if one of them is not enabled when it comes."""
        player = self._player
        player.reset()
        return all(name in player.last.enabled and player.step(name) for name in inputs)

    def _tries(self, count: int) -> Iterator[object]:
        """Each takes up other blocks of memory, so that new objects get other addresses."""
        sizes = random.Random(len(self._history))
        for _ in range(count):
            yield [bytes(sizes.randrange(480)) for _ in range(sizes.randrange(100))]

    def _note_variation(self, first: Answer) -> None:
        self._is_astray = True
        if not self._varies:
            self._varies, self._first_variation = True, (self._history.copy(), first)
            self._warn(f"{_VARIES}; only what repeats is reported, and a replay may miss it")

    def _count_profiled_step(self) -> None:
        player, self._steps = self._player, self._steps + 1
        if player.real_clock:
            self._warn(_reads(player.real_clock))
        player.is_profiled = self._steps < _PROFILED_STEPS and not player.real_clock


def _is_repeat(output: Output, first: Output, *, is_whole: bool) -> bool:
    """A failure counts even if it comes early, so that the last inputs are not enabled."""
    return (output.failed and first.failed) or (is_whole and output == first)


def _reads(clock: str) -> str:
    return f"the scenario reads {clock}, a real clock that roll could not replace"
