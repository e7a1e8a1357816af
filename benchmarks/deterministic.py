"""The states of `roll learn --as dpa` beside those of Spot's `parity, deterministic, complete`.

python benchmarks/deterministic.py FOLDER... [--acceptance states] [--cache SPOT.json]

The ratio is over the nondeterministic inputs that both finish. Spot also judges each result. It
gets named letters in binary, where spare codes repeat a letter, so that it needs no sink for them.
Each of its calls runs in a process with the time limit. Times are CPU seconds.
"""

import argparse
import json
import re
import statistics
import sys
from collections import Counter
from pathlib import Path
from time import process_time

import spot
from judge import ba_parts
from pebble import ProcessPool

import roll


def in_binary(letters, acceptance, initial, edges):
    """`edges` has, for each state, triples of a letter's name, a target and marks."""
    width = (len(letters) - 1).bit_length() or 1
    codes = {letter: [] for letter in letters}
    for code in range(1 << width):
        cube = "&".join("!" * (1 - (code >> bit & 1)) + str(bit) for bit in range(width))
        codes[letters[code % len(letters)]].append(cube)
    lines = ["HOA: v1", f"Start: {initial}", acceptance, f"AP: {width}"]
    lines += [*(f'"p{bit}"' for bit in range(width)), "--BODY--"]
    for state, row in enumerate(edges):
        lines.append(f"State: {state}")
        lines += [f"[{'|'.join(codes[letter])}] {to} {{{marks}}}" for letter, to, marks in row]
    automaton = spot.automaton("\n".join([*lines, "--END--", ""]))
    automaton.merge_edges()
    return automaton


def given(path, letters):
    if path.suffix != ".ba":
        return spot.automaton(str(path))
    initial, accepting, edges = ba_parts(path)
    rows = {state: [] for state in [initial, *(state for edge in edges for state in edge[1:])]}
    numbers = {state: number for number, state in enumerate(rows)}
    for letter, source, target in edges:
        rows[source].append((letter, numbers[target], "0" * (source in accepting or not accepting)))
    return in_binary(letters, "Acceptance: 1 Inf(0)", 0, rows.values())


def spot_states(path, letters, acceptance):
    options = ["parity", "deterministic", "complete", *["sbacc"] * (acceptance == "states")]
    return spot.postprocess(given(path, letters), *options).num_states()


def is_right(path, automaton):
    made = spot.automaton(re.sub(r"properties:.*", "", automaton.dumps()))
    shaped, letters = (
        spot.is_deterministic(made) and spot.is_complete(made),
        automaton.alphabet.letters,
    )
    if path.suffix == ".ba":
        rows, sets = [[] for _ in range(automaton.states)], automaton.priorities.stop
        for source, letter, target, priority in automaton.transitions():
            rows[source].append((letters[letter], target, priority))
        made = in_binary(
            letters, f"Acceptance: {sets} {spot.acc_code(f'parity min even {sets}')}", 0, rows
        )
    target = spot.scc_filter_states(given(path, letters))
    return shaped and spot.contains(made, target) and spot.contains(target, made)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--acceptance", choices=["edges", "states"], default="edges")
    parser.add_argument("--timeout", type=float, default=20)
    parser.add_argument("--cache", type=Path, help="keeps Spot's sizes")
    arguments = parser.parse_args()
    cache, acceptance = arguments.cache, arguments.acceptance
    sizes = json.loads(cache.read_text()) if cache and cache.exists() else {}
    options = {"oracle": "quick,native", "timeout": arguments.timeout}
    everything, all_ratios = Counter(), []

    def report(name, totals, ratios):
        counts = ", ".join(f"{key} {n:.0f}" for key, n in totals.items())
        spread = ratios and f"{statistics.geometric_mean(ratios):.2f}, at most {max(ratios):.2f}"
        print(f"{name}: {counts}; ratio on {len(ratios)}: {spread}", flush=True)

    with ProcessPool(1) as pool:

        def of_spot(call, *values):
            run = pool.schedule(call, values, timeout=arguments.timeout)
            return None if run.exception() else run.result()

        for folder in arguments.folders:
            totals, ratios = Counter(), []
            for path in sorted(folder.iterdir()):
                target, start = roll.load(path), process_time()
                result = roll.learn(target, form="dpa", acceptance=acceptance, **options)
                totals.update(files=1, seconds=process_time() - start)
                if result.status != "exact":
                    learned = roll.learn(target, **options).status == "exact"
                    totals["solved by learn alone"] += learned
                    print(path.name, "is unsolved", "though it is learned" * learned, flush=True)
                    continue
                verdict = of_spot(is_right, path, result.automaton)
                totals.update(solved=1, minimal=result.minimal)
                totals[{True: "confirmed", False: "refuted", None: "undecided"}[verdict]] += 1
                key, ours = f"{acceptance} {folder.name}/{path.name}", result.automaton.states
                if not target.is_deterministic and key not in sizes:
                    sizes[key] = of_spot(spot_states, path, target.alphabet.letters, acceptance)
                if theirs := sizes.get(key):
                    ratios.append(ours / theirs)
                    totals.update({"our states": ours, "Spot's": theirs, "larger": ours > theirs})
                if not verdict or (theirs and ours > theirs):
                    print(path.name, f"{ours} states, Spot {theirs}; right: {verdict}", flush=True)
            report(folder.name, totals, ratios)
            everything.update(totals)
            all_ratios += ratios
            if cache:
                cache.write_text(json.dumps(sizes))
    report("all", everything, all_ratios)
    return bool(everything["refuted"])


if __name__ == "__main__":
    sys.exit(main())
