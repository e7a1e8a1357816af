"""The suites for the learners and the oracles of `roll check`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from random import Random
from types import SimpleNamespace
from typing import Any

from roll.config.registry import Entry, Registry
from roll.contracts.component import Component, hookimpl
from roll.engine.check_call import check
from roll.systems.contracts import MealyOracleSetup
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.report import Report
from roll.systems.reports.mealy import Mealy
from roll.testing.cases import expect, trial
from roll.words import Lasso, Word

_MACHINES = 12
_PROPERTIES = ["G output != z", "G F output == y", "G(input == a -> F output == x)"]
_QUICK = {"check.effort": 0.1, "check.patience": 30}
"""Enough for machines of up to five states."""


class _Hidden:
    inputs = ("a", "b")

    def __init__(self, model: Mealy) -> None:
        self._rows, self._state = model.rows, 0

    def reset(self) -> None:
        self._state = 0

    def step(self, name: str) -> str:
        output, self._state = self._rows[self._state][self.inputs.index(name)]
        return output


class _Enabling(_Hidden):
    def enabled_inputs(self) -> list[str]:
        return [self.inputs[letter] for letter in self._rows[self._state]]


class _Watched:
    """A plugin that offers the oracle of `entry` as "watched", and looks at each of its tests."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self.has_objected = False

    @hookimpl
    def roll_mealy_oracles(self) -> list[Component]:
        return [replace(self._entry.component, name="watched", create=self._create)]

    def _create(self, setup: MealyOracleSetup[Any]) -> object:
        oracle = self._entry.factory()(setup)
        model = getattr(oracle, "model", "closed")

        def tests(hypothesis: MealyHypothesis) -> Iterator[Word | Lasso | None]:
            for test in oracle.tests(hypothesis):
                if isinstance(test, Lasso):
                    self.has_objected |= bool(test.period)
                elif test and model == "none":  # one input alone shows no state
                    self.has_objected |= len(test) > 1
                elif test:
                    real = setup.system.outputs(tuple(test))
                    pairs = zip(hypothesis.outputs(test), real, strict=False)
                    self.has_objected |= any(ours != theirs for ours, theirs in pairs)
                yield test

        return SimpleNamespace(tests=tests, model=model, close=getattr(oracle, "close", tuple))


def check_mealy_learner(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    timeout: float = 60,
) -> None:
    """It learns small machines exactly, also under assumptions and with disabled inputs."""
    settings = _QUICK | {"check.learner": name, "check.options": {name: options or {}}}
    for title, model, system, assume in _cases():
        with trial(f'the learner "{name}" on {title}', timeout):
            report = check(system, assume=assume, settings=settings, plugins=plugins)
            word = _difference(report.model, model, stops_at="z" if assume else None)
            expect(word is None, f"its model is wrong on the inputs {word}")
            expect(report.model.states <= model.states + 1, "its model has needless states")


def check_mealy_oracle(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    timeout: float = 60,
) -> None:
    """Its tests are well formed and come to an end, and the same seed gives the same tests.

    Alone it must refute some wrong hypothesis or suspect a lasso, and beside our oracles it must
    spoil no verdict.
    """
    settings, plugins = _QUICK | {"check.options": {name: options or {}}}, list(plugins)

    def run(system: object, rules: list[str], assume: list[str], *others: str) -> Report:
        oracles = [name, *others]
        return check(
            system, rules, assume=assume, oracle=oracles, settings=settings, plugins=plugins
        )

    with trial(f'the oracle "{name}" on a machine of one state', timeout):
        mute = Mealy("ab", [{0: ("x", 0), 1: ("x", 0)}])
        expect(run(_Hidden(mute), _PROPERTIES, []).stats.oracle_steps[name], "it gave no test")
    for title, model, system, assume in _cases():
        with trial(f'the oracle "{name}" on {title}', timeout):
            first, second = (run(system, _PROPERTIES, assume).stats for _ in range(2))
            expect(first.oracle_steps == second.oracle_steps, "it differs with the same seed")
            expect(first.seconds < timeout and not first.reason, f"it stopped: {first.reason}")
            report = run(system, _PROPERTIES, assume, "model", "conformance")
            for warning in report.warnings:
                expect(not warning.startswith(f'the oracle "{name}" '), warning)
            exact = check(model, _PROPERTIES, assume=assume).findings
            for ours, right in zip(report.findings, exact, strict=True):
                expect(ours.status.endswith(right.status), f"{ours.formula} is {ours.status}")
    with trial(f'the oracle "{name}" on all machines', timeout):
        entry = Registry(objects=plugins).find("mealy_oracle", name, "the suite")
        expect(_objects(entry, options or {}), "none of its tests refutes a wrong hypothesis")


def _objects(entry: Entry, options: Mapping[str, Any]) -> bool:
    settings = _QUICK | {"check.options": {"watched": options}}
    for (_, _, system, _), rules in product(_cases(), ([], _PROPERTIES)):
        watched = _Watched(entry)
        check(system, rules, oracle="watched", settings=settings, plugins=[watched])
        if watched.has_objected:
            return True
    return False


def _cases() -> Iterator[tuple[str, Mealy, object, list[str]]]:
    for seed in range(_MACHINES):
        random = Random(seed)
        size = random.randint(1, 5)
        rows = [
            {letter: (random.choice("xxyz"), random.randrange(size)) for letter in (0, 1)}
            for _ in range(size)
        ]
        if seed % 3 == 1:
            del rows[-1][0]
        model = Mealy("ab", rows)
        system = _Enabling(model) if seed % 3 == 1 else _Hidden(model)
        yield f"random machine {seed}", model, system, ["G output != z"] * (seed % 3 == 2)


def _difference(learned: Mealy, model: Mealy, stops_at: str | None) -> str | None:
    ways = {(0, 0): ""}
    for ours, theirs in (order := [(0, 0)]):
        for letter, (output, target) in model.rows[theirs].items():
            way = f"{ways[ours, theirs]} {model.inputs[letter]}".strip()
            answer, state = learned.rows[ours].get(letter, (None, 0))
            if answer != output:
                return way
            if output != stops_at and (state, target) not in ways:
                ways[state, target] = way
                order.append((state, target))
    return None
