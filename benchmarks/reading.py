"""CPU time and memory of reading large files, and of refusing oversized ones, under a 1 GB cap.

python benchmarks/reading.py [WORD]     # only the cases whose name has WORD; Linux
"""

import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from roll import NBA, Alphabet, Limits

LARGEST_PUBLIC_FILE = 1_753_165
CHILD = """
import re, sys, time, roll
start = time.process_time()
try:
    outcome = repr(roll.load(sys.argv[1]))
except roll.InputError as error:
    outcome = "refused: " + error.cause[:70]
seconds = time.process_time() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(f"{seconds:6.2f} s {peak // 1024:4} MB  {outcome}")
"""


def random_text(format, size):
    """About `size` bytes: a random automaton with 4 letters and 8 edges a state."""

    def text(states):
        rng = random.Random(0)
        edges = [(q, i % 4, rng.randrange(states)) for q in range(states) for i in range(8)]
        return NBA(Alphabet("abcd"), states, [0], range(0, states, 3), edges).dumps(format)

    states = 1000
    for _ in range(2):
        states = states * size // len(text(states))
    return text(states)


def hoa(body, propositions=1, acceptance="1 Inf(0)"):
    names = " ".join(f'"p{i}"' for i in range(propositions))
    head = f"HOA: v1 Start: 0 AP: {propositions} {names} Acceptance: {acceptance}"
    return f"{head} --BODY--\n{body}\n--END--\n"


def cases():
    for format in ("ba", "hoa", "gff", "never"):
        for times in (1, 10):
            size = times * LARGEST_PUBLIC_FILE
            yield f"read {format} x{times}", lambda f=format, n=size: random_text(f, n)
    limits = Limits()
    chain = range(limits.states + 1)
    streett = "&".join(f"(Fin({2 * i})|Inf({2 * i + 1}))" for i in range(30))
    loops = "".join(f"[t] 0 {{{i}}}" for i in range(60))
    each = "".join(f"State: {i} [{i}] 0\n" for i in range(40))
    pairs = "|".join(f"{i}&{i + 40}" for i in range(40))
    oversized = {
        "bytes": lambda: "a,0->0\n" * (limits.file_bytes // 3),
        "states, declared": lambda: "HOA: v1 States: 2000000000 Acceptance: 0 t --BODY-- --END--",
        "states, ba": lambda: "".join(f"a,{q}->{q + 1}\n" for q in chain),
        "states, never": lambda: "never {" + "skip;" * len(chain) + "}",
        "states, gff": lambda: (
            "<structure><stateSet>"
            + "".join(f'<state sid="{q}"/>' for q in range(3 * len(chain)))
            + "</stateSet></structure>"
        ),
        "states, Streett": lambda: hoa("State: 0" + loops, acceptance=f"60 {streett}"),
        "letters": lambda: "".join(f"a{i},0->0\n" for i in range(1_000_000)),
        "classes": lambda: hoa(each, 40),
        "BDD": lambda: hoa(f"State: 0 [{pairs}] 0", 80),
        "nesting, hoa": lambda: hoa("State: 0 [" + "(" * 20_000_000 + "] 0"),
        "nesting, never": lambda: "never { do :: " + "(" * 20_000_000 + " od }",
        "nesting, gff": lambda: "<structure>" + "<a>" * 5_000_000,
    }
    for name, text in oversized.items():
        yield f"refuse {name}", text


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def main(word=""):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, text in cases():
            if word in name:
                size = path.write_text(text())
                print(f"{name:24}{size / 1e6:6.1f} MB", end=" ", flush=True)
                command = [sys.executable, "-c", CHILD, path]
                try:
                    subprocess.run(command, preexec_fn=cap_memory, timeout=60, check=True)
                except subprocess.SubprocessError as error:
                    print("FAILED:", type(error).__name__)


if __name__ == "__main__":
    main(*sys.argv[1:])
