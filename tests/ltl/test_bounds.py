import random

import pytest

from roll import Limits
from roll.ltl import parse
from roll.ltl.classes import classes_for
from roll.ltl.evaluation import Evaluator
from roll.ltl.letters import masks_of
from roll.ltl.normal import NormalForm
from roll.ltl.translation import translate
from tests.support import random_lasso


def automata(formula):
    alphabet = classes_for(formula, Limits())
    form = NormalForm(formula, alphabet, masks_of(formula, alphabet))
    return translate(form), translate(form, positive=False)


@pytest.mark.parametrize(
    "pattern",
    [
        "G(a -> F[0..N] b)",
        "G(a -> F[1..N] (b U c))",
        "G(a -> G[1..N] b)",
        "G(a -> G[N..] b)",
        "G(a -> X[2] F[0..N] b)",
        "G(a -> c U G[0..N] b)",
        "G(G[0..N] a -> b)",
        "G F[0..N] b",
    ],
)
def test_a_bound_costs_linearly_many_states(pattern):
    for automaton in automata(parse(pattern.replace("N", "100"))):
        assert 100 <= automaton.states <= 420


def random_bounded(rng):
    """Its subformulas repeat, so that bounds of different lengths meet on one operand."""
    pool = ["a", "b"]
    for _ in range(rng.randint(2, 5)):
        low, x, y = rng.randrange(2), pool[-1], rng.choice(pool)
        prefix = rng.choice(
            ["!", "X", "F", "G", f"F[{low}..2]", f"G[{low}..2]", "G[2..]", "F[1..]"]
        )
        infix = rng.choice(["&", "|", "->", "U", "R", "W", "M"])
        pool.append(rng.choice([f"{prefix}({x})", f"({x}) {infix} {prefix}({y})"]))
    return rng.choice(["{}", "G({})", "G(a -> {})"]).format(pool[-1])


def test_dropping_implied_bounds_keeps_the_language():
    rng = random.Random(0)
    for _ in range(150):
        formula = parse(text := random_bounded(rng))
        positive, negative = automata(formula)
        holds = Evaluator(formula, positive.alphabet)
        for _ in range(15):
            lasso = random_lasso(rng, len(positive.alphabet), 4, 4)
            assert (lasso in positive) == holds(lasso) != (lasso in negative), (text, lasso)
