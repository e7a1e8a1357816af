"""The Python calls."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, TypedDict, Unpack, cast

from roll import formats
from roll.automata import DPA, NBA
from roll.automata.artifact import mark_of, set_mark
from roll.automata.dpa import as_buchi
from roll.automata.nba import accepts_some
from roll.base.errors import ConfigError
from roll.base.limits import Limits
from roll.config.configuration import Config
from roll.config.registry import Registry
from roll.config.settings import Settings
from roll.config.tables import Acceptance, Form
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.protocols import System, Teacher
from roll.contracts.result import Result
from roll.engine.comparison import UNUSED_KEYS, Comparison, compare
from roll.engine.observers import log_warning
from roll.engine.run import run
from roll.events import Warned
from roll.families import FDFA
from roll.oracles.options import Examples
from roll.teachers.automaton import AutomatonTeacher
from roll.words import Alphabet

Path = str | os.PathLike[str]
Names = tuple[str, ...]
Automaton = NBA | DPA | FDFA | Path
Target = Automaton | Teacher | System | Callable[[Names, Names], bool]


class Options(TypedDict, total=False):
    """The keyword arguments that the calls share. All are optional."""

    learner: str | None
    """The learner's name, as `--learner`."""
    structure: str | None
    """Either "tree" or "table"."""
    approximation: str | None
    """Either "under" or "over"."""
    oracle: str | Sequence[str] | None
    """The oracles to ask, in order."""
    form: Form | None
    """The form of the result, as `--as`."""
    acceptance: Acceptance | None
    """Where the result has its acceptance marks when it is written as HOA."""
    complete: bool | None
    """Whether the result gets a rejecting sink where edges are missing."""
    timeout: float | None
    """Seconds for the call."""
    seed: int | None
    """The seed of all random choices."""
    journal: Path | None
    """A file that keeps every answer, so that a later call goes on from there."""
    trace: Path | None
    """An HTML page to write, which steps through the run."""
    config: Path | None
    """A roll.toml to read. By default none is read."""
    settings: Mapping[str, Any] | None
    """Any keys of roll.toml, such as `{"budget.queries": 5000}`."""
    plugins: Iterable[object]
    """Modules or objects with hooks, besides the installed ones."""


_KEYS = {
    "learner": "learner.name",
    "structure": "learner.structure",
    "approximation": "learner.approximation",
    "oracle": "oracle.chain",
    "form": "output.as",
    "acceptance": "output.acceptance",
    "complete": "output.complete",
    "trace": "output.trace",
    "timeout": "timeout",
    "seed": "seed",
    "journal": "journal",
}


def load(path: Path, *, limits: Limits | None = None, plugins: Iterable[object] = ()) -> NBA:
    """The one automaton of a file, in any format that can be read, those of `plugins` too."""
    with _formats_of(plugins):
        return formats.load(path, limits=limits)


def loads(
    text: str,
    *,
    source: str = "<string>",
    limits: Limits | None = None,
    plugins: Iterable[object] = (),
) -> NBA:
    """The one automaton of `text`, which errors call `source`."""
    with _formats_of(plugins):
        return formats.loads(text, source=source, limits=limits)


def _formats_of(plugins: Iterable[object]) -> AbstractContextManager[None]:
    objects = list(plugins)
    return formats.using(Registry(objects=objects).formats) if objects else nullcontext()


def learn(
    target: Target | None = None,
    *,
    alphabet: Alphabet | Iterable[str] | None = None,
    equivalent: Callable[[NBA], Any] | None = None,
    ltl: str | None = None,
    examples: Examples | None = None,
    **options: Unpack[Options],
) -> Result:
    """Learn a Büchi automaton for `target`, the formula `ltl`, or the configured teacher.

    `target` is an automaton, a file, a `Teacher`, or over `alphabet` a function of a prefix and
    a period (tuples of letter names) or a system with `reset`, `step` and `state`. A spent budget
    gives a result with the status `stopped`. `examples` are words that the tests start from: a
    file that `infer` reads, a list of accepted words, or a `Sample`.
    """
    config = configured(options, _teacher_settings(target, ltl))
    teacher = _teacher(target, alphabet, equivalent)
    return run(config, teacher, examples=examples, observers={"log": log_warning})


