"""The real dk.brics.automaton, and the DFAs for L$ that it is given."""

import random

import pytest

import roll
from roll import DFA, FDFA, Budget
from roll.testing import check_oracle
from roll_brics import dollar
from roll_brics.checker import Brics
from tests.plugins.support import (
    AB,
    ALL,
    FINITELY_MANY_B,
    LANGUAGES,
    assert_agrees,
    hard_pairs,
    is_clean,
    random_pairs,
)
from tests.support import naive_accepts, random_nba, short_lassos, words


@pytest.fixture(scope="module")
def brics(brics_jar):
    with Brics(brics_jar) as tool:
        yield tool


def accepted(table, lasso):
    end = DFA(roll.Alphabet("ab$"), table.rows).run((*lasso.prefix, 2, *lasso.period))
    return table.accepting[end]


def test_the_dfa_for_l_dollar_and_its_parts():
    rng = random.Random(1)
    for _ in range(40):
        automaton = random_nba(rng)
        whole, part = (dollar.language(automaton, most, Budget()) for most in (10**6, 3))
        for lasso in short_lassos():
            assert accepted(whole, lasso) == naive_accepts(automaton, lasso)
            assert accepted(part, lasso) <= accepted(whole, lasso)


def test_it_agrees_with_the_native_checker(brics):
    assert_agrees(brics, hard_pairs() + random_pairs(25))


def test_l_dollar_grows_until_it_decides(brics):
    size = 70
    edges = [(state, 0, (state + 1) % size) for state in range(size)]
    cycle = roll.NBA(AB, size, [0], [0], edges)
    assert brics.included(cycle, cycle).kind == "exact"


def test_it_finds_a_shortest_word_between_two_dfas(brics):
    rng = random.Random(2)

    def drawn():
        rows = [[rng.randrange(3), rng.randrange(3)] for _ in range(3)]
        return DFA(AB, rows, [state for state in range(3) if rng.random() < 0.4])

    for a, b in ((drawn(), drawn()) for _ in range(30)):
        differing = [
            word
            for word in words(2, 0, 5)
            if (a.run(word) in a.accepting) != (b.run(word) in b.accepting)
        ]
        shortest = [word for word in differing if len(word) == len(differing[0])]
        assert brics.distinguish(a, b) in (shortest or [None])
        assert brics.distinguish(a, a) is None


def test_it_compares_fdfas_of_different_kinds(brics):
    def learned(target, kind):
        return roll.learn(target, learner=kind, oracle="native").fdfa

    target = LANGUAGES["a^ω + b^ω"]
    periodic = learned(target, "periodic")
    for kind in ("syntactic", "anchored"):
        assert brics.equivalent(periodic, learned(target, kind)).kind == "exact"
    word = brics.equivalent(periodic, learned(FINITELY_MANY_B, "recurrent")).counterexample
    assert (word in target) != (word in FINITELY_MANY_B)


def test_an_fdfa_beyond_its_under_approximation_is_not_refuted_falsely(brics):
    just_b = DFA(AB, [[2, 1], [2, 2], [2, 2]], [1])
    family = FDFA(DFA(AB, [[0, 0]]), [just_b])
    assert brics.included(family, ALL).kind == "exact"
    assert brics.included(family, family).kind == "unknown"


def test_conformance(brics_jar, scratch):
    check_oracle("brics", complete=True, targets=[FINITELY_MANY_B])
    assert is_clean(scratch)
