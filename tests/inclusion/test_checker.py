import random

import pytest

from roll import NBA, Alphabet, Budget, Stopped
from roll.automata.nba import empty, trim
from roll.automata.operations import union
from roll.base.work import Unfinished, finished
from roll.inclusion import checker, safra
from tests.support import naive_accepts, random_nba, short_lassos, to_spot


def alone(search):
    """A complete search with no reduction, sampling or simulation before it."""
    return lambda a, b: finished(search(trim(a), b, [0] * a.states))


METHODS = {
    "checker": checker.counterexample,
    "antichains": alone(checker.antichain_search),
    "safra": alone(safra.search),
}


def pairs(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        letters = rng.choice(["a", "ab", "ab", "ab", "abc"])
        yield random_nba(rng, 4, letters), random_nba(rng, 7, letters, rng.uniform(1.5, 3))


@pytest.mark.parametrize("method", METHODS)
def test_agrees_with_spot(spot, method):
    verdicts = []
    for a, b in pairs(1, 2500):
        word = METHODS[method](a, b)
        assert (word is None) == spot.contains(to_spot(spot, b), to_spot(spot, a))
        assert word is None or (naive_accepts(a, word) and not naive_accepts(b, word))
        verdicts.append(word is None)
    assert 500 < sum(verdicts) < 2000


@pytest.mark.parametrize("method", METHODS)
def test_agrees_with_brute_force(method):
    for a, b in pairs(2, 120):
        word = METHODS[method](a, b)
        if word is None:
            assert all(lasso in b for lasso in short_lassos(len(a.alphabet), 1, 3) if lasso in a)
        else:
            assert naive_accepts(a, word)
            assert not naive_accepts(b, word)


def test_a_brief_search_is_right_or_unfinished(monkeypatch):
    monkeypatch.setattr(checker, "_BRIEF", 30)
    outcomes = set()
    for a, b in pairs(5, 200):
        try:
            included = checker.brief_counterexample(a, b) is None
            assert included == (METHODS["safra"](a, b) is None)
            outcomes.add(included)
        except Unfinished:
            outcomes.add(None)
    assert outcomes == {True, False, None}


def test_polynomial_means_are_sound_and_sometimes_silent():
    kinds = set()
    for a, b in pairs(3, 600):
        answer = checker.polynomial(a, b)
        kinds.add(answer if isinstance(answer, bool) else "word")
        if answer is True:
            assert METHODS["antichains"](a, b) is None
        elif answer:
            assert answer in a
            assert answer not in b
    assert kinds == {True, False, "word"}


def ring(size):
    steps = [(state, 0, (state + 1) % size) for state in range(size)]
    return NBA(Alphabet("ab"), size, [0], [0], [*steps, (0, 1, 0)])


def test_nothing_recurses_on_the_size_of_an_automaton():
    large = ring(1100)
    assert checker.counterexample(large, empty(large.alphabet)) in large
    assert METHODS["safra"](large, union(large, large)) is None


def test_a_spent_budget_stops_the_check():
    with pytest.raises(Stopped), Budget(0):
        checker.counterexample(ring(5), ring(7))


@pytest.fixture
def as_if_large(monkeypatch):
    for name, value in [("_LARGE", 0), ("_WIDEST", 3), ("_COSTLY", -1)]:
        monkeypatch.setattr(checker, name, value)
    monkeypatch.setattr(checker, "_edge_count", lambda a, b: 40 * (a.states * b.states) ** 2)


def test_the_shortcuts_for_large_automata_agree_with_spot(spot, as_if_large):
    for a, b in pairs(4, 400):
        included = spot.contains(to_spot(spot, b), to_spot(spot, a))
        assert (checker.counterexample(a, b) is None) == included


def test_the_shortcuts_for_large_automata_agree_with_brute_force(as_if_large):
    test_agrees_with_brute_force("checker")


def test_more_edges_or_copied_states_are_proved_by_polynomial_means():
    rng = random.Random(6)
    for _ in range(40):
        a = random_nba(rng, 8, density=2.5)
        size, edges = a.states, list(a.transitions())
        more = [(rng.randrange(size), rng.randrange(2), rng.randrange(size)) for _ in range(2)]
        copies = [
            (p + size * copy, letter, q + size * rng.randrange(6))
            for p, letter, q in edges + more
            for copy in range(6)
        ]
        accepting = [q + size * copy for q in a.accepting for copy in range(6)]
        assert (
            checker.polynomial(a, NBA(a.alphabet, 6 * size, a.initial, accepting, copies)) is True
        )
