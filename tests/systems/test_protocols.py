"""Systems in which most inputs end the session: where the steps go, and what the model lacks."""

import pytest

import roll
from tests.support import plugin_of
from tests.systems.support import Hidden

INPUTS = "abcdefgh"


def handshake(*, hidden):
    """Only a, b, c, d in turn lead on, and h is ignored. With `hidden`, an early h spoils the d."""
    closed, rows = 5, []
    for state in range(9):
        phase = state if state <= closed else state - closed
        rows.append(dict.fromkeys(range(8), (f"alert {phase}", closed)))
        if state not in (4, closed):
            rows[-1] |= {phase: (f"ok {phase}", state + 1), 7: ("none", state)}
    rows[8][3] = "alert 3", closed
    rows[1][7] = "none", 6 if hidden else 1
    return roll.Mealy(INPUTS, rows)


@pytest.mark.parametrize("seed", range(3))
def test_an_ignored_input_that_matters_three_steps_later_is_found_early(seed):
    system, settings = Hidden(handshake(hidden=True)), {"budget.steps": 2000}
    model = roll.check(system, seed=seed, settings=settings).model
    assert model.run("ahbcd")[-1] == "alert 3"


@pytest.mark.parametrize("seed", range(3))
def test_an_oracle_that_discovers_nothing_leaves_the_budget_to_the_model(seed):
    system, settings = Hidden(handshake(hidden=False)), {"budget.steps": 2000}
    stats = roll.check(system, "G output != lost", seed=seed, settings=settings).stats
    assert 0 < stats.oracle_steps["lassos"] < stats.steps / 5


def test_an_oracle_is_created_once():
    created = []

    class Counting:
        def __init__(self, setup):
            created.append(self)

        def tests(self, hypothesis):
            return ()

    plugins = [plugin_of("mealy_oracle", roll.Component("mine", "", Counting))]
    roll.check(Hidden(handshake(hidden=False)), "G output != lost", oracle="mine", plugins=plugins)
    assert len(created) == 1
