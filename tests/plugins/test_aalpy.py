import threading
from importlib.util import find_spec

import pytest

import roll
from roll.testing import check_mealy_learner
from tests.support import require
from tests.systems.support import FAIR, QUICK, SERVED, Server, statuses

pytestmark = pytest.mark.parametrize("name", ["lsharp", "lstar"])


@pytest.fixture(autouse=True)
def aalpy():
    if not find_spec("aalpy"):
        require("aalpy", "AALpy is not installed")


def test_the_learner_conforms(name):
    check_mealy_learner(name)


def test_a_spent_budget_ends_its_thread(name):
    settings = QUICK | {"budget.steps": 9, "check.learner": name, "check.oracles": ["conformance"]}
    assert statuses(roll.check(Server(3), SERVED, assume=FAIR, settings=settings)) == ["undecided"]
    for thread in threading.enumerate():
        if thread.name == "roll learner":
            thread.join()
