"""How small the reductions make automata, and whether they keep the language.

python benchmarks/reduction.py FOLDER... [--peer Reduce.jar]   what `roll convert --reduce` does
python benchmarks/reduction.py --random 3000                   soundness, on seeded automata

Times are CPU seconds. The peer runs with lookahead 12. Random results are judged by our inclusion
checker, by all short lassos, and by Spot.
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from time import process_time

import roll
from roll.automata.operations import single_initial
from roll.automata.simulation_quotient import reduce
from roll.inclusion.checker import counterexample
from roll.reduction.pipeline import reduce_strongly

_MOST_JUDGED = 40
"""Complementing a larger result can take minutes."""


def peer_states(automaton, jar):
    automaton = single_initial(automaton)
    if not automaton.accepting:  # without accepting lines every state would accept
        return 1
    lines = [f"a{letter},[{p}]->[{q}]" for p, letter, q in automaton.transitions()]
    lines = [f"[{automaton.initial[0]}]", *lines, *(f"[{q}]" for q in automaton.accepting), ""]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.ba").write_text("\n".join(lines))
        command = ["java", "-jar", jar.resolve(), "in.ba", "12", "-o", "out.ba"]
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=20)
        except subprocess.TimeoutExpired:
            return automaton.states
    return max(1, int(re.search(r"Reduced.*States (\d+)", done.stdout)[1]))


def converted(target, jar):
    start = process_time()
    row = {"result": reduce_strongly(target).states, "seconds": process_time() - start}
    row["simulations alone"] = reduce(target).states
    if jar:
        row["peer"] = peer_states(target, jar)
        row["larger than the peer's"] = row["result"] > row["peer"]
    return row


def sparse(rng, size=10):
    """A random automaton with few edges, which is learned with many more states."""
    pairs = [(letter, pair) for letter in (0, 1) for pair in rng.sample(range(size**2), size + 3)]
    edges = [(pair // size, letter, pair % size) for letter, pair in pairs]
    return roll.NBA(roll.Alphabet("ab"), size, [0], rng.sample(range(size), 3), edges)


def check_random(count):
    import spot

    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.support import naive_accepts, random_nba, short_lassos, to_spot

    totals = Counter()
    for seed in range(count):
        rng = random.Random(seed)
        letters = rng.choice(["ab", "ab", "abc"]) if seed % 8 else "ab"
        given = random_nba(rng, 8 if seed % 4 else 5, letters) if seed % 8 else sparse(rng)
        results = [reduce_strongly(given)]
        if not seed % 4:
            learner = rng.choice(["anchored", "anchored", "periodic", "recurrent", "limit"])
            options = {"learner": learner, "approximation": rng.choice(["under", "under", "over"])}
            run = roll.learn(given, oracle="native", timeout=2, **options)
            results += [run.automaton] * (run.status == "exact")
        lassos = short_lassos(len(letters), 1, 2)
        verdicts = [naive_accepts(given, word) for word in lassos]
        for result in results:
            right = [naive_accepts(result, word) for word in lassos] == verdicts
            if right and result.states > _MOST_JUDGED:
                totals["large"] += 1
                continue
            right = (
                right
                and not (counterexample(given, result) or counterexample(result, given))
                and spot.are_equivalent(to_spot(spot, given), to_spot(spot, result))
            )
            totals["right" if right else "wrong"] += 1
            if not right:
                print("wrong for seed", seed, flush=True)
    print(f"{count} automata: {totals['right']} results right, {totals['wrong']} wrong;", end=" ")
    print(totals["large"], "too large for more than the short lassos")
    return bool(totals["wrong"])


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", type=Path, nargs="*")
    parser.add_argument("--peer", type=Path, help="RABIT's Reduce.jar")
    parser.add_argument("--random", type=int, metavar="COUNT")
    arguments = parser.parse_args()
    for folder in arguments.folders:
        totals = Counter()
        for path in sorted(path for path in folder.iterdir() if path.suffix != ".csv"):
            target = roll.load(path)
            row = converted(target, arguments.peer)
            totals.update({"files": 1, "given": target.states} | row)
            if row.get("larger than the peer's"):
                print(path.name, row)
        print(f"{folder.name}:", ", ".join(f"{key} {round(n, 2)}" for key, n in totals.items()))
    return bool(arguments.random) and check_random(arguments.random)


if __name__ == "__main__":
    sys.exit(main())
