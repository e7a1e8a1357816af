"""Each suite rejects a component that breaks no rule and does nothing."""

from types import SimpleNamespace

import pytest

from roll import NBA, Component, Format, Hypothesis, InputError, Mealy, Verdict, testing
from tests.plugins.support import AB
from tests.support import plugin_of


def ignore(*_):
    pass


def refuse(*_):
    raise InputError("not this one")


def learner(setup):
    nothing = Hypothesis(NBA(setup.alphabet, 1, [0], [], []))
    return SimpleNamespace(hypothesis=lambda: nothing, refine=ignore)


def mealy_learner(setup):
    mute = Mealy(setup.inputs.letters, [dict.fromkeys((0, 1), ("x", 0))])
    return SimpleNamespace(hypothesis=lambda: mute, refine=ignore)


def memoriser(setup):
    """One lasso-shaped path for each accepted word."""
    edges, starts, ends = [], [], []
    for prefix, period in setup.sample.positive:
        starts.append(len(edges))
        ends.append(len(edges) + len(prefix))
        edges += [(len(edges) + i, a, len(edges) + i + 1) for i, a in enumerate(prefix + period)]
        edges[-1] = (*edges[-1][:2], ends[-1])
    return NBA(setup.sample.alphabet, len(edges) + 1, starts or [0], ends, edges)


def made(**attributes):
    return lambda setup: SimpleNamespace(**attributes)


@pytest.mark.parametrize(
    ("kind", "create", "complaint"),
    [
        ("learner", learner, "no progress"),
        ("teacher", made(alphabet=AB, member=lambda words: [False] * len(words)), "every word"),
        ("oracle", made(check=lambda query: Verdict.unknown("")), "never refutes"),
        ("system", made(inputs="ab", reset=ignore, step=lambda _: "ok"), "changes its output"),
        ("inferrer", memoriser, "only remembers"),
        ("mealy_learner", mealy_learner, "no progress"),
        ("mealy_oracle", made(tests=lambda _: [()]), "none of its tests refutes"),
        ("mealy_oracle", made(tests=lambda _: [()], model="none"), "none of its tests refutes"),
        ("mealy_oracle", made(tests=lambda _: [(0,), (1,)]), "none of its tests refutes"),
    ],
)
def test_a_useless_component(kind, create, complaint):
    suite = getattr(testing, f"check_{kind}")
    with pytest.raises(AssertionError, match=complaint):
        suite("idle", plugins=[plugin_of(kind, Component("idle", "", create))])


def test_a_format_that_holds_nothing():
    idle = Format("idle", "", read=refuse, write=refuse)
    with pytest.raises(AssertionError, match="refuses every automaton"):
        testing.check_format("idle", plugins=[plugin_of("format", idle)])
