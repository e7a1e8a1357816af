"""The form `dpa`, against short lassos, brute force over priorities, and Spot."""

import random
from itertools import combinations, product

import pytest

import roll
from roll.automata.dpa import as_buchi
from roll.base.work import Effort
from roll.contracts.hypothesis import family_of
from roll.engine import parity
from roll.inclusion.checker import counterexample
from roll.parity import pipeline, residuals
from roll.parity.determinisation import of_layers
from roll.parity.priorities import with_priorities
from tests.ltl.formulas import random_formula
from tests.support import naive_accepts, random_nba, short_lassos

AB = roll.Alphabet("ab")


def random_dpa(rng, states, priorities):
    """Strongly connected, since `a` goes round."""
    rows = [
        [
            (1, (q + 1) % states, rng.randrange(priorities)),
            (2, rng.randrange(states), rng.randrange(priorities)),
        ]
        for q in range(states)
    ]
    return roll.DPA(AB, rows)


def made(automaton, on_states=False):
    return list(pipeline.narrowing([(automaton, False)], on_states, roll.Limits()))[-1]


def same(a, b):
    a, b = as_buchi(a), as_buchi(b)
    return not counterexample(a, b) and not counterexample(b, a)


def started_in(automaton, state):
    """The same graph, with the numbers of `state` and 0 exchanged."""
    swap = {0: state, state: 0}
    rows = (automaton.edges[swap.get(q, q)] for q in range(automaton.states))
    return roll.DPA(AB, ([(m, swap.get(to, to), own) for m, to, own in row] for row in rows))


@pytest.mark.parametrize("on_states", [False, True])
def test_the_language_is_kept(on_states):
    rng, words = random.Random(1), short_lassos(2, 1, 3)
    for _ in range(25):
        given = random_nba(rng, 4)
        automaton, bound = made(given, on_states)
        assert [word in automaton for word in words] == [naive_accepts(given, w) for w in words]
        assert same(automaton, given)
        assert bound <= automaton.states
        assert automaton.acceptance == "states" or not on_states


@pytest.mark.parametrize("periods", [residuals._PERIODS, [1]])
def test_residuals_are_the_languages_of_the_states(monkeypatch, periods):
    monkeypatch.setattr(residuals, "_PERIODS", periods)
    rng, verdicts = random.Random(2), set()
    for _ in range(15):
        automaton = random_dpa(rng, 4, 4)
        classes = residuals.residuals(automaton.edges, 2, Effort())
        for p, q in combinations(range(4), 2):
            equal = same(started_in(automaton, p), started_in(automaton, q))
            assert equal == (classes[p] == classes[q])
            verdicts.add(equal)
    assert verdicts == {True, False}


def test_no_fewer_priorities_fit_the_graph():
    rng, words, counts = random.Random(3), short_lassos(2, 1, 5), set()
    for _ in range(12):
        given = random_dpa(rng, 2, 6)
        best = roll.DPA(AB, with_priorities(given.edges, given.edges, (0, 0), False, Effort()))
        assert same(best, given)
        counts.add(count := len(best.priorities))
        for least in 0, 1:
            for choice in product(range(least, least + count - 1), repeat=4):
                own = iter(choice)
                other = roll.DPA(AB, ([(m, to, next(own)) for m, to, _ in r] for r in given.edges))
                assert any((word in other) != (word in given) for word in words)
    assert {1, 2} <= counts


@pytest.mark.parametrize(
    ("formula", "states", "priorities", "minimal"),
    [
        ("1", 1, [0], True),
        ("0", 1, [1], True),
        ("F G a", 1, [1, 2], True),
        ("G F a -> G F b", 1, [0, 1, 2], True),
        ("G F a & G F b", 2, [0, 1], False),
        # The accepting sink takes the priority 2, where 0 would be a third.
        ("a | X F G b", 3, [1, 2], True),
        ("a & X G F b | !a & X F G b", 3, [0, 1, 2], True),
    ],
)
def test_known_sizes(formula, states, priorities, minimal):
    result = roll.learn(ltl=formula, form="dpa", acceptance="edges", oracle="native")
    assert (result.automaton.states, list(result.automaton.priorities)) == (states, priorities)
    assert (result.minimal, result.stats.priorities) == (minimal, len(priorities))


