"""Puts a teacher behind its cache, and builds the chain of oracles for it."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from roll.contracts import Membership, Teacher
from roll.errors import ConfigError, PluginError, RollError, TeacherError, describe
from roll.framework.config import BLACK_BOX_CHAIN, WHITE_BOX_CHAIN, Choice, Config
from roll.oracles.chain import Chain
from roll.plugin import OracleSetup, TeacherSetup
from roll.result import Stats
from roll.teachers.cache import Cache
from roll.words import Alphabet, Lasso

Warn = Callable[[str], None]


class Queries:
    """The `Membership` that plugins get: two functions, and no attribute for the teacher."""

    __slots__ = ("batch",)

    def __init__(self, cache: Cache) -> None:
        def batch(lassos: Iterable[Lasso], /) -> list[bool]:
            return cache.batch(lassos)

        self.batch = batch

    def __call__(self, lasso: Lasso, /) -> bool:
        return self.batch((lasso,))[0]


def require_available(choice: Choice, kind: str) -> None:
    if missing := choice.entry.missing(choice.options):
        raise PluginError(f'the {kind} "{choice.name}" is not available: {missing}')


def create_teacher(config: Config, warn: Warn, stack: ExitStack) -> Teacher:
    """The configured teacher, which `stack` closes."""
    choice, general = config.teacher, config.general
    if choice is None:
        raise ConfigError(
            "nothing to learn: name a target file, give --ltl, or describe a [teacher] in "
            "roll.toml (`roll init` writes one)"
        )
    require_available(choice, "teacher")
    setup = TeacherSetup(
        options=choice.options,
        seed=general.seed,
        warn=warn,
        directory=choice.folder,
        limits=general.limits,
    )
    try:
        teacher: Teacher = choice.entry.factory()(setup)
    except RollError:
        raise
    except Exception as error:
        raise TeacherError(f'the teacher "{choice.name}" failed: {describe(error)}') from error
    if close := getattr(teacher, "close", None):
        stack.callback(close)
    return teacher


def open_session(
    config: Config, teacher: Teacher, name: str, stats: Stats, warn: Warn, stack: ExitStack
) -> tuple[Membership, Chain]:
    """Membership and equivalence queries for the language of `teacher`."""
    if not isinstance(getattr(teacher, "alphabet", None), Alphabet):
        raise TeacherError(f'the teacher "{name}" has no `alphabet` that is an Alphabet')
    member = Queries(Cache(teacher, name, stats, config.general.budget.queries))
    setup: OracleSetup[Any] = OracleSetup(
        options=None,
        seed=config.general.seed,
        warn=warn,
        alphabet=teacher.alphabet,
        member=member,
        automaton=getattr(teacher, "automaton", None),
        complement=getattr(teacher, "complement", None),
        oracle=getattr(teacher, "oracle", None),
    )
    chain = Chain(
        config.links(config.chain or _default_chain(setup)), setup, chosen=bool(config.chain)
    )
    stack.callback(chain.close)
    return member, chain


def _default_chain(setup: OracleSetup[Any]) -> tuple[str, ...]:
    if setup.automaton is not None or setup.complement is not None:
        return WHITE_BOX_CHAIN
    return ("examples", "teacher") if setup.oracle is not None else BLACK_BOX_CHAIN
