"""The suite for oracles."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from random import Random
from typing import Any

from roll.api import complement, learn
from roll.automata import NBA
from roll.automata.operations import intersection, union
from roll.base.budget import Budget
from roll.base.errors import PluginError
from roll.config.configuration import Config, Link
from roll.config.life_cycle import close
from roll.config.settings import Settings
from roll.contracts.component import OracleSetup, hookimpl
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.protocols import Direction, Query, Verdict
from roll.engine.chain import fault_in
from roll.engine.session import membership_of
from roll.events import Event, Proposed
from roll.inclusion.checker import counterexample
from roll.oracles.inclusion import as_oracle
from roll.testing.cases import LANGUAGES, breach, expect, random_automaton, trial


def check_oracle(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    complete: bool = False,
    targets: Iterable[NBA] | None = None,
    timeout: float = 60,
) -> None:
    """Every counterexample of the oracle is true, and so is all that it claims to have proved.

    It is asked about Büchi automata and FDFAs, with and without the teacher's automata. A
    `complete` oracle must decide whenever it has the teacher's automaton, and any other must
    refute or prove something.
    """
    values = {"oracle": {"chain": [name], name: dict(options or {})}}
    (link,) = Config(Settings().with_values(values), plugins).links([name])
    if missing := link.missing():
        raise PluginError(f'the oracle "{name}" is not available: {missing}')
    cases = LANGUAGES if targets is None else {f"target {i}": t for i, t in enumerate(targets, 1)}
    has_decided = False
    for number, (title, target) in enumerate(cases.items()):
        outside = complement(target, oracle="native").automaton
        knowledge: dict[str, dict[str, NBA]] = {"automaton": {"automaton": target}, "answers": {}}
        if number == 0:
            knowledge["complement"] = {"complement": outside}
        hypotheses = _hypotheses(target, Random(number))
        for given, automata in knowledge.items():
            case = f'the oracle "{name}" on {title}, given the teacher\'s {given}'
            with trial(case, timeout), examination(link, target, automata) as examinee:
                kinds = {examinee.ask(each, tuple(Direction)).kind for each in hypotheses}
                kinds |= {examinee.ask(h, (d,)).kind for h in hypotheses[:3] for d in Direction}
                undecided = complete and given == "automaton" and kinds & {"probable", "unknown"}
                expect(not undecided, "it leaves a query undecided")
                verdict = examinee.ask(Hypothesis(outside), tuple(Direction))
                expect(verdict.kind != "probable", "it passes a hypothesis that is never right")
                has_decided |= examinee.has_decided
    expect(has_decided, f'the oracle "{name}" never refutes a hypothesis, and proves nothing')


class Examinee:
    """An oracle whose every verdict is checked against the target."""

    def __init__(self, created: Any, setup: OracleSetup[Any], target: NBA) -> None:
        self.created, self._setup, self._target = created, setup, target
        self._oracle, self._round = as_oracle(created, setup), 0
        self.has_decided = False

    def ask(self, hypothesis: Hypothesis, directions: tuple[Direction, ...]) -> Verdict:
        self._round += 1
        query = Query(hypothesis, directions, Budget(), self._round)
        verdict: Verdict = self._oracle.check(query)
        fault = fault_in(verdict, query, self._setup)
        expect(fault is None, f"it {fault}")
        self.has_decided |= verdict.kind in ("exact", "counterexample") or bool(verdict.proved)
        for direction in directions if verdict.kind == "exact" else verdict.proved:
            a, b = self._target, hypothesis.automaton
            a, b = (a, b) if direction is Direction.TARGET_IN_HYPOTHESIS else (b, a)
            if word := counterexample(a, b):
                spelled = a.alphabet.format(word)
                expect(False, f'it claims "{direction.value}", which {spelled} refutes')
        return verdict


@contextmanager
def examination(link: Link, target: NBA, automata: Mapping[str, NBA]) -> Iterator[Examinee]:
    """The oracle of `link`, for a teacher of `target` that offers `automata`."""
    member = membership_of(target)
    setup = OracleSetup(options=link.options, alphabet=target.alphabet, member=member)
    setup = replace(
        setup, automaton=automata.get("automaton"), complement=automata.get("complement")
    )
    created = link.create(setup)
    try:
        yield Examinee(created, setup, target)
    finally:
        close("oracle", link.name, created, breach)


def _hypotheses(target: NBA, rng: Random) -> list[Hypothesis]:
    """A right one, a smaller, a larger and an unrelated one, and those that learners propose."""
    other = random_automaton(rng, target.alphabet)
    smaller = intersection(target, other)
    found = list(map(Hypothesis, (union(smaller, target), smaller, union(target, other), other)))

    class Collector:
        @hookimpl
        def roll_event(self, event: Event) -> None:
            if isinstance(event, Proposed):
                found.append(event.hypothesis)

    for learner, approximation in (("anchored", "under"), ("recurrent", "over")):
        learn(
            target,
            learner=learner,
            approximation=approximation,
            oracle="native",
            plugins=[Collector()],
        )
    return found
