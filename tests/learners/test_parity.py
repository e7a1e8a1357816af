"""The default learner on deterministic automata that are not weak."""

import random

import pytest

import roll
from roll.bench.families import FAMILIES, Seeded
from roll.contracts.hypothesis import family_of
from roll.events import Proposed
from roll.families.muller import MullerFDFA
from roll.kit import difference
from tests.automata.deterministic import CONDITIONS, random_hoa
from tests.support import naive_accepts, random_lasso, random_nba, short_lassos


@pytest.fixture
def eager(monkeypatch):
    """Every component counts as large."""
    monkeypatch.setattr("roll.learners.layering.SMALL_SCOPE", 1)


def learned(target, **options):
    """The result, and for each round whether its family was that of a Muller condition."""
    rounds = []

    class Watcher:
        @roll.hookimpl
        def roll_event(self, event):
            if isinstance(event, Proposed):
                rounds.append(isinstance(family_of(event.hypothesis), MullerFDFA))

    result = roll.learn(target, oracle="native", plugins=[Watcher()], **options)
    assert result.status == "exact"
    return result, rounds


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("condition", CONDITIONS)
def test_spot_confirms_any_acceptance(spot, condition):
    rng = random.Random(1)
    for states in (2, 4, 6, 8):
        text = random_hoa(rng, states, condition)
        result, _ = learned(roll.loads(text))
        assert spot.are_equivalent(spot.automaton(result.automaton.dumps()), spot.automaton(text))


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("tours", [1000, 2])
@pytest.mark.parametrize("reuse", [True, False])
def test_a_condition_that_is_given_up_leaves_the_right_language(monkeypatch, tours, reuse):
    monkeypatch.setattr("roll.learners.muller_condition._MOST_TOURS", tours)
    rng, endings = random.Random(2), set()
    for number in range(40):
        target = roll.loads(random_hoa(rng, 6, missing=0)) if number % 2 else random_nba(rng, 6)
        result, rounds = learned(target, settings={"learner.reuse": reuse})
        endings |= {rounds[-1]} if any(rounds) else set()
        for word in short_lassos(len(target.alphabet), 1, 3):
            member = naive_accepts(target, word)
            assert naive_accepts(result.automaton, word) == (word in result.fdfa) == member
    assert (tours > 2) in endings


@pytest.mark.parametrize("family", ["buchi", "co-buchi", "parity"])
def test_random_automata_take_few_rounds_and_queries(family):
    target = FAMILIES[family].create(120, Seeded(), random.Random(3))
    result, rounds = learned(target)
    assert len(rounds) < 25
    assert result.stats.membership_queries < 20 * 120
    rng = random.Random(4)
    for word in (random_lasso(rng, 2, 8, 6) for _ in range(100)):
        assert naive_accepts(result.automaton, word) == naive_accepts(target, word)


def test_marks_on_transitions_need_no_progress_automata():
    target = roll.loads(random_hoa(random.Random(5), 60, "Inf(0) & Inf(1) & Inf(2)", missing=0))
    result, rounds = learned(target)
    assert rounds[-1]
    assert result.automaton.is_deterministic
    assert result.automaton.states <= target.states
    assert difference(result.automaton, target) is None


def test_two_states_of_one_residual_may_differ_in_their_marks():
    # A ring with random chords. The states 0 and 1 have the same successors, and only 0 accepts a.
    rng, size = random.Random(5), 40
    rows = [[(q + 1) % size, rng.randrange(size)] for q in range(size)]
    rows[0] = rows[1] = [2, 20]
    rows[10][1] = 1
    marked = {0, *rng.sample(range(2, size), 8)}
    body = (f"State: {q} [0] {a} {'{0}' * (q in marked)} [!0] {b}" for q, (a, b) in enumerate(rows))
    header = 'HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)'
    target = roll.loads(f"{header} --BODY-- {' '.join(body)} --END--")
    result, rounds = learned(target)
    assert rounds[-1]
    assert result.stats.leading_states > 3 * size // 2  # a state for each edge
    assert difference(result.automaton, target) is None


def test_a_rabin_automaton_whose_complement_is_too_large_is_learned_without_it(monkeypatch):
    monkeypatch.setattr("roll.equivalence.target._GROWTH", 0)
    target = roll.loads(random_hoa(random.Random(6), 4, "(Fin(0) & Inf(1)) | (Fin(2) & Inf(3))"))
    assert difference(learned(target)[0].automaton, target) is None


@pytest.mark.parametrize(
    ("formula", "states"),
    [("(GF a -> GF b) & (GF c -> GF d)", 10), ("GF(a & X b) <-> GF(c & X c)", 16)],
)
def test_several_priorities_give_a_small_automaton(spot, formula, states):
    text = spot.translate(formula, "parity", "deterministic").to_str()
    result, _ = learned(roll.loads(text))
    assert result.automaton.states <= states
    assert spot.are_equivalent(spot.automaton(result.automaton.dumps()), formula)


def test_a_union_of_fg_costs_fewer_queries_for_each_term_than_it_has_letters():
    stats = roll.learn(ltl=" | ".join(f"FG p{i}" for i in range(7)), oracle="native").stats
    assert stats.states <= 8
    assert stats.membership_queries < 7 * stats.letters


def test_the_complement_of_one_letter_stopping_needs_no_state_for_each_set_of_letters():
    letters = range(10)
    edges = [(0, a, q) for a in letters for q in range(11) if q != a + 1]
    edges += [(b + 1, a, b + 1) for a in letters for b in letters if a != b]
    target = roll.NBA(roll.Alphabet("abcdefghij"), 11, [0], range(1, 11), edges)
    result = roll.complement(target, oracle="native")
    assert result.stats.equivalence_queries < 30
    assert result.automaton.states <= 12
    assert result.automaton.accepts("", "jihgfedcba")
    assert not result.automaton.accepts("j", "abcdefghi")
