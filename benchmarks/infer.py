"""How well `roll.infer` finds a hidden language.

python benchmarks/infer.py FOLDER [--every N] [--timeout S] [--inferrer NAME...]
python benchmarks/infer.py --random KIND... [--states N...] [--examples N...] [--seeds N] [...]

FOLDER/index.csv has the columns file, formula and atlas_right. Only Spot, the judge, reads the
formula. With --random, a random deterministic automaton with marks on its edges labels the
examples, and as many other words as `UNSEEN` says test the result. Times are those of the CPU.
"""

import argparse
import csv
import signal
from collections import Counter, defaultdict
from itertools import product
from pathlib import Path
from random import Random
from statistics import mean, median
from time import process_time

import roll

UNSEEN = 2000
PRIORITIES = {"buchi": [0, 1, 1, 1], "co-buchi": [1, 2, 2, 2, 2], "parity": [0, 1, 2, 3, 4]}
"""What an edge draws its priority from. The least one on the loop of an accepted word is even."""


def timed(seconds, *examples, **options):
    """The result after at most `seconds` of CPU time, so that load does not change it."""

    def stop(*_):
        raise roll.Stopped("the time ran out")

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.1)
    start = process_time()
    try:
        return roll.infer(*examples, timeout=100 * seconds, **options), process_time() - start
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def is_exact(automaton, formula):
    import spot

    hidden = spot.formula(formula)
    found = spot.scc_filter_states(spot.automaton(automaton.dumps("hoa")))
    return not found.intersects(spot.translate(spot.formula.Not(hidden))) and spot.contains_forq(
        found, spot.translate(hidden, "Buchi", "SBAcc")
    )


def traces(arguments, inferrer):
    with open(arguments.folder / "index.csv", encoding="utf-8") as index:
        rows = list(csv.DictReader(index))[:: arguments.every]
    totals, slowest = defaultdict(Counter), 0.0
    for row in rows:
        path = arguments.folder / row["file"]
        result, seconds = timed(arguments.timeout or 19, path, inferrer=inferrer)
        slowest, exact = max(slowest, seconds), is_exact(result.automaton, row["formula"])
        print(row["file"], result.status, result.automaton.states, exact, f"{seconds:.1f}")
        for group in (path.parent.name, "all"):
            totals[group].update(
                samples=1,
                answered=int(result.status == "consistent"),
                exact=int(exact),
                atlas=int(row["atlas_right"] or 0),
                seconds=seconds,
            )
    for group, counts in sorted(totals.items(), key=lambda item: item[1]["samples"]):
        print(f"{group}:", ", ".join(f"{key} {count:.0f}" for key, count in counts.items()))
    print(f"slowest: {slowest:.1f} s")


class Hidden:
    """Its states differ in their languages, and it accepts 30 to 70 % of the words."""

    def __init__(self, kind, states, letters, seed):
        self.rng = rng = Random(f"{kind} {states} {letters} {seed}")
        self.letters, self.longest = [f"e{letter}" for letter in range(letters)], max(8, states)
        while True:
            self.edges = {
                edge: (rng.randrange(states), rng.choice(PRIORITIES[kind]))
                for edge in product(range(states), self.letters)
            }
            reached = {0}
            for _ in range(states):
                reached |= {self.edges[edge][0] for edge in product(reached, self.letters)}
            words = self.words(200) if len(reached) == states else []
            if 60 < sum(map(self.accepts, words)) < 140 and states == len(
                {tuple(self.accepts(word, state) for word in words) for state in reached}
            ):
                return

    def words(self, count):
        def part(least):
            return self.rng.choices(self.letters, k=self.rng.randint(least, self.longest))

        return [(part(0), part(1)) for _ in range(count)]

    def accepts(self, word, state=0):
        for letter in word[0]:
            state = self.edges[state, letter][0]
        starts, least = [], []
        while state not in starts:
            starts.append(state)
            steps = [(state := (edge := self.edges[state, a])[0], edge[1]) for a in word[1]]
            least.append(min(priority for _, priority in steps))
        return min(least[starts.index(state) :]) % 2 == 0


def random_row(arguments, kind, states, count):
    runs = defaultdict(list)
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
        hidden = Hidden(kind, states, arguments.letters, seed)
        unseen, sides = hidden.words(UNSEEN), ([], [])
        for word in hidden.words(count):
            sides[not hidden.accepts(word)].append(word)
        for name in arguments.inferrer or ["sat", "merge"]:
            result, seconds = timed(arguments.timeout or 15, *sides, hidden.letters, inferrer=name)
            right = sum(result.automaton.accepts(*word) == hidden.accepts(word) for word in unseen)
            runs[name].append((result.automaton.states, 100 * right / UNSEEN, seconds))
    print(f"{kind}, {states} states, {count} examples")
    for name, results in runs.items():
        sizes, right, seconds = zip(*results, strict=True)
        print(
            f"  {name}: right {mean(right):.1f} %, at worst {min(right):.1f} %;",
            f"{median(seconds):.1f} s; states",
            *sizes,
        )
    if {"sat", "merge"} <= runs.keys():
        gap = max(b[1] - a[1] for a, b in zip(runs["sat"], runs["merge"], strict=True))
        print(f"  sat is at most {gap:.1f} points below merge", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("folder", type=Path, nargs="?")
    source.add_argument("--random", nargs="+", choices=PRIORITIES)
    parser.add_argument("--timeout", type=float, help="19 s for a folder, and else 15 s")
    parser.add_argument("--inferrer", nargs="+")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth sample")
    parser.add_argument("--states", type=int, nargs="+", default=[4, 8])
    parser.add_argument("--examples", type=int, nargs="+", default=[1000])
    parser.add_argument("--letters", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.random:
        for row in product(arguments.random, arguments.states, arguments.examples):
            random_row(arguments, *row)
    else:
        for inferrer in arguments.inferrer or [None]:
            traces(arguments, inferrer)


if __name__ == "__main__":
    main()