@pytest.mark.parametrize("negated", [False, True])
def test_a_family_of_layers_is_a_parity_automaton(negated):
    rng, used = random.Random(6), 0
    for _ in range(20):
        given = random_dpa(rng, 4, 4)
        family = family_of(roll.learn(given, oracle="native")._hypothesis)
        if rows := of_layers(family, negated):
            used += 1
            back = ([(m, to, own + negated) for m, to, own in row] for row in rows)
            assert same(roll.DPA(AB, back), given)
    assert used > 3


def test_the_complement_serves_where_the_trees_are_too_many(monkeypatch):
    determinised, sides = pipeline.determinised, []

    def endless_unless_negated(automaton, negated, limits):
        sides.append(negated)
        while not negated:
            yield 100_000
        return (yield from determinised(automaton, negated, limits))

    events = []

    class Watching:
        @roll.hookimpl
        def roll_event(self, event):
            events.append(type(event).__name__)

    monkeypatch.setattr(pipeline, "determinised", endless_unless_negated)
    monkeypatch.setattr(pipeline, "of_layers", lambda *_: None)
    formula = "G(a -> F b) & F G c"
    result = roll.learn(ltl=formula, form="dpa", oracle="native", plugins=[Watching()])
    assert sides[-2:] == [False, True]
    assert same(result.automaton, roll.learn(ltl=formula, oracle="native").automaton)
    assert events.count("Proposed") == result.stats.equivalence_queries


@pytest.mark.parametrize(("bound", "queries"), [("_DETERMINING", 0), ("_MERGING", 1000)])
def test_without_effort_it_is_still_right(monkeypatch, bound, queries):
    monkeypatch.setattr(pipeline, bound, 0)
    monkeypatch.setattr(pipeline, "of_layers", lambda *_: None)
    monkeypatch.setitem(parity._BUDGET, "queries", queries)
    target = roll.learn(ltl="G F a & G F b | F G c", oracle="native").automaton
    assert same(roll.learn(target, form="dpa", oracle="native").automaton, target)


def test_a_time_limit_while_merging_keeps_the_parity_automaton(monkeypatch):
    def stopped(*_):
        raise roll.Stopped("time")

    monkeypatch.setattr(pipeline, "merged", stopped)
    result = roll.learn(ltl="G F a & G F b", form="dpa", oracle="native")
    assert (result.status, type(result.automaton)) == ("exact", roll.DPA)


def test_too_many_trees_stop_the_run():
    settings = {"limits.states": 3}
    result = roll.learn(
        ltl="F G(a | X X b)", form="dpa", learner="ldollar", oracle="native", settings=settings
    )
    assert (result.status, result.minimal) == ("stopped", False)
    assert "limits.states" in result.stats.reason


@pytest.mark.parametrize("acceptance", ["states", "edges"])
def test_spot_agrees(spot, acceptance):
    rng = random.Random(5)
    for number in range(24):
        text, call = random_formula(rng, 12), (roll.learn, roll.complement)[number % 2]
        automaton = call(ltl=text, form="dpa", acceptance=acceptance, oracle="native").automaton
        wanted = spot.formula(f"!({text})" if number % 2 else text)
        parity, rabin = (spot.automaton(automaton.dumps(format)) for format in ("hoa", "rabin"))
        assert parity.acc().is_parity()[0]
        assert rabin.acc().is_rabin() > 0
        for written in parity, rabin:
            written.prop_reset()
            assert spot.is_deterministic(written)
            assert spot.is_complete(written)
            assert spot.are_equivalent(written, wanted), text
        if acceptance == "edges":
            assert parity.num_sets() <= spot.reduce_parity(parity, True).num_sets(), text
