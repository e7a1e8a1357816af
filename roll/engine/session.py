"""Puts a teacher behind its cache, and builds the chain of oracles for it."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any

from roll.automata import NBA
from roll.base.budget import Budget
from roll.base.errors import ConfigError
from roll.config.configuration import BLACK_BOX_CHAIN, WHITE_BOX_CHAIN, Config, Link
from roll.config.life_cycle import created
from roll.contracts.component import OracleSetup, TeacherSetup
from roll.contracts.protocols import Membership, Oracle, Query, Teacher, Verdict
from roll.contracts.result import Stats
from roll.engine.chain import Chain
from roll.oracles.options import Examples, ExamplesOptions, ExploreOptions
from roll.queries.cache import Cache
from roll.queries.meter import Meter
from roll.queries.streaming import Conversation
from roll.teachers.automaton import AutomatonTeacher
from roll.words import Alphabet, Lasso

if TYPE_CHECKING:
    from roll.queries.journal import Journal

Warn = Callable[[str], None]

_RABIT_SECONDS, _RABIT_SHARE = 2.0, 0.2
"""What RABIT may take of a run in the default chain, and of the time left to it."""


class Queries:
    """The `Membership` that plugins get: two functions, and no attribute for the teacher."""

    __slots__ = ("batch",)

    def __init__(self, cache: Cache, *, negated: bool = False) -> None:
        def batch(lassos: Iterable[Lasso], /) -> list[bool]:
            return cache.batch(lassos)

        def opposite(lassos: Iterable[Lasso], /) -> list[bool]:
            words = list(lassos)
            answers = zip(words, cache.batch(words), strict=True)
            return [bool(word.period) and not answer for word, answer in answers]

        self.batch = opposite if negated else batch

    def __call__(self, lasso: Lasso, /) -> bool:
        return self.batch((lasso,))[0]


class _WaryChain(Chain):
    """Warns when tests pass a hypothesis, but the teacher has only ever given one answer."""

    def __init__(
        self, cache: Cache, links: list[Link], setup: OracleSetup[Any], **options: Any
    ) -> None:
        super().__init__(links, setup, **options)
        self._cache = cache

    def check(self, query: Query) -> tuple[str, Verdict]:
        name, verdict = super().check(query)
        several_words = len(self._setup.alphabet) > 1
        if verdict.kind == "probable" and several_words and len(seen := self._cache.answers()) == 1:
            said, other = ("accepted", "rejected") if True in seen else ("rejected", "accepted")
            finding = f"the teacher {said} every word that it was asked about"
            self._setup.warn(
                f"{finding}. If the language has {other} words, they are too rare for tests to "
                "find; give a few with --examples FILE, or examples= in Python"
            )
            if self._setup.automaton is None and self._setup.complement is None:
                verdict = verdict._replace(reason=f"{verdict.reason}; but {finding}")
        return name, verdict


def membership_of(automaton: NBA) -> Membership:
    """Cached queries to `automaton`, outside any run and its statistics."""
    return Queries(Cache(AutomatonTeacher(automaton), "automaton", Stats()))


def create_teacher(config: Config, warn: Warn, stack: ExitStack) -> Teacher:
    """The configured teacher, which `stack` closes."""
    choice, general = config.teacher, config.general
    if choice is None:
        raise ConfigError(
            "nothing to learn: name a target file, give --ltl, or describe a [teacher] in "
            "roll.toml (`roll init` writes one); `roll infer` learns from examples alone, and "
            "`roll check` tests a system"
        )
    setup = TeacherSetup(
        options=choice.options,
        seed=general.seed,
        warn=warn,
        directory=choice.folder,
        limits=general.limits,
    )
    teacher: Teacher = created("teacher", choice, setup, stack)
    return teacher


def is_black_box(teacher: Teacher) -> bool:
    """Whether a machine answers, and offers no automaton."""
    known = (getattr(teacher, name, None) for name in ("automaton", "complement"))
    return all(each is None for each in known) and not isinstance(teacher, Conversation)


def open_journal(config: Config, teacher: Teacher, name: str, stack: ExitStack) -> "Journal | None":
    """The configured journal, which `stack` closes. A person always has one, for undo."""
    path = config.general.journal
    if path is None and not isinstance(teacher, Conversation):
        return None
    from roll.queries.identity import of_object
    from roll.queries.journal import Journal

    # Outside the run's counts and budget, so that a resumed run goes as an unbroken one would.
    ask = Meter(teacher, name, Stats(), None, None).ask
    again = None if isinstance(teacher, Conversation) else ask
    journal = Journal(path, of_object(name, teacher), teacher.alphabet, again)
    stack.callback(journal.close)
    if isinstance(teacher, Conversation):
        teacher.begin(journal)
    return journal


def open_session(
    config: Config,
    teacher: Teacher,
    name: str,
    stats: Stats,
    warn: Warn,
    stack: ExitStack,
    *,
    journal: "Journal | None" = None,
    complement: bool = False,
    examples: Examples | None = None,
) -> tuple[Membership, Chain]:
    """Membership and equivalence queries for the language of `teacher`, or its complement.

    `examples` replace `oracle.examples.path`, and join any chain.
    """
    general, consistency = config.general, None
    if complement and isinstance(teacher, Conversation):
        raise ConfigError("a person cannot teach a complement; use `roll play` first")
    if is_black_box(teacher):
        from roll.queries.consistency import Consistency

        consistency = Consistency(general.seed)
    limit = general.budget.queries
    cache = Cache(teacher, name, stats, limit, journal=journal, consistency=consistency)
    inside, outside = (getattr(teacher, side, None) for side in ("automaton", "complement"))
    setup: OracleSetup[Any] = OracleSetup(
        options=None,
        seed=general.seed,
        warn=warn,
        alphabet=teacher.alphabet,
        member=Queries(cache, negated=complement),
        automaton=outside if complement else inside,
        complement=inside if complement else outside,
        oracle=None if complement else _own_oracle(teacher, journal),
    )
    names = config.chain or _default_chain(setup)
    if examples is not None and "examples" not in names:
        names = ("examples", *names)
    links = _with_examples(config.links(names), examples, teacher.alphabet, cache)
    chain = _WaryChain(
        cache, links, setup, chosen=bool(config.chain), allowances=_allowances(config, links)
    )
    stack.callback(chain.close)
    return setup.member, chain


def _own_oracle(teacher: Teacher, journal: "Journal | None") -> Oracle | None:
    oracle: Oracle | None = getattr(teacher, "oracle", None)
    if oracle is None or journal is None or isinstance(teacher, Conversation):
        return oracle
    from roll.queries.journal import JournalledOracle

    return JournalledOracle(oracle, journal)


def _with_examples(
    links: list[Link], given: Examples | None, alphabet: Alphabet, member: Membership
) -> list[Link]:
    """Read the examples now: the chain would drop their oracle with a warning if one were wrong."""
    own = next((link for link in links if isinstance(link.options, ExamplesOptions)), None)
    if own is None or (given := own.options.path if given is None else given) is None:
        return links
    from roll.oracles.examples import ExamplesOracle, confirmed_examples
    from roll.oracles.explore import ExploreOracle

    words = confirmed_examples(given, alphabet, member)

    def informed(link: Link) -> Link:
        if link is own:
            return link._replace(create=partial(ExamplesOracle, words), missing=lambda: None)
        if isinstance(link.options, ExploreOptions):
            return link._replace(create=partial(ExploreOracle, examples=words))
        return link

    return list(map(informed, links))


def _allowances(config: Config, links: list[Link]) -> dict[str, float]:
    """`native` solves much that RABIT does not, so it must not be kept waiting unasked."""
    table = config.settings.values.get("oracle", {}).get("rabit", {})
    if config.chain or "timeout" in table or all(link.name != "native" for link in links):
        return {}
    left = Budget().remaining()
    return {"rabit": _RABIT_SECONDS if left is None else min(_RABIT_SECONDS, _RABIT_SHARE * left)}


def _default_chain(setup: OracleSetup[Any]) -> tuple[str, ...]:
    if setup.automaton is not None or setup.complement is not None:
        return WHITE_BOX_CHAIN
    return ("examples", "teacher") if setup.oracle is not None else BLACK_BOX_CHAIN
