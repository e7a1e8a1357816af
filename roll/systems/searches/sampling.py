"""Random runs for a check that ended on its violations before it had seen enough outputs."""

from collections.abc import Callable
from random import Random

from roll.config.check import PATIENCE
from roll.systems.devices.observations import Observations
from roll.systems.searches.trials import Trials
from roll.words import Lasso

_RUNS = 64
"""The runs of `PATIENCE` inputs: together about as many steps as a small sound system gets."""


def sample_outputs(observations: Observations, seed: int, go_on: Callable[[], bool]) -> None:
    random, letters = Random(seed), range(len(observations.runner.alphabet))
    for _ in range(_RUNS):
        if observations.runner.steps_left < PATIENCE or not go_on():
            return
        Trials(observations).enabled_part(Lasso(tuple(random.choices(letters, k=PATIENCE)), ()))