def complement(
    target: Target | None = None,
    *,
    alphabet: Alphabet | Iterable[str] | None = None,
    ltl: str | None = None,
    examples: Examples | None = None,
    **options: Unpack[Options],
) -> Result:
    """Learn a Büchi automaton for all words outside the language that `learn` would learn."""
    config = configured(options, _teacher_settings(target, ltl))
    teacher = _teacher(target, alphabet, None)
    return run(config, teacher, complement=True, examples=examples, observers={"log": log_warning})


def include(a: Automaton, b: Automaton, **options: Unpack[Options]) -> Comparison:
    """Whether L(a) ⊆ L(b), with a witness if not. Letters and propositions match by name."""
    return _compared(a, b, options, both_ways=False)


def equiv(a: Automaton, b: Automaton, **options: Unpack[Options]) -> Comparison:
    """Whether L(a) = L(b), with a witness if not."""
    return _compared(a, b, options, both_ways=True)


def accepts(automaton: Automaton, word: str) -> bool:
    """Whether `automaton` accepts a word in Spot's syntax, such as `a; cycle{a; b}`."""
    from roll.words.syntax import parse_word

    buchi = _automaton(automaton, Limits())
    return accepts_some(buchi, *parse_word(word, buchi.alphabet))


def _compared(a: Automaton, b: Automaton, options: Options, *, both_ways: bool) -> Comparison:
    config = Config(_settings(options).without(*UNUSED_KEYS), options.get("plugins", ()))
    left, right = (partial(_automaton, given, config.general.limits) for given in (a, b))
    with formats.using(config.registry.formats):
        return compare(
            left, right, config, lambda text: log_warning(Warned(text)), both_ways=both_ways
        )


def _automaton(given: Automaton, limits: Limits) -> NBA:
    if isinstance(given, DPA):
        return as_buchi(given)
    if isinstance(given, NBA | FDFA):
        automaton = Hypothesis(given).automaton
        set_mark(automaton, mark_of(given))
        return automaton
    if not isinstance(given, str | os.PathLike):
        hint = "; pass its `automaton`" if isinstance(given, Result) else ""
        raise ConfigError(f"{given!r} is no Büchi automaton, DPA, FDFA or file{hint}")
    return load(given, limits=limits)


def configured(options: Options, values: Mapping[str, Any] | None = None) -> Config:
    return Config(_settings(options, values), options.get("plugins", ()))


def _settings(options: Options, values: Mapping[str, Any] | None = None) -> Settings:
    """The file `config`, under `settings`, under the other arguments."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    file = options.get("config")
    given: dict[str, Any] = {key: options.get(name) for name, key in _KEYS.items()}
    if isinstance(given["oracle.chain"], str):
        given["oracle.chain"] = [name.strip() for name in given["oracle.chain"].split(",")]
    settings = Settings() if file is None else Settings.from_file(file)
    chosen = {key: value for key, value in given.items() if value is not None}
    return settings.with_values({**(options.get("settings") or {}), **chosen, **(values or {})})


def _teacher_settings(target: Target | None, ltl: str | None) -> dict[str, Any]:
    if ltl is not None and target is not None:
        raise ConfigError("give a target or a formula, not both")
    if ltl is not None:
        return {"teacher.name": "ltl", "teacher.formula": ltl}
    if isinstance(target, str | os.PathLike):
        return {"teacher.name": "automaton", "teacher.path": target}
    return {}


def _teacher(
    target: Target | None,
    alphabet: Alphabet | Iterable[str] | None,
    equivalent: Callable[[NBA], Any] | None,
) -> Teacher | None:
    system = hasattr(target, "step")
    if (system or callable(target)) and not hasattr(target, "member"):
        from roll.teachers.function import FunctionTeacher
        from roll.teachers.system import SystemTeacher

        if alphabet is None:
            raise ConfigError('a function or a system needs its letters, such as alphabet="ab"')
        letters = alphabet if isinstance(alphabet, Alphabet) else Alphabet(alphabet)
        if not system:
            return FunctionTeacher(cast(Any, target), letters, equivalent)
        if equivalent is None:
            return SystemTeacher(target, letters)
    if alphabet is not None or equivalent is not None:
        raise ConfigError("`alphabet` and `equivalent` go with a function as the target")
    if target is None or isinstance(target, str | os.PathLike):
        return None
    if isinstance(target, NBA | DPA | FDFA):
        return AutomatonTeacher(_automaton(target, Limits()))
    if not hasattr(target, "member"):
        raise ConfigError(f"cannot learn {target!r}: it is no automaton, file, function or teacher")
    return cast(Teacher, target)
