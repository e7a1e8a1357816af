"""Checks the external tools: against the native checker, and as the only oracle of a run.

    python benchmarks/external_tools.py FOLDER [--pairs N] [--files N] [--timeout S]

FOLDER holds automata to learn. It needs Java, both jars, and Spot, which judges the results.
"""

import argparse
import random
import sys
from collections import Counter
from itertools import product
from pathlib import Path
from time import perf_counter

import spot

import roll
from roll.inclusion.checker import counterexample
from roll_brics.checker import Brics
from roll_rabit.checker import Rabit
from roll_spot.checker import Spot

TOOLS = {
    "rabit py4j": (Rabit, {}),
    "rabit subprocess": (
        lambda: Rabit(transport="subprocess"),
        {"oracle.rabit.transport": "subprocess"},
    ),
    "brics": (Brics, {}),
    "spot": (Spot, {}),
}


def pair(rng):
    """Up to 5 states and 12 letters; some have no initial or accepting state, or several."""
    alphabet = roll.Alphabet("abcdefghijkl"[: rng.choice((1, 2, 2, 2, 2, 2, 3, 12))])

    def automaton(density):
        size = rng.randint(1, 3 if len(alphabet) > 3 else 5)
        triples = product(range(size), range(len(alphabet)), range(size))
        return roll.NBA(
            alphabet,
            size,
            [state for state in range(size) if rng.random() < (0.1 if state else 0.98)],
            [state for state in range(size) if rng.random() < 0.6],
            [triple for triple in triples if rng.random() < density / (size + 1)],
        )

    return automaton(rng.uniform(1.2, 2.2)), automaton(rng.uniform(1.2, 2.6))


def compare(create, pairs, timeout):
    rng, tally, seconds = random.Random(0), Counter(), 0.0
    with create() as tool:
        for _ in range(pairs):
            a, b = pair(rng)
            start = perf_counter()
            try:
                verdict = tool.included(a, b, roll.Budget(timeout))
            except roll.Stopped:
                tally["stopped"] += 1
                continue
            finally:
                seconds += perf_counter() - start
            word = verdict.counterexample
            if counterexample(a, b) is None:
                tally["included" if verdict.kind == "exact" else "WRONG"] += 1
            else:
                tally["refuted" if word and word in a and word not in b else "WRONG"] += 1
    return tally, f"{1000 * seconds / max(pairs, 1):.1f} ms a pair"


def learn(oracle, settings, files, timeout):
    tally, start = Counter(), perf_counter()
    for file in files:
        result = roll.learn(file, oracle=oracle, settings=settings, timeout=timeout)
        if result.status != "exact":
            tally[result.status] += 1
            continue
        learned = spot.automaton(result.automaton.dumps("hoa"))
        tally["exact" if spot.are_equivalent(learned, spot.automaton(str(file))) else "WRONG"] += 1
    return tally, f"{perf_counter() - start:.0f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pairs", type=int, default=1000)
    parser.add_argument("--files", type=int, default=60, help="a seeded sample of the folder")
    parser.add_argument("--timeout", type=float, default=20, help="seconds for one pair or file")
    parser.add_argument("--tool", action="append", choices=TOOLS)
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.hoa"))
    files = random.Random(0).sample(files, min(arguments.files, len(files)))
    wrong = 0
    for name in arguments.tool or TOOLS:
        create, settings = TOOLS[name]
        for job, (tally, cost) in (
            ("pairs", compare(create, arguments.pairs, arguments.timeout)),
            ("files", learn(name.split()[0], settings, files, arguments.timeout)),
        ):
            print(f"{name}, {job}: {dict(tally)}, {cost}", flush=True)
            wrong += tally["WRONG"]
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
