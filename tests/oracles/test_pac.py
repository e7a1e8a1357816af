from collections import Counter
from random import Random

import pytest

import roll
from roll.oracles.pac import sample, sample_count
from tests.teachers.support import finitely_many_b


@pytest.mark.parametrize(
    ("epsilon", "delta", "round", "count"),
    [(0.01, 0.01, 1, 530), (0.01, 0.01, 10, 1154), (0.1, 0.05, 3, 51), (0.5, 0.5, 1, 3)],
)
def test_sample_count(epsilon, delta, round, count):
    assert sample_count(epsilon, delta, round) == count


def test_the_documented_distribution():
    rng, total = Random(0), 20_000
    counts = Counter(sample(rng, 2) for _ in range(total))
    for word, count in counts.most_common(20):
        size = len(word.prefix) + len(word.period)
        assert count / total == pytest.approx(0.75 ** (size - 1) / 16 / 2**size, rel=0.25)


def test_the_last_round_draws_the_whole_sample_and_says_so():
    result = roll.learn(finitely_many_b, alphabet="ab", oracle="pac")
    count = sample_count(0.01, 0.01, result.stats.equivalence_queries)
    assert result.status == "probable"
    assert result.stats.membership_calls >= count
    assert f"agrees on {count:,} random words" in result.stats.reason


@pytest.mark.parametrize("seed", range(4))
def test_the_guarantee_holds_of_the_returned_automaton(seed):
    def rare(prefix, period):
        return (prefix + period * 5)[:5] != tuple("ababb") and "a" in period

    settings = {"oracle.pac.epsilon": 0.05}
    automaton = roll.learn(
        rare, alphabet="ab", oracle="pac", seed=seed, settings=settings
    ).automaton
    rng, names = Random("other"), automaton.alphabet.names
    words = [sample(rng, 2) for _ in range(600)]
    assert sum((word in automaton) != rare(*map(names, word)) for word in words) <= 0.05 * 600


def test_never_exact_even_with_an_automaton():
    assert roll.learn(ltl="GFa", oracle="pac").status == "probable"


@pytest.mark.parametrize("key", ["epsilon", "delta"])
@pytest.mark.parametrize("value", [0, 1])
def test_bounds(key, value):
    with pytest.raises(roll.ConfigError, match=key):
        roll.learn(finitely_many_b, alphabet="ab", settings={f"oracle.pac.{key}": value})
