"""One interface for every kind of system that can be reset and stepped."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from inspect import getattr_static, iscoroutinefunction
from typing import Any

from roll.base.errors import ConfigError, InputError, PluginError, suggestion
from roll.queries.user_code import failure
from roll.systems.devices.snapshots import NoSnapshot, Snapshots
from roll.systems.properties.abstraction import Abstraction
from roll.systems.properties.inputs import Inputs
from roll.systems.properties.values import name_of
from roll.words import Alphabet, Word


class SystemFault(PluginError):
    """The system crashed, hung or contradicted itself. `report` has what was found before."""

    report: object = None


class Misaligned(SystemFault):
    """A program wrote a line too many, so each earlier answer may belong to another input."""


class Crash(Exception):
    """A program ended or fell silent, and can be started again. `details` is a further line."""

    def __init__(self, what: str, details: str = "") -> None:
        super().__init__(what, details)
        self.what, self.details = what, details


class Pool:
    """A system with several `copies`, whose runs get so many `restarts` after a `Crash`."""

    copies: Sequence[object]
    restarts: int


def made(system: Any) -> Any:
    """`system`, or what it returns if it is a class or a function."""
    if isinstance(system, type) or (callable(system) and not hasattr(system, "step")):
        try:
            return system()
        except (Exception, SystemExit) as error:
            raise failure("cannot make the system", error) from error
    return system


def inputs_of(system: object, given: Iterable[object] | None) -> Inputs:
    """Those that are `given`, or else the system's own."""
    inputs: Any = getattr(system, "inputs", None) if given is None else given
    if inputs is None:
        raise ConfigError(
            'a system needs its inputs, such as inputs=["req", "tick"]: give them in the call, in '
            "the table [system] or as the attribute `inputs`"
        )
    inputs = inputs() if callable(inputs) and not isinstance(inputs, type) else inputs
    if isinstance(inputs, str) and not inputs.isalnum():
        raise ConfigError(f'the inputs are a list of names, such as ["req", "tick"]: {inputs!r}')
    values = sorted(inputs, key=name_of) if isinstance(inputs, set | frozenset) else list(inputs)
    try:
        own = Inputs(Alphabet(map(name_of, values)), values)
        return own.with_standstill() if _is_enabling(system) else own
    except InputError as error:
        raise ConfigError(f"the inputs of the system: {error.cause}") from None


def _is_enabling(system: object) -> bool:
    return getattr_static(system, "enabled_inputs", None) is not None


class Device:
    """One copy of a system: an object with `reset` and `step`, or a SUL of AALpy."""

    def __init__(self, system: Any, inputs: Inputs, abstraction: Abstraction) -> None:
        self._system, self._inputs, self._abstraction = system, inputs, abstraction
        self._is_sul = callable(getattr(system, "pre", None))
        for method in ("step",) if self._is_sul else ("step", "reset"):
            if not callable(getattr(system, method, None)):
                raise ConfigError(f"the system, a {type(system).__name__}, has no method {method}")
            if iscoroutinefunction(getattr(system, method)):
                raise ConfigError(
                    f"the method {method} of the system is async; wrap it in a plain one that "
                    "runs it to its end, for example with an asyncio.Runner"
                )
        self.snapshots = Snapshots(system, inputs.values)
        query = getattr(system, "query", None) if self._is_sul else None
        made_for_steps = abstraction.enabling or callable(getattr(type(system), "state", None))
        self.has_query = callable(query) and not _is_from_aalpy(query) and not made_for_steps
        """Whether it is a SUL that runs a whole word in a `query` of its own."""
        self._running = False
        self.history: list[int] = []
        """The inputs since the last reset."""
        self.steps = self.resets = 0
        self.busy_since: float | None = None
        self.transcript: list[str] | None = None
        """While it is a list, it gets the full name of each output."""
        self.enabled_at_start = 0
        self._last = ""
        self._bits = {name: 1 << letter for letter, name in enumerate(inputs.names)}

    def reset(self, *, watch: bool = False) -> None:
        """With `watch`, here and in `step`, a `snapshot` may follow."""
        self.finish()
        self.resets += 1
        self.history, self.snapshots.latest = [], None
        call = self.snapshots.call if watch else operator.call
        self._system.pre() if self._is_sul else (self.snapshots if watch else self._system).reset()
        self._running = True
        if self._abstraction.enabling:
            self.enabled_at_start = self._enabled(call)
            self._last = self._abstraction.output(self._abstraction.silence, self.enabled_at_start)

    def step(self, letter: int, *, watch: bool = False) -> str:
        self.history.append(letter)
        if letter == self._inputs.standstill:
            return self._last
        self.steps += 1
        if watch:
            text = self._text(self.snapshots.step(letter, self._inputs.values[letter]))
        else:
            self.snapshots.latest = None
            text = self._text(self._system.step(self._inputs.values[letter]))
        if not self._abstraction.enabling:
            return text
        call = self.snapshots.call if watch else operator.call
        self._last = self._abstraction.output(text, self._enabled(call))
        return self._last

    def query(self, word: Word) -> list[str]:
        """A whole run. As in AALpy, the SUL's `query` sees to `pre` and `post` itself."""
        self.resets, self.steps, self.history = self.resets + 1, self.steps + len(word), list(word)
        values = list(self._system.query(tuple(self._inputs.values[letter] for letter in word)))
        if len(values) != len(word):
            raise SystemFault(f"its `query` gave {len(values)} outputs for {len(word)} inputs")
        return list(map(self._text, values))

    def snapshot(self) -> Hashable:
        # A SUL was written for AALpy, where an attribute `state` promises nothing.
        if self._is_sul and not self.snapshots.is_method:
            raise NoSnapshot()
        return self.snapshots.checked()

    def finish(self) -> None:
        """End the current run."""
        running, self._running = self._running, False
        if running and self._is_sul and hasattr(self._system, "post"):
            self._system.post()

    def _text(self, value: object) -> str:
        if self.transcript is not None:
            self.transcript.append(name_of(value))
        return self._abstraction.text(value)

    def _enabled(self, call: Callable[..., Any]) -> int:
        enabled, mask = call(getattr, self._system, "enabled_inputs"), 0
        enabled = call(enabled) if callable(enabled) else enabled
        enabled = call(list, enabled) if isinstance(enabled, Iterator) else enabled
        if not isinstance(enabled, Iterable) or isinstance(enabled, str):
            raise SystemFault(f"`enabled_inputs` gave {enabled!r:.200}, and no list of inputs")
        for name in map(name_of, enabled):
            if name in self._bits:
                mask |= self._bits[name]
            elif name not in self._left_out:
                hint = suggestion(name, self._bits)
                raise SystemFault(f'`enabled_inputs` gave "{name}", which is no input; {hint}')
        return mask or 1 << len(self._bits)

    @cached_property
    def _left_out(self) -> tuple[str, ...]:
        """A check may be given just some of the system's own inputs."""
        return inputs_of(self._system, None).names if hasattr(self._system, "inputs") else ()


def _is_from_aalpy(query: object) -> bool:
    """AALpy's plain `query` just calls `pre`, `step` and `post`, as we do."""
    return getattr(query, "__qualname__", "") == "SUL.query"
