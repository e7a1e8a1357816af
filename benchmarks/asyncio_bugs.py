"""What `roll_asyncio.check` finds in published packages, and how fast, beside stress tests.

python benchmarks/asyncio_bugs.py [CASE]... [--seeds N] [--peer FILE] [--python-3.13 PATH]

The cases are the three bugs of examples/, each with the release that mends it, and the scenarios of
`asyncio_unfair.py`, which the sustained load of `asyncio_stress.py` is given too. `--peer` names a
further stress test, a file with an async `trial(scenario, rng)` that raises on a finding.

pip installs the releases into a temporary folder. The case `condition` is a bug of Python itself,
and needs both Pythons, each with roll installed.
"""

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
BUGS = {
    "capacity_limiter": ("anyio==4.9.0", "anyio==4.10.0"),
    "rwlock": ("aiorwlock==1.4.0", "aiorwlock==1.5.1"),
    "condition": ("3.11", "3.13"),
}
CASES = BUGS | {
    "readers": ("aiorwlock==1.5.1",),
    "leaky_bucket": ("aiolimiter==1.3.0",),
    "throttle": ("asyncio-throttle==1.0.2",),
    "jobs": ("aiojobs==1.4.0",),
    "pool": ("asyncio-connection-pool==1.1.1",),
    "fair_lock": ("3.11",),
}


def measure(case, arguments):
    import asyncio_stress

    import roll_asyncio

    def check(seed):
        [finding] = roll_asyncio.check(scenario, seed=seed).findings
        return finding.status, sum(map(len, finding.witness or ()))

    def stress(trial, seed):
        fails = asyncio_stress.fails(trial, scenario, seed, arguments.seconds)
        return "fails" if fails else "passes", 0

    testers = {"roll": check}
    if case in BUGS:
        scenario = runpy.run_path(str(HERE.parent / "examples" / case / "scenario.py"))["scenario"]
    else:
        scenario = runpy.run_path(str(HERE / "asyncio_unfair.py"))[case]
        testers["sustained load"] = partial(stress, asyncio_stress.sustained)
    if arguments.peer:
        testers["peer"] = partial(stress, runpy.run_path(arguments.peer)["trial"])
    runs = {name: [] for name in testers}
    for name, tester in testers.items():
        for seed in range(arguments.seeds):
            start = time.process_time()
            status, size = tester(seed)
            runs[name].append({"status": status, "size": size, "cpu": time.process_time() - start})
            if seed + 1 >= arguments.passing_seeds and not any(map(is_finding, runs[name])):
                break
    print(json.dumps(runs))


def is_finding(run):
    return run["status"].endswith(("violated", "fails"))


def runs_of(case, release, arguments):
    """In a process of its own, since two releases of a package cannot share one."""
    with tempfile.TemporaryDirectory() as folder:
        python = sys.executable
        if "==" in release:
            install = [python, "-m", "pip", "install", "--quiet", "--target", folder, release]
            subprocess.run(install, check=True, capture_output=True)
        elif (python := vars(arguments)[f"python_{release}"]) is None:
            return None
        command = [python, __file__, *sys.argv[1:], f"--measure={case}"]
        return json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": folder}))


def row(runs):
    statuses = [run["status"] for run in runs]
    cells = [", ".join(f"{statuses.count(each)} {each}" for each in sorted(set(statuses)))]
    for key, digits in ("cpu", 2), ("size", 0):
        values = [run[key] for run in runs]
        cells.append(f"{median(values):.{digits}f} / {max(values):.{digits}f}")
    return " | ".join(cells)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--passing-seeds", type=int, default=2, help="if none finds anything")
    parser.add_argument("--peer", metavar="FILE")
    parser.add_argument("--seconds", type=float, default=5, help="of CPU, for a stress test")
    for version in CASES["condition"]:
        own = sys.executable if sys.version.startswith(f"{version}.") else None
        parser.add_argument(f"--python-{version}", default=own, metavar="PATH")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        return measure(arguments.measure, arguments)
    print("Each figure is the median and the maximum over the seeds.\n")
    print("| case | release | tester | verdicts | CPU s | inputs of the witness |")
    print("| --- " * 6 + "|")
    for case in arguments.cases or CASES:
        for release in CASES[case]:
            if (testers := runs_of(case, release, arguments)) is None:
                print(f"| {case} | {release} | skipped: give --python-{release} | | | |")
            for tester, runs in (testers or {}).items():
                print(f"| {case} | {release} | {tester} | {row(runs)} |", flush=True)
    return None


if __name__ == "__main__":
    main()
