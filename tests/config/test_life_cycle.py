"""Every kind of component is closed once, however the run ends, and a failing oracle is dropped."""

from contextlib import suppress
from types import SimpleNamespace

import pytest

import roll
from roll import kit
from roll.systems.learners.kearns_vazirani import KearnsVazirani
from tests.plugins.support import AB, FINITELY_MANY_B
from tests.support import plugin_of
from tests.systems.support import FAIR, QUICK, SERVED, Server, statuses


def failing(*_):
    raise ValueError("broken")


def learn(**options):
    return roll.learn(FINITELY_MANY_B, **{"oracle": "native", **options})


def check(system=Server, settings=(), **options):
    return roll.check(system, SERVED, assume=FAIR, settings=QUICK | dict(settings), **options)


KINDS = {
    "learner": (
        lambda setup: kit.FDFALearner(kit.recurrent, setup),
        "refine",
        lambda **options: learn(learner="mine", **options),
    ),
    "teacher": (
        lambda _: SimpleNamespace(alphabet=AB, member=lambda words: [True] * len(words)),
        "member",
        lambda **options: roll.learn(settings={"teacher.name": "mine"}, oracle="pac", **options),
    ),
    "oracle": (
        lambda _: SimpleNamespace(check=lambda query: roll.Verdict.unknown("")),
        "check",
        lambda **options: learn(oracle="mine,native", **options),
    ),
    "system": (
        lambda _: Server(),
        "reset",
        lambda **options: check(None, {"system.name": "mine"}, **options),
    ),
    "mealy_learner": (KearnsVazirani, "hypothesis", lambda **o: check(learner="mine", **o)),
    "mealy_oracle": (
        lambda _: SimpleNamespace(tests=lambda hypothesis: []),
        "tests",
        lambda **options: check(oracle="mine,conformance", **options),
    ),
}


def run(kind, **changes):
    make, _, call = KINDS[kind]

    def create(setup):
        component = make(setup)
        vars(component).update(changes)
        return component

    options = kit.FDFAOptions if kind == "learner" else None
    return call(plugins=[plugin_of(kind, roll.Component("mine", "", create, options))])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("fails", [False, True])
def test_each_is_closed_once(kind, fails):
    closed = []
    with suppress(*[roll.PluginError] * (fails and "oracle" not in kind)):
        run(kind, close=lambda: closed.append(kind), **{KINDS[kind][1]: failing} if fails else {})
    assert closed == [kind]


@pytest.mark.parametrize("kind", KINDS)
def test_a_failure_to_close_costs_a_warning(kind, caplog):
    run(kind, close=failing)
    assert '"mine" failed to close: ValueError: broken' in caplog.text


@pytest.mark.parametrize("name", ["mine,conformance,model", "conformance,model,mine"])
@pytest.mark.parametrize(
    "create",
    [
        failing,
        lambda _: SimpleNamespace(tests=failing),
        lambda _: SimpleNamespace(tests=failing, model="none"),
        lambda _: SimpleNamespace(tests=lambda _: [(99,)], model="partial"),
    ],
)
def test_a_check_goes_on_without_a_failing_oracle(name, create):
    plugins = [plugin_of("mealy_oracle", roll.Component("mine", "", create))]
    report = check(oracle=name, plugins=plugins)
    assert statuses(report) == ["probably holds"]
    [warning] = report.warnings
    assert warning.startswith('the oracle "mine"')
    assert warning.endswith("going on without it")
