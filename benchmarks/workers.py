"""How much faster several workers learn from a program that takes 10 ms a query.

python benchmarks/workers.py [--workers N] [--delay SECONDS]
"""

import argparse
import sys

import roll

PROGRAM = """
import sys, time
for line in sys.stdin:
    prefix, period = (part.split() for part in line.split(";"))
    time.sleep(float(sys.argv[1]))
    events = [letter for letter in prefix + period if letter != "idle"]
    print(int("grant" in period or events[-1:] != ["request"]))
"""
"""Every request is followed by a grant."""


def run(workers: int, delay: float) -> roll.Result:
    teacher = {
        "name": "program",
        "command": [sys.executable, "-c", PROGRAM, str(delay)],
        "alphabet": ["request", "grant", "idle"],
        "workers": workers,
    }
    result = roll.learn(settings={"teacher": teacher})
    stats = result.stats
    print(f"workers = {workers}: {stats.membership_queries:,} queries in {stats.seconds:.1f} s")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--workers", type=int, default=4)
    parser.add_argument("--delay", type=float, default=0.01)
    arguments = parser.parse_args()
    one, many = (run(workers, arguments.delay) for workers in (1, arguments.workers))
    if one.automaton.dumps() != many.automaton.dumps():
        sys.exit("the two runs learned different automata")
    print(f"{one.stats.seconds / many.stats.seconds:.2f} times as fast")


if __name__ == "__main__":
    main()
