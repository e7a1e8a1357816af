#!/usr/bin/env python3
"""For `storm --ltl2datool`, which passes a formula in prefix notation and the file to write."""

import subprocess
import sys

formula, path = sys.argv[1:]
operands = []
for token in reversed(formula.split()):
    if token in ("!", "X", "F", "G"):
        operands.append(f"({token} {operands.pop()})")
    elif token in ("&", "|", "U"):
        operands.append(f"({operands.pop()} {token} {operands.pop()})")
    else:
        operands.append({"t": "true", "f": "false"}.get(token, token))
command = ["learn", "--ltl", operands.pop(), "--as", "dpa", "--to", "rabin", "-q", "-o", path]
sys.exit(subprocess.run([sys.executable, "-m", "roll", *command]).returncode)
