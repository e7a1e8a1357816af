"""Fixtures for what may be missing on a machine: Spot and the corpus."""

import os
from pathlib import Path

import pytest

from tests.support import require


@pytest.fixture(scope="session")
def spot():
    try:
        import spot
    except ImportError:
        require("spot", "Spot is not installed (pip install '.[spot]')")
    return spot


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("ROLL_CORPUS")
    if not folder:
        require("corpus", "ROLL_CORPUS does not name the folder of public automata")
    return Path(folder)
