"""The default learner on large automata, and its methods for them on small ones."""

import random
from functools import partial
from itertools import product

import pytest

import roll
from roll import NBA, Alphabet, Component
from roll.base.limits import Limits
from roll.bench.families import Seeded, weak
from roll.kit import BatchLearner, FDFAOptions, difference, limit, periodic, recurrent, syntactic
from roll.teachers.formula import FormulaTeacher
from tests.support import naive_accepts, plugin_of, random_lasso, random_nba, short_lassos, to_spot

VARIANTS = [
    {},
    {"learner.structure": "table"},
    {"learner.approximation": "over"},
    {"learner.reuse": False, "learner.binary_search": False},
    {"oracle.native.structural": False},
]


@pytest.fixture
def eager(monkeypatch):
    """Every automaton counts as large."""
    for name, value in {
        "kit.symbolic_tree.tree._QUERIES_BEFORE_GUESSING": 0,
        "kit.symbolic_tree.tree.QUERIES_PER_CORRECTION": 0.01,
        "kit.leading._FREE_GROWTH": 1,
        "kit.symbolic_tree.sink_path._SHORT": 0,
        "learners.anchored.SMALL_SCOPE": 0,
        "learners.layering.SMALL_SCOPE": 1,
        "equivalence.layer_search._FEW_ANCHORS": 1,
        "equivalence.distinguishing_words._SAMPLE": 3,
        "equivalence.transition_check._FEW_UNEQUAL": 0,
        "equivalence.transition_check._NEAR_PAIRS": 1,
    }.items():
        monkeypatch.setattr(f"roll.{name}", value)


def sparse(rng, states, letters, choices=0):
    """A ring in which each state reads two letters, and so many edges more."""
    edges = [(q, rng.randrange(letters), rng.randrange(states)) for q in range(states)]
    edges += [(q, (a + rng.randrange(1, letters)) % letters, (q + 1) % states) for q, a, _ in edges]
    edges += [(q, a, rng.randrange(states)) for q, a, _ in rng.sample(edges, choices)]
    accepting = rng.sample(range(states), 1 + states // 3)
    return NBA(Alphabet([f"a{i}" for i in range(letters)]), states, [0], accepting, edges)


def small_targets(seed):
    rng = random.Random(seed)
    for _ in range(4):
        yield random_nba(rng, 5)
        yield sparse(rng, rng.randint(2, 8), rng.choice([3, 6, 20]), rng.randint(0, 1))


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("variant", range(len(VARIANTS)))
def test_guesses_and_layers_end_in_the_right_language(spot, variant):
    for target in small_targets(variant):
        result = roll.learn(target, oracle="native", settings=VARIANTS[variant])
        assert result.status == "exact"
        assert spot.are_equivalent(to_spot(spot, result.automaton), to_spot(spot, target))


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("learner", ["anchored", "recurrent", "weak"])
def test_complements_and_families_agree_with_brute_force(learner):
    rng = random.Random(7)
    for _ in range(8):
        target = weak(7, Seeded(), rng) if learner == "weak" else random_nba(rng, 5)
        opposite = roll.complement(target, oracle="native", learner=learner).automaton
        family = roll.learn(target, oracle="native", learner=learner).fdfa
        for word in short_lassos(2, 2, 3):
            assert naive_accepts(target, word) == (word in family) != naive_accepts(opposite, word)


@pytest.mark.usefixtures("eager")
def test_an_equivalence_function_mends_guesses_one_by_one():
    for target in small_targets(9):
        result = roll.learn(
            target.accepts,
            alphabet=target.alphabet,
            equivalent=lambda automaton, target=target: difference(automaton, target),
        )
        assert result.status == "exact"
        assert difference(result.automaton, target) is None


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("kind", [periodic, recurrent, syntactic, limit])
def test_a_batch_learner_takes_any_kind(kind):
    mine = plugin_of("learner", Component("mine", "", partial(BatchLearner, kind), FDFAOptions))
    for target in small_targets(11):
        result = roll.learn(target, learner="mine", oracle="native", plugins=[mine])
        assert difference(result.automaton, target) is None


def test_rounds_grow_slower_than_states():
    target = weak(500, Seeded(), random.Random(1))
    result = roll.learn(target, oracle="native")
    assert result.stats.equivalence_queries < 30
    assert result.stats.membership_queries < 20 * target.states
    rng = random.Random(2)
    for word in (random_lasso(rng, 2, 12, 3) for _ in range(100)):
        assert naive_accepts(result.automaton, word) == naive_accepts(target, word)


def test_queries_follow_the_transitions_that_exist():
    target = sparse(random.Random(3), 150, 300)
    result = roll.learn(target, oracle="native")
    assert result.stats.membership_queries < target.states * len(target.alphabet) / 4
    assert difference(result.automaton, target) is None


def test_spot_confirms_a_formula_over_many_propositions(spot):
    formula = "(!g1 U t1) & (!g2 U t2) & (!g3 U t3) & (!g4 U t4)"
    result = roll.learn(ltl=formula, oracle="native")
    assert spot.are_equivalent(spot.automaton(result.automaton.dumps()), formula)


def test_a_black_box_with_one_large_component_needs_no_progress_automata():
    states, letters = 40, "abc"
    rng = random.Random(4)
    edges = [(q, a, rng.randrange(states)) for q, a in product(range(states), (1, 2))]
    edges += [(q, 0, (q + 1) % states) for q in range(states)]
    target = NBA(Alphabet(letters), states, [0], rng.sample(range(states), 8), edges)
    settings = {"oracle.explore.tests_per_transition": 10, "oracle.explore.tests": 500}
    result = roll.learn(target.accepts, alphabet=letters, oracle="explore", settings=settings)
    assert difference(result.automaton, target) is None
    assert result.stats.progress_states == result.stats.leading_states


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("learn", [roll.learn, roll.complement])
def test_guards_over_propositions_end_in_the_right_language(monkeypatch, learn):
    monkeypatch.setattr("roll.kit.symbolic_tree.sink_path._SHORT", 4)
    monkeypatch.setattr("roll.kit.symbolic_tree.parting._FEW_LETTERS", 0)
    for formula in ["((a U b) U (c ^ d)) & F e", "G(a -> X(b ^ c)) & (G d | G e)"]:
        teacher = FormulaTeacher(formula, Limits())
        right = teacher.automaton if learn is roll.learn else teacher.complement
        assert difference(learn(teacher, oracle="native").automaton, right) is None


def test_queries_follow_the_propositions_that_a_state_reads():
    formula = "F(a & F(b & F(c & F d))) & F(e & F(f & F(g & F h)))"
    stats = roll.learn(ltl=formula, oracle="native").stats
    assert stats.membership_queries < stats.leading_states * stats.letters
