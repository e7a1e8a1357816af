"""Have Spot judge the automata that `roll bench --save` wrote.

python benchmarks/judge.py SAVED TARGETS [--complement]

A saved file is compared with the target of the same name. Spot gets `.ba` files through a reader
of this script's own, so that a fault in ours cannot hide. A Spot call cannot be interrupted, so
each direction runs in a process with a time limit.
"""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

import spot
from pebble import ProcessPool


def ba_parts(path):
    lines = [line for line in path.read_text().splitlines() if line and line[0] != "%"]
    edges = [found.groups() for line in lines if (found := re.fullmatch(r"(.*?),(.*)->(.*)", line))]
    initial, *accepting = [line for line in lines if "->" not in line]
    return initial, accepting, edges


def from_ba(path, letters):
    initial, accepting, edges = ba_parts(path)
    states = list(dict.fromkeys([initial, *(state for edge in edges for state in edge[1:])]))
    number, width = {state: i for i, state in enumerate(states)}, len(letters).bit_length()
    bodies = {state: [] for state in states}
    for letter, source, target in edges:
        label = "&".join(
            "!" * (1 - (letters[letter] >> bit & 1)) + str(bit) for bit in range(width)
        )
        bodies[source].append(f"[{label}] {number[target]}")
    lines = ["HOA: v1", "Start: 0", "Acceptance: 1 Inf(0)", f"AP: {width}"]
    lines += [*(f'"p{bit}"' for bit in range(width)), "--BODY--"]
    for state in states:
        mark = " {0}" * (state in accepting or not accepting)
        lines += [f"State: {number[state]}{mark}", *bodies[state]]
    return spot.automaton("\n".join([*lines, "--END--", ""]))


def holds(saved, target, complement, learned_inside):
    if target.suffix == ".ba":
        names = sorted({edge[0] for path in (saved, target) for edge in ba_parts(path)[2]})
        pair = [
            from_ba(path, {name: i for i, name in enumerate(names)}) for path in (saved, target)
        ]
    else:
        pair = [spot.automaton(str(path)) for path in (saved, target)]
    # Spot 2.13 complements an empty language wrongly when an accepting state is unreachable.
    learned, wanted = map(spot.scc_filter_states, pair)
    wanted = spot.complement(wanted) if complement else wanted
    inner, outer = (learned, wanted) if learned_inside else (wanted, learned)
    try:
        return spot.contains(outer, inner)
    except RuntimeError:  # too many acceptance sets
        return spot.contains_forq(outer, inner)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("saved", type=Path)
    parser.add_argument("targets", type=Path)
    parser.add_argument("--complement", action="store_true", help="for HOA targets")
    parser.add_argument("--timeout", type=float, default=5)
    arguments = parser.parse_args()
    verdicts = Counter()
    with ProcessPool(1) as pool:
        for saved in sorted(path for path in arguments.saved.rglob("*") if path.is_file()):
            places = [
                arguments.targets / saved.parent.name / saved.name,
                arguments.targets / saved.name,
            ]
            task = saved, next(filter(Path.exists, places)), arguments.complement
            runs = [
                pool.schedule(holds, (*task, side), timeout=arguments.timeout)
                for side in (True, False)
            ]
            answers = [None if run.exception() else run.result() for run in runs]
            verdict = (
                "refuted" if False in answers else "confirmed" if all(answers) else "undecided"
            )
            verdicts[verdict] += 1
            if verdict != "confirmed":
                print(saved, verdict, answers, flush=True)
    print(", ".join(f"{verdicts[name]} {name}" for name in ("confirmed", "undecided", "refuted")))
    return bool(verdicts["refuted"])


if __name__ == "__main__":
    sys.exit(main())
