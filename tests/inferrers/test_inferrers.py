from itertools import product
from random import Random

import pytest

import roll
from benchmarks.brute_force import survivors
from benchmarks.infer import UNSEEN, Hidden
from roll.automata.sample import Sample
from roll.base.work import finished
from roll.inferrers import shortest_description, state_merging
from roll.inferrers.priorities import levels
from roll.testing import check_inferrer
from tests.support import naive_accepts, random_lasso, random_nba, short_lassos

AB = roll.Alphabet("ab")


def split(words, member):
    words = sorted({word.canonical() for word in words})
    return [word for word in words if member(word)], [word for word in words if not member(word)]


def valuations(names):
    """The steps over `names`, as formulas."""
    signs = product(["!", ""], repeat=len(names))
    return [" & ".join(map("".join, zip(row, names, strict=True))) for row in signs]


def labelled(formula, names, number, seed=0):
    """Random words over `names`, split by `formula`, and its automaton."""
    target, steps, rng = roll.learn(ltl=formula).automaton, valuations(names), Random(seed)
    sides = [], []
    for _ in range(number):
        prefix, period = ([steps[a] for a in part] for part in random_lasso(rng, len(steps), 3, 3))
        word = "; ".join([*prefix, "cycle{" + "; ".join(period) + "}"])
        sides[not roll.accepts(target, word)].append(word)
    return *sides, target


@pytest.mark.parametrize("name", ["sat", "merge"])
def test_conformance(name):
    check_inferrer(name)


def test_over_names_nothing_smaller_fits(monkeypatch):
    monkeypatch.setattr(shortest_description, "_EXTRA_EFFORT", 1_000_000)
    rng, sizes = Random(5), set()
    for _ in range(12):
        coin = {random_lasso(rng, 2, 2, 3).canonical(): rng.random() < 0.5 for _ in range(7)}
        automaton = roll.infer(*split(coin, coin.get), alphabet=AB).automaton
        assert all(naive_accepts(automaton, word) == member for word, member in coin.items())
        sizes.add(automaton.states)
        if automaton.states > 1:
            assert not survivors(automaton.states - 1, (0, 1), coin.items())
    assert sizes >= {2, 3}


@pytest.mark.parametrize(
    "formula", ["G(a -> F b)", "a U b", "FG !a", "G(a -> G b)", "X b", "G(a xor b xor c)"]
)
def test_a_simple_property_is_found_among_idle_propositions(formula):
    positive, negative, target = labelled(formula, "abcd", 200)
    result = roll.infer(positive, negative)
    assert roll.equiv(result.automaton, target)


def test_one_state_does_not_learn_wide_steps_by_heart():
    positive, negative, target = labelled("F(a & b)", "abcdefg", 40)
    assert roll.equiv(roll.infer(positive, negative).automaton, target)


def merged(labels, alphabet, *, parity):
    merger = state_merging.StateMerger(sample := Sample(labels, alphabet))
    finished(merger.search(parity=parity))
    return merger.best.automaton.automaton(sample)


@pytest.mark.parametrize("parity", [False, True])
@pytest.mark.parametrize("effort", [0, 200, 3000])
def test_merging_agrees_with_any_labels_wherever_it_stops(monkeypatch, effort, parity):
    monkeypatch.setattr(state_merging, "_LEAST_STEPS", effort)
    monkeypatch.setattr(state_merging, "_STEPS_A_LETTER", 0)
    rng = Random(effort)
    for _ in range(25):
        target, noise = random_nba(rng), rng.choice([0, 0.1, 0.5])
        words = (random_lasso(rng).canonical() for _ in range(rng.randint(1, 40)))
        labels = {word: (word in target) != (rng.random() < noise) for word in words}
        automaton = merged(labels, AB, parity=parity)
        assert parity or automaton.is_deterministic
        assert all(naive_accepts(automaton, word) == member for word, member in labels.items())


def test_levels_exist_just_when_some_priorities_fit():
    def fit(loops, priorities):
        least = {
            loop: min(p for at, p in enumerate(priorities) if loop >> at & 1) for loop in loops
        }
        return all((least[loop] % 2 == 0) == member for loop, member in loops.items())

    rng, kinds = Random(0), set()
    for _ in range(200):
        loops = {rng.randrange(1, 8): rng.random() < 0.5 for _ in range(6)}
        found = levels(loops)
        kinds.add(found and len(found))
        assert bool(found) == any(fit(loops, each) for each in product(range(4), repeat=3))
        assert (len(found or ()) == 1) == any(
            fit(loops, each) for each in product((0, 1), repeat=3)
        )
        for loop, member in loops.items() if found else ():
            assert any(loop & marked and not loop & ~allowed for allowed, marked in found) == member
    assert kinds >= {None, 1, 2}


@pytest.mark.parametrize(("kind", "seed"), [("buchi", 0), ("parity", 3)])
def test_a_wider_beam_mends_a_wrong_merge(monkeypatch, kind, seed):
    """With these seeds, a beam of one ends with dozens of states."""
    monkeypatch.setattr(state_merging, "_PATIENCE", 1)
    hidden = Hidden(kind, 8, 2, seed)
    alphabet, unseen = roll.Alphabet(hidden.letters), hidden.words(UNSEEN)[:200]
    labels = {alphabet.lasso(*w).canonical(): hidden.accepts(w) for w in hidden.words(1000)}
    automaton = merged(labels, alphabet, parity=kind == "parity")
    assert automaton.states <= 18
    assert sum(automaton.accepts(*word) != hidden.accepts(word) for word in unseen) <= 1


def test_merging_finds_a_counter():
    ring = [(p, a, (p + a) % 6) for p in range(6) for a in (0, 1) if p or a]
    target = roll.NBA(AB, 6, [0], range(6), ring)
    examples = split(short_lassos(2, 8, 2), target.__contains__)
    assert roll.equiv(roll.infer(*examples, AB, inferrer="merge").automaton, target)


def test_merging_keeps_a_proposition_that_alone_parts_two_words():
    positive, negative, _ = labelled("a | b | c & d & e", "abcdefgh", 60)
    twins = [f"cycle{{a & b & c & d & e & f & g & {h}}}" for h in ("h", "!h")]
    result = roll.infer([*positive, twins[0]], [*negative, twins[1]], inferrer="merge")
    assert [roll.accepts(result.automaton, word) for word in twins] == [True, False]
