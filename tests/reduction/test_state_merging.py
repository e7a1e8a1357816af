import random
from functools import partial

from roll.automata.simulation_quotient import reduce
from roll.base.work import Effort
from roll.inclusion.checker import counterexample
from roll.reduction.state_merging import merges
from tests.support import naive_accepts, random_nba, short_lassos


def test_no_merge_loses_a_word_and_none_that_is_confirmed_adds_one():
    rng, lassos, count = random.Random(0), short_lassos(2, 1, 3), 0
    for _ in range(60):
        automaton = reduce(random_nba(rng, 7))
        verdicts = [naive_accepts(automaton, word) for word in lassos]
        extra_word = partial(counterexample, b=automaton)
        for smaller in merges(automaton, lassos[:3], extra_word, Effort()):
            assert smaller.states < automaton.states
            assert [naive_accepts(smaller, word) for word in lassos] == verdicts
            count += 1
    assert count >= 5
