"""The teacher `system`: the inputs on which a reactive system is good infinitely often."""

import logging
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property, partial
from itertools import groupby
from types import SimpleNamespace
from typing import Any, cast

from roll.automata import NBA
from roll.automata.membership import Acceptor
from roll.automata.nba import explore
from roll.base.budget import checkpoint
from roll.base.errors import ConfigError, TeacherError
from roll.config.check import PATIENCE, Check
from roll.contracts.component import TeacherSetup
from roll.contracts.protocols import System
from roll.queries import identity
from roll.queries.meter import as_boolean
from roll.queries.streaming import StreamingTeacher
from roll.queries.user_code import failure, identity_of, resolve
from roll.systems.devices.device import SystemFault, made
from roll.systems.devices.snapshots import NoSnapshot, Snapshots
from roll.systems.searches.snapshots import searched
from roll.teachers.options import SystemOptions
from roll.words import Alphabet, Lasso, Word

_BOUND = 10_000
_PROBES = 16
"""The periods of one or two letters on which a label is tried: all, for up to five letters."""
_BLIND = (
    "it has no `state`, which this teacher needs to see a cycle; `roll check` (in Python, "
    "roll.check) finds starvation without one"
)


class _Misbehaved(Exception):
    """The system broke its contract."""


def _log(message: str) -> None:
    logging.getLogger("roll").warning(message)


class SystemTeacher(StreamingTeacher):
    """`system` may also be a class or a function that makes one."""

    target_kind = "system"

    def __init__(
        self,
        system: object,
        alphabet: Alphabet,
        bound: int | None = None,
        snapshots: int = Check.snapshots,
        warn: Callable[[str], None] = _log,
    ) -> None:
        self.alphabet, self._system = alphabet, _made(system)
        self._reader = Snapshots(self._system)
        self._bound = bound or int(getattr(self._system, "recurrence_bound", _BOUND))
        self._snapshots, self._warn = snapshots, warn
        self._delay: int | None = None
        self._accepts: Callable[[Lasso], bool] = self._run

    @cached_property
    def automaton(self) -> NBA | None:
        """The automaton of all snapshots, unless they are too many. It answers for the system."""
        if not self._snapshots:
            return None
        reset, step = self._reader.reset, partial(self._step, watch=True)
        view = SimpleNamespace(reset=reset, step=step, state=self._checked_state)
        try:
            machine = searched(view, self.alphabet, self._snapshots)
        except (NoSnapshot, SystemFault) as cause:
            if isinstance(cause, NoSnapshot):  # else a query will meet the fault, and name it
                self._warn(f"testing the system, and not searching its snapshots: {cause}")
            return None

        def moves(state: tuple[int, bool]) -> Iterator[tuple[int, tuple[int, bool]]]:
            for letter, (good, target) in machine[state[0]].items():
                yield 1 << letter, (target, good == "True")

        automaton = explore(self.alphabet, [(0, False)], moves, lambda state: state[1])
        self._accepts = Acceptor(automaton)
        return automaton

    @cached_property
    def identity(self) -> str:
        return identity.of_object("system", self._system)

    def stream(self, lassos: Sequence[Lasso]) -> Iterator[tuple[Lasso, bool]]:
        for lasso in lassos:
            try:
                answer = self._accepts(lasso)
            except (Exception, SystemExit) as error:
                what = f"the system failed on {self.alphabet.format(lasso)}"
                if isinstance(error, _Misbehaved):
                    raise TeacherError(f"{what}: {error}") from None
                raise failure(what, error) from error
            yield lasso, answer

    def _run(self, lasso: Lasso) -> bool:
        """From a state that recurs between two periods on, the run repeats itself for ever."""
        delay = self._delay = self._longest_delay() if self._delay is None else self._delay
        self._system.reset()
        self._read(lasso.prefix + lasso.period * delay)
        first_seen = {self._state(): 0}
        last_good = 0
        for periods in range(1, self._bound + delay + 1):
            checkpoint()
            if self._read(lasso.period):
                last_good = periods
            before = first_seen.setdefault(self._state(), periods)
            if before + delay < periods:
                return last_good > before
        raise _Misbehaved(
            f"no state recurs within {self._bound:,} repetitions of the period; leave clocks and "
            "counters that grow for ever out of `state`, or raise teacher.bound (in Python, the "
            "attribute recurrence_bound); `roll check` needs no state that recurs"
        )

    def _longest_delay(self) -> int:
        """The most periods for which a mere label was seen to hide that the events would change.

        A query then runs so many periods first, and as many more than its label needs to recur.
        """
        self._system.reset()
        self._state()
        if not self._reader.is_label:
            return 0
        letters, longest = range(len(self.alphabet)), 0
        periods = [(a, b)[: 1 + (a != b)] for a in letters for b in letters if a <= b]
        for period in sorted(periods, key=len)[:_PROBES]:
            self._system.reset()
            turns = []
            for _ in range(PATIENCE):
                checkpoint()
                turns.append((self._read(period), self._state()))
            ended = [list(alike) for _, alike in groupby(turns, key=lambda turn: turn[0])][:-1]
            longest = max([longest, *(len(run) for run in ended if len(set(run)) < len(run))])
        return longest

    def _read(self, word: Word) -> bool:
        return True in [self._step(name) for name in self.alphabet.names(word)]

    def _step(self, name: str, *, watch: bool = False) -> bool:
        result = self._reader.step(name, name) if watch else self._system.step(name)
        if (event := as_boolean(result)) is None:
            raise _Misbehaved(
                f"step({name!r}) returned {result!r:.200}, not True or False; for a system with "
                "outputs, use `roll check` (in Python, roll.check)"
            )
        return event

    def _checked_state(self) -> Hashable:
        if not self._reader.is_label:
            self._state()
        return self._reader.checked()

    def _state(self) -> Hashable:
        try:
            return self._reader.value()
        except NoSnapshot as cause:
            raise _Misbehaved(str(cause) or _BLIND) from None


def _made(system: Any) -> System:
    system = made(system)
    for method in ("reset", "step"):
        if not callable(getattr(system, method, None)):
            hint = "; `roll check` takes a SUL of AALpy" * hasattr(system, "pre")
            kind = type(system).__name__
            raise ConfigError(f"the system, a {kind}, has no method {method}{hint}")
    return cast(System, system)


def from_options(setup: TeacherSetup[SystemOptions]) -> SystemTeacher:
    options = setup.options
    system, file = resolve(options.system, "teacher.system", setup.directory)
    teacher = SystemTeacher(
        system, Alphabet(options.alphabet), options.bound, options.snapshots, setup.warn
    )
    teacher.identity = identity_of(options.identity, f"system {options.system}", file)
    return teacher
