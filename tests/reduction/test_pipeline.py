import random

import pytest

import roll
from roll.automata import NBA
from roll.automata.simulation_quotient import reduce
from roll.base.budget import Budget
from roll.base.work import Effort
from roll.contracts.hypothesis import Hypothesis
from roll.engine.final_check import FinalCheck
from roll.engine.forms import finished
from roll.families.deterministic import minimal_weak
from roll.reduction.pipeline import Reduction, reduce_learned, reduce_strongly
from roll.words import Alphabet
from tests.reduction.support import same
from tests.support import naive_accepts, random_nba, short_lassos, to_spot

LASSOS = short_lassos(2, 1, 3)


def test_the_language_stays_and_states_go():
    rng, saved = random.Random(0), 0
    for _ in range(80):
        automaton = random_nba(rng, 7)
        small = reduce_strongly(automaton)
        assert same(small, automaton)
        assert all(naive_accepts(small, w) == naive_accepts(automaton, w) for w in LASSOS)
        assert small.states <= reduce(automaton).states
        saved += reduce(automaton).states - small.states
    assert saved > 20


def test_spot_agrees(spot):
    rng = random.Random(1)
    for _ in range(40):
        automaton = random_nba(rng, 6, "abc")
        assert spot.are_equivalent(
            to_spot(spot, reduce_strongly(automaton)), to_spot(spot, automaton)
        )


def test_any_effort_gives_a_right_and_repeatable_result():
    rng = random.Random(4)
    for units in range(0, 30_000, 1000):
        automaton = reduce(random_nba(rng, 9))
        runs = [Reduction(automaton, None, Effort(units)) for _ in range(2)]
        for run in runs:
            run.thoroughly()
        assert runs[0].best.dumps() == runs[1].best.dumps()
        assert same(runs[0].best, automaton)


def test_the_mark_of_a_state_on_no_cycle_does_not_keep_it_apart():
    # State 0 reads what the accepting state 1 reads, but cannot be marked for being on a cycle.
    edges = [(0, 0, 1), (0, 1, 2), (1, 0, 1), (1, 1, 2), (2, 1, 2), (2, 0, 3), (3, 0, 3)]
    automaton = NBA(Alphabet("ab"), 4, [0], [1, 3], edges)
    assert (reduce(automaton).states, minimal_weak(automaton).states) == (4, 3)
    assert same(minimal_weak(automaton), automaton)


@pytest.mark.parametrize(
    ("formula", "states", "deterministic"),
    [
        ("G(a -> F b) & G(c -> F d) & G(e -> F f)", 20, True),
        ("F(a & G b) | F(c & G d) | F(e & G f)", 4, False),
    ],
)
def test_the_family_suggests_a_small_automaton(formula, states, deterministic):
    result = roll.learn(ltl=formula, oracle="native")
    assert result.automaton.states <= states
    assert result.automaton.is_deterministic == deterministic
    assert same(result.automaton, Hypothesis(result.fdfa).automaton)


def test_a_cheap_run_gets_a_full_reduction():
    family = roll.learn(ltl="G a | G b | G c | G d | G e", oracle="native").fdfa
    learned = Hypothesis(family).automaton
    small = reduce_learned(learned, family, membership_calls=0)
    assert (learned.states, small.states) == (31, 6)
    assert same(small, learned)


def test_parts_that_the_language_does_not_need_apart_are_merged():
    # The regions have a part for each of the 12 pairs of a missing assumption and guarantee.
    formula = "GF a & GF b & GF c -> GF d & GF e & GF f & GF g"
    assert roll.learn(ltl=formula, oracle="native").automaton.states == 8


@pytest.mark.parametrize("learner", ["anchored", "periodic", "limit"])
@pytest.mark.parametrize("approximation", ["under", "over"])
def test_learned_automata_keep_their_language(learner, approximation):
    rng = random.Random(5)
    for _ in range(15):
        target = random_nba(rng, 5)
        result = roll.learn(target, learner=learner, approximation=approximation, oracle="native")
        assert same(result.automaton, target)


def test_a_time_limit_leaves_the_learned_automaton():
    family = roll.learn(ltl="F(a & G b) | F(c & G d)", learner="recurrent", oracle="native").fdfa
    learned, check = Hypothesis(family).automaton, FinalCheck(print)
    with Budget(0):
        assert finished(learned, family, 10_000, check) is learned
    assert finished(learned, family, 10_000, check).states < learned.states
