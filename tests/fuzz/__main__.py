"""Fuzz one parser with atheris: `python -m tests.fuzz hoa -max_total_time=120`.

An input that fails is saved as crash-… in the current folder; add it to test_findings.py.
"""

import logging
import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["roll"]):
    # Imported on demand otherwise, and then too late to be instrumented.
    import roll.automata.acceptance
    import roll.formats.fdfa_json
    import roll.formats.gff
    import roll.formats.hoa.reader
    import roll.formats.mealy.dot_reader
    import roll.formats.never.reader
    from tests.fuzz.targets import TARGETS

target, seeds = TARGETS[sys.argv[1]]


def attempt(data):
    with suppress(roll.RollError):
        target(data)


logging.disable()
with tempfile.TemporaryDirectory() as folder:
    for number, seed in enumerate(seeds):
        Path(folder, str(number)).write_text(seed, "utf-8")
    # Coverage cannot see into regular expressions, so hand over the words of the format.
    tokens = sorted(set(re.findall(r"[A-Za-z_-]+:?|[^\w\s]{1,2}", " ".join(seeds))))
    entries = ('"' + "".join(f"\\x{byte:02x}" for byte in token.encode()) + '"' for token in tokens)
    Path(folder, "words").write_text("\n".join(entries))
    options = [f"-dict={folder}/words", "-max_len=1500", "-timeout=10", *sys.argv[2:]]
    atheris.Setup([sys.argv[0], folder, *options], attempt)
    atheris.Fuzz()
