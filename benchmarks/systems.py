"""`roll check` on the systems of the corpus: as model files, and hidden behind reset and step.

python benchmarks/systems.py CORPUS [MODE]... [--only NAME] [--seeds N] [--first-seed N]
                             [--oracle N[,N...]]

files     each system as a model file
default   hidden, with default settings
budget    hidden, with `budget.steps` at twice the `trial_steps` of the index
random    hidden, with the plain random tester below as the only oracle, for `RANDOM_STEPS` steps
models    the protocols hidden, with no property: how often is the learned model the system?
"""

import argparse
import csv
import logging
import resource
from collections import Counter
from pathlib import Path
from random import Random
from statistics import median
from time import process_time

import roll

MODES = ("files", "default", "budget", "random", "models")
RANDOM_STEPS = 200_000


class Hidden:
    """A model that shows neither its transitions nor its state."""

    def __init__(self, model):
        rows = [{model.inputs[a]: move for a, move in row.items()} for row in model.rows]
        at = 0

        def reset():
            nonlocal at
            at = 0

        def step(name):
            nonlocal at
            output, at = rows[at][name]
            return output

        self.inputs, self.reset, self.step = model.inputs, reset, step


class RandomTester:
    """A random prefix and a short random loop, each judged against all open properties."""

    model = "none"

    def __init__(self, setup):
        self.setup, self.random = setup, Random(setup.seed)

    def tests(self, hypothesis):
        random, inputs = self.random, range(len(self.setup.inputs))
        steps = 0
        while steps < RANDOM_STEPS:
            lengths = random.randint(0, 20), random.randint(1, 4)
            prefix, period = (tuple(random.choices(inputs, k=k)) for k in lengths)
            word = prefix + period * 4
            steps += (done := len(self.setup.system.run(word).outputs))
            if done == len(word):  # else it has left the assumptions
                yield roll.Lasso(prefix, period)


class Peers:
    @roll.hookimpl
    def roll_mealy_oracles(self):
        return [roll.Component("random", "a plain random tester", RandomTester)]


def measure(row, path, mode, seed, oracle):
    formulas = path.with_suffix(".ltl").read_text("utf-8").splitlines()
    rers = row["suite"] != "protocols"
    system = path if mode == "files" else Hidden(roll.Mealy.load(path))
    start = process_time()
    report = roll.check(
        system,
        formulas,
        assume=["G !(output == error)"] * rers,
        alternate=rers,
        seed=seed,
        oracle="random" if mode == "random" else oracle,
        plugins=[Peers],
        settings={"budget.steps": 2 * int(row["trial_steps"])} if mode == "budget" else {},
    )
    counts = Counter(seconds=process_time() - start, steps=report.stats.steps)
    violated = set(map(int, row["violated_lines"].split()))
    counts.update(violations=len(violated), verdicts=len(formulas))
    counts["last"], counts["states"] = report.stats.steps_at_last_finding or 0, report.stats.states
    for line, finding in enumerate(report.findings, 1):
        counts[finding.status] += 1
        if finding.status != "undecided":
            right = finding.status.endswith("violated") == (line in violated)
            counts["right" if right else f"false {finding.status}"] += 1
            counts["found"] += right and line in violated
    return counts


def line(name, c):
    return (
        f"{name[:24]:<24} {c['found']:>4}/{c['violations']:<4} {c['right']:>4}/{c['verdicts']:<4}"
        f" {c['states']:>6} {c['steps']:>10,} {c['last']:>9,} {c['seconds']:>7.2f}"
    )


def verdicts(systems, mode, arguments):
    print(f"\n{mode:<24}     found     right states      steps   at last   CPU s")
    results = []
    for row, path in systems:
        counts = Counter()
        for seed in seeds(arguments):
            counts.update(measure(row, path, mode, seed, arguments.oracle))
        print(line(row["model"], counts), flush=True)
        results.append((row, counts))
    total = sum((counts for _, counts in results), Counter())
    print(line("all", total))
    for status in ("violated", "probably violated", "probably holds", "holds", "undecided"):
        print(f"  {status}: {total[status]}, of them false: {total[f'false {status}']}")
    for peer in ("aalpy", "learnlib") * (mode == "default"):
        for key, when in ("last", "at the last finding"), ("steps", "at the end"):
            pairs = [
                (counts[key] / arguments.seeds, int(row[f"{peer}_steps"]))
                for row, counts in results
                if row[f"{peer}_steps"]
            ]
            if pairs:
                ours, theirs = map(sum, zip(*pairs, strict=True))
                print(
                    f"  {peer}, {len(pairs)} systems: {theirs:,} steps; ours {when}: {ours:,.0f}, "
                    f"median ratio {median(a / b for a, b in pairs):.2g}"
                )


def is_exact(learned, model):
    pairs = [(0, 0)]
    for ours, theirs in pairs:
        for letter, (output, target) in model.rows[theirs].items():
            answer, state = learned.rows[ours].get(letter, (None, 0))
            if answer != output:
                return False
            pairs += [(state, target)] * ((state, target) not in pairs)
    return True


def models(systems, arguments):
    print("\nmodels                   exact      steps  states learned")
    total = Counter()
    for row, path in systems:
        if row["suite"] == "protocols":
            model = roll.Mealy.load(path)
            runs = [roll.check(Hidden(model), seed=seed) for seed in seeds(arguments)]
            exact = sum(is_exact(run.model, model) for run in runs)
            steps = sum(run.stats.steps for run in runs)
            total.update(exact=exact, runs=len(runs), steps=steps)
            sizes = " ".join(str(run.model.states) for run in runs)
            print(
                f"{row['model'][:24]:<24} {exact:>3}/{len(runs)} {steps:>10,} {model.states:>7}",
                sizes,
                flush=True,
            )
    print(f"{'all':<22} {total['exact']:>4}/{total['runs']} {total['steps']:>10,}")


def seeds(arguments):
    return range(arguments.first_seed, arguments.first_seed + arguments.seeds)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("modes", nargs="*", help=f"some of {', '.join(MODES)}; by default all")
    parser.add_argument("--only", default="", help="the suites or systems whose name has this")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--oracle", help="by default all three")
    arguments = parser.parse_args()
    logging.getLogger("roll").setLevel(logging.ERROR)
    folder = arguments.corpus / "systems"
    with open(folder / "index.csv", encoding="utf-8") as index:
        systems = [
            (row, folder / row["suite"] / f"{row['model']}.dot")
            for row in csv.DictReader(index)
            if arguments.only in row["suite"] + row["model"]
        ]
    for mode in arguments.modes or MODES:
        if mode == "models":
            models(systems, arguments)
        else:
            verdicts(systems, mode, arguments)
    print(f"\npeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
