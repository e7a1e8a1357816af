"""Learn formulas and automata with `--oracle native`, and lay each result beside Spot's.

python benchmarks/beside_spot.py families.csv --seconds 10     a table with `family` and `formula`
python benchmarks/beside_spot.py FILE_OR_FOLDER... [--complement]
python benchmarks/beside_spot.py FOLDER --draw 60 --seed 1     from each subfolder in turn

Spot gives the size of its small state-based Büchi automaton, unless the table has a column
`spot_buchi_states`, and judges our result. `--cache` keeps its answers in a file. `--rows` saves
our figures, and `--against` compares with saved ones, such as those of a release, which `--no-spot`
lets run this script. Each task has a process of its own, and all seconds are CPU seconds, reading
included. Needs POSIX.
"""

import argparse
import csv
import json
import multiprocessing
import signal
import sys
from collections import Counter
from hashlib import sha256
from pathlib import Path
from random import Random
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from time import process_time

import roll

FIGURES = ("states", "queries", "seconds")


def limited(seconds, function, *arguments):
    """What a call in a new process gives, or None if that takes more CPU time."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def call():
        signal.setitimer(signal.ITIMER_PROF, seconds)
        answer = function(*arguments)
        signal.setitimer(signal.ITIMER_PROF, 0)
        sender.send(answer)

    process = context.Process(target=call)
    process.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        return None
    finally:
        process.join()


def column(path, name):
    if path.suffix != ".csv":
        return {}
    with path.open() as table:
        return {row["family"]: row.get(name) for row in csv.DictReader(table)}


def targets_of(path, draw, seed):
    """Names with their formulas or files."""
    if path.suffix == ".csv":
        return column(path, "formula")
    if path.is_file():
        return {path.name: path}
    if not draw:
        return {each.name: each for each in sorted(path.iterdir()) if each.suffix != ".csv"}
    rng = Random(seed)
    groups = [sorted(folder.rglob("*.hoa")) for folder in sorted(path.iterdir())]
    groups = [rng.sample(files, len(files)) for files in groups if files]
    turns = [files[at] for at in range(draw) for files in groups if at < len(files)]
    return {str(each.relative_to(path)): each for each in turns[:draw]}


def learned(target, complement):
    start, call = process_time(), roll.complement if complement else roll.learn
    try:
        given = {"ltl": target} if isinstance(target, str) else {"target": roll.load(target)}
        result = call(**given, oracle="native")
    except roll.InputError:
        return None
    row = {"states": result.automaton.states, "queries": result.stats.membership_queries}
    row["seconds"] = process_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    is_ba = isinstance(target, Path) and target.suffix == ".ba"
    return (
        (row, result.automaton.dumps("ba" if is_ba else "hoa"))
        if result.status == "exact"
        else None
    )


def in_spot(target, complement):
    import judge
    import spot

    if isinstance(target, str):
        return spot.translate(f"!({target})" if complement else target, "buchi", "sbacc", "small")
    if target.suffix == ".ba":
        names = sorted({edge[0] for edge in judge.ba_parts(target)[2]})
        automaton = judge.from_ba(target, {name: at for at, name in enumerate(names)})
    else:
        automaton = spot.automaton(str(target))
    automaton = spot.complement(automaton) if complement else automaton
    return spot.postprocess(automaton, "buchi", "sbacc", "small")


def spot_states(target, complement):
    return in_spot(target, complement).num_states()


def contained(target, complement, text, learned_inside):
    import judge
    import spot

    if isinstance(target, Path):
        with TemporaryDirectory() as folder:
            Path(folder, target.name).write_text(text)
            return judge.holds(Path(folder, target.name), target, complement, learned_inside)
    if learned_inside:
        return not spot.automaton(text).intersects(in_spot(target, not complement))
    return spot.contains(spot.automaton(text), in_spot(target, complement))


class Spot:
    """Spot's answers, each within `seconds` and asked only once."""

    def __init__(self, cache, seconds):
        import judge  # noqa: F401 - with Spot, once for all processes

        self._cache, self._seconds = cache, seconds
        self._known = json.loads(cache.read_text()) if cache and cache.exists() else {}

    def ask(self, function, *arguments):
        key = sha256(repr((function.__name__, self._seconds, arguments)).encode()).hexdigest()
        if key not in self._known:
            self._known[key] = limited(self._seconds, function, *arguments)
            if self._cache:
                self._cache.write_text(json.dumps(self._known))
        return self._known[key]

    def verdict(self, *task):
        answers = [self.ask(contained, *task, side) for side in (True, False)]
        return "refuted" if False in answers else "confirmed" if all(answers) else "undecided"


def summary(rows, tasks, earlier):
    totals = (f"{key} {sum(row[key] for row in rows.values()):,.1f}" for key in FIGURES)
    print(f"  {len(rows)} of {tasks} solved;", ", ".join(totals).replace(".0,", ","))
    if ratios := [row["states"] / row["spot"] for row in rows.values() if row.get("spot")]:
        print(
            f"  states over Spot's, on {len(ratios)}: geometric mean {geometric_mean(ratios):.2f},",
            f"{sum(ratio > 2 for ratio in ratios)} over twice;",
            dict(Counter(row["verdict"] for row in rows.values())),
        )
    if both := rows.keys() & earlier.keys():
        now, then = (
            {k: sum(side[n][k] for n in both) for k in FIGURES} for side in (rows, earlier)
        )
        shares = ", ".join(f"{key} {now[key] / max(then[key], 1e-9):.2f}" for key in FIGURES)
        print(f"  over the earlier run, which solved {len(earlier)}, on {len(both)}: {shares}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--complement", action="store_true")
    parser.add_argument("--draw", type=int, metavar="COUNT")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=10, help="for a task")
    parser.add_argument("--spot-seconds", type=float, default=3, help="for a call of Spot")
    parser.add_argument("--no-spot", action="store_true")
    for option in ("--cache", "--rows", "--against"):
        parser.add_argument(option, type=Path, metavar="JSON")
    options = parser.parse_args()
    roll.learn(ltl="F G a | G F b", oracle="native")  # so that no task pays for the imports
    spot = None if options.no_spot else Spot(options.cache, options.spot_seconds)
    earlier, suites = json.loads(options.against.read_text()) if options.against else {}, {}
    for path in options.paths:
        targets = targets_of(path, options.draw, options.seed)
        rows = suites[path.name] = {}
        for name, target in targets.items():
            if not (found := limited(options.seconds, learned, target, options.complement)):
                print(name, "unsolved", flush=True)
                continue
            row = rows[name] = found[0]
            if spot:
                listed = None if options.complement else column(path, "spot_buchi_states").get(name)
                row["spot"] = (
                    int(listed) if listed else spot.ask(spot_states, target, options.complement)
                )
                row["verdict"] = spot.verdict(target, options.complement, found[1])
                print(name, row | {"seconds": round(row["seconds"], 2)}, flush=True)
        print(f"{path.name}:")
        summary(rows, len(targets), earlier.get(path.name, {}))
    if options.rows:
        options.rows.write_text(json.dumps(suites))
    return any(row.get("verdict") == "refuted" for rows in suites.values() for row in rows.values())


if __name__ == "__main__":
    sys.exit(main())
