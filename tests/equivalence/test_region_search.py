import random

from roll.automata.nba import edges_of
from roll.equivalence.family_search import FamilySearch
from roll.families.fdfa import AnchoredFDFA
from roll.families.muller import MullerFDFA
from roll.families.scopes import scopes_of
from tests.equivalence.support import random_leading
from tests.families.test_regions import random_trees
from tests.support import naive_accepts, random_nba


def test_the_regions_of_a_family_give_the_answers_of_the_family_itself():
    rng, outcomes = random.Random(0), set()
    for _ in range(50):
        leading, automaton = random_leading(rng), random_nba(rng, 4)
        family = MullerFDFA(leading, list(random_trees(rng, edges_of(leading), [False, True], 3)))
        plain = AnchoredFDFA(family.leading, family.progress, scopes_of(family))
        for verdict in (False, True):
            for search in (
                FamilySearch.intersection_witness,
                FamilySearch.inclusion_counterexample,
            ):
                word, expected = (
                    search(FamilySearch(automaton), f, verdict) for f in (family, plain)
                )
                assert (word is None) == (expected is None)
                outcomes.add((search, word is None))
                if word is not None:
                    assert family.verdict(word) is verdict
                    assert naive_accepts(automaton, word) == naive_accepts(automaton, expected)
    assert len(outcomes) == 4
