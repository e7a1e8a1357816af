"""Each suite catches components that break its contract."""

import time
from itertools import count
from types import SimpleNamespace

import pytest

from roll import Component, Direction, Hypothesis, Lasso, Verdict
from roll.testing import check_learner, check_oracle, check_teacher
from roll_example.learner import LStar
from tests.plugins.support import AB, ALL, FINITELY_MANY_B, NONE
from tests.support import plugin_of


def mine(kind, create):
    return [plugin_of(kind, Component("mine", "wrong on purpose", create))]


class Stubborn(LStar):
    def refine(self, counterexample):
        pass


class NeedsShortWords(LStar):
    def refine(self, counterexample):
        assert counterexample == counterexample.canonical(), "too long"
        super().refine(counterexample)


class Restless(LStar):
    turns = count()

    def hypothesis(self):
        return Hypothesis([ALL, NONE][next(self.turns) % 2])


class Untyped(LStar):
    def hypothesis(self):
        return ALL


class Sleepy(LStar):
    def hypothesis(self):
        time.sleep(100)


@pytest.mark.parametrize(
    ("learner", "complaint"),
    [
        (Stubborn, "no progress"),
        (NeedsShortWords, "AssertionError: too long"),
        (Restless, "asked twice"),
        (Untyped, "is no Hypothesis"),
        (Sleepy, "time limit"),
    ],
)
def test_wrong_learners(learner, complaint):
    timeout = 0.05 if learner is Sleepy else 60
    with pytest.raises(AssertionError, match=f'(?s)the learner "mine" on .*{complaint}'):
        check_learner("mine", plugins=mine("learner", learner), timeout=timeout)


def each(answer):
    return lambda lassos: list(map(answer, lassos))


@pytest.mark.parametrize(
    ("attributes", "complaint"),
    [
        ({"member": each(lambda word: False)}, "wrong on cycle{a}"),
        ({"member": each(lambda word: word.period[0] == 0)}, "another spelling"),
        ({"member": each(lambda word: 1)}, "not True or False"),
        ({"member": lambda words: [True]}, "1 answers to"),
        ({"member": lambda words: [i % 3 == 0 for i in range(len(words))]}, "changes its answer"),
        ({"automaton": ALL}, "disagrees with its `automaton`"),
        ({"complement": NONE}, "disagrees with its `complement`"),
        ({"alphabet": "ab"}, "no Alphabet"),
    ],
)
def test_wrong_teachers(attributes, complaint):
    right = {"alphabet": AB, "member": each(FINITELY_MANY_B.__contains__)}
    plugins = mine("teacher", lambda setup: SimpleNamespace(**right | attributes))
    with pytest.raises(AssertionError, match=complaint):
        check_teacher("mine", plugins=plugins, accepts=["cycle{a}"])


@pytest.mark.parametrize(
    ("method", "verdict", "complaint"),
    [
        ("check", Verdict.exact(), "it claims"),
        ("included", Verdict.exact(), "it claims"),
        ("check", Verdict.unknown("", proved=[Direction.HYPOTHESIS_IN_TARGET]), "it claims"),
        ("check", Verdict.refuted(Lasso((), (0,))), "false counterexample"),
        ("check", Verdict.probable("untested"), "never right"),
        ("check", Verdict.unknown("lazy"), "undecided"),
        ("check", True, "no Verdict"),
    ],
)
def test_wrong_oracles(method, verdict, complaint):
    plugins = mine("oracle", lambda setup: SimpleNamespace(**{method: lambda *query: verdict}))
    with pytest.raises(AssertionError, match=complaint):
        check_oracle("mine", plugins=plugins, complete=complaint == "undecided")
