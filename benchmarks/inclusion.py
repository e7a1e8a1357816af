"""Time `roll include --oracle native` beside RABIT, as whole processes.

python benchmarks/inclusion.py FOLDER RABIT.jar

FOLDER holds included/ and notincluded/, each with pairs NAME-A.ba and NAME-B.ba.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

SECONDS = 60


def timed(command):
    """Exit status, output, seconds and peak resident megabytes."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        limit = threading.Timer(SECONDS, process.kill)
        limit.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        limit.cancel()
        output.seek(0)
        return os.waitstatus_to_exitcode(status), output.read(), seconds, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("jar")
    arguments = parser.parse_args()
    roll, ours, theirs = [sys.executable, "-m", "roll"], {}, {}
    print("| pair | included | roll, s | roll, MB | RABIT, s |\n| --- | --- | --- | --- | --- |")
    for a in sorted(arguments.folder.glob("*/*-A.ba")):
        name, included = a.name.removesuffix("-A.ba"), a.parent.name == "included"
        b = a.with_name(f"{name}-B.ba")
        status, witness, seconds, memory = timed([*roll, "include", a, b, "--oracle", "native"])
        if status in (0, 1):
            assert (status == 0) == included, f"wrong answer on {name}"
            if not included:
                assert [timed([*roll, "accepts", path, witness.strip()])[0] for path in (a, b)] == [
                    0,
                    1,
                ]
            ours[name] = seconds
        _, output, seconds, _ = timed(["java", "-jar", arguments.jar, a, b, "-fastc", "-jf"])
        if ("Included." if included else "Not included.") in output.splitlines():
            theirs[name] = seconds
        mine, other = (
            f"{times[name]:.2f}" if name in times else "no answer" for times in (ours, theirs)
        )
        print(
            f"| {name} | {'yes' if included else 'no'} | {mine} | {memory:.0f} | {other} |",
            flush=True,
        )
    both = ours.keys() & theirs.keys()
    totals = [f"{sum(times[name] for name in both):.1f}" for times in (ours, theirs)]
    print(f"| the {len(both)} that both decide | | {totals[0]} | | {totals[1]} |")


if __name__ == "__main__":
    main()
