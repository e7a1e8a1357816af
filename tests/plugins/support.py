"""Automata and checks that the tests of the external tools share."""

import random
import time
from contextlib import suppress
from pathlib import Path

import psutil

from roll import NBA, Alphabet, Budget
from roll.inclusion.checker import counterexample
from roll.testing.cases import LANGUAGES
from tests.support import random_nba

AB = Alphabet("ab")
FINITELY_MANY_B = LANGUAGES["finitely many b"]
ALL = NBA(AB, 1, [0], [0], [(0, 0, 0), (0, 1, 0)])
ONLY_A = NBA(AB, 1, [0], [0], [(0, 0, 0)])
NONE = NBA(AB, 2, [0], [1], [(0, 0, 0), (0, 1, 0), (1, 0, 1)])
B_THEN_A = NBA(AB, 2, [0], [1], [(0, 1, 1), (1, 0, 1)])

RECORDED = Path(__file__).parent / "recorded"
RECORDED_PAIRS = {
    "included": (ONLY_A, FINITELY_MANY_B),
    "both_empty": (NONE, NONE),
    "lasso": (ALL, FINITELY_MANY_B),
    "prefix": (B_THEN_A, ONLY_A),
}
"""The file of each name holds what RABIT 2.4.4 printed for the pair."""


def ring(letters, skipped=None):
    """The one word that goes through all letters in turn, but for one."""
    size = len(letters)
    edges = [(i, i if i != skipped else 0, (i + 1) % size) for i in range(size)]
    return NBA(letters, size, [0], [0], edges)


def hard_pairs():
    """The empty language in three spellings, several initial states, and large alphabets."""
    special = [ALL, NONE, NBA(AB, 0, [], [], []), NBA(AB, 1, [], [0], [(0, 0, 0)])]
    special.append(LANGUAGES["a^ω + b^ω"])
    pairs = [(a, b) for a in special for b in special]
    dozen, wide = (Alphabet(f"l{i}" for i in range(size)) for size in (12, 3000))
    pairs += [(ring(dozen), ring(dozen, 11)), (ring(dozen), ring(dozen))]
    most, every = (NBA(wide, 1, [0], [0], [(0, i, 0) for i in range(n)]) for n in (2999, 3000))
    return [*pairs, (most, every), (every, most)]


def random_pairs(count):
    rng = random.Random(7)
    return [(random_nba(rng, density=2), random_nba(rng, density=2)) for _ in range(count)]


def assert_agrees(tool, pairs):
    for a, b in pairs:
        verdict = tool.included(a, b, Budget())
        if counterexample(a, b) is None:
            assert verdict.kind == "exact"
        else:
            assert verdict.counterexample in a
            assert verdict.counterexample not in b


def processes_in(folder):
    """The tools that run in `folder`, and their guards."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            places = process.cwd(), *process.cmdline()[-1:]
            if any(place.startswith(str(folder.resolve())) for place in places):
                found.append(process)
    return found


def is_clean(folder):
    return not any(folder.iterdir()) and not processes_in(folder)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
