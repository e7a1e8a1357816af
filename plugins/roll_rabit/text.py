"""What RABIT reads and what it prints."""

import re
from collections.abc import Sequence

from roll import PluginError, Verdict
from roll_external.problem import Plain, Problem
from roll_external.process import gist

_SIZES = re.compile(r"Aut [AB]: # of Trans\. (\d+), # of States (\d+)\.")
_WITNESS = re.compile(r"Counterexample: ?([0-9]*) ?(?:\(([0-9]+)\))?")
_CRASH = re.compile(r"Exception in thread|\s+at \S+\(|(\w+\.)+\w*(Error|Exception)\b")


def files(problem: Problem) -> tuple[str, str]:
    """The two `.ba` texts. Letters have one width, since RABIT prints them with no separator."""
    width = _width(problem)

    def text(automaton: Plain) -> str:
        edges = (f"{a:0{width}},[{s}]->[{t}]\n" for s, a, t in automaton.transitions)
        # With no accepting state all would accept, so the empty language gets one out of reach.
        accepting = (f"[{state}]\n" for state in automaton.accepting or [automaton.states])
        return "".join([f"[{automaton.initial}]\n", *edges, *accepting])

    return text(problem.left), text(problem.right)


def verdict(problem: Problem, output: Sequence[str]) -> Verdict:
    """Nobody can check "included", so it counts only in a report that is whole and flawless."""
    if crashes := [line for line in output if _CRASH.match(line)]:
        raise PluginError(f"RABIT crashed{gist(crashes)}")
    answers = [line for line in output if line in ("Included.", "Not included.")]
    if len(answers) != 1:
        raise PluginError(f"RABIT printed {len(answers) or 'no'} verdicts{gist(output)}")
    # It silently drops the lines that it cannot parse, but it does say how much it has read.
    read = [(int(found[1]), int(found[2])) for found in map(_SIZES.fullmatch, output) if found]
    sides = problem.left, problem.right
    if read != [(len(side.transitions), side.states + (not side.accepting)) for side in sides]:
        raise PluginError("RABIT does not confirm that it has read both automata in full")
    witnesses = [line.rstrip() for line in output if line.startswith("Counterexample")]
    if answers == ["Included."]:
        if witnesses or any(line.startswith("Not included") for line in output):
            raise PluginError("RABIT contradicts itself")
        return Verdict.exact()
    if not witnesses:
        return Verdict.unknown("RABIT denies the inclusion, but gives no counterexample")
    found, width = _WITNESS.fullmatch(witnesses[-1]), _width(problem)
    if not found or any(len(part) % width for part in found.groups("")):
        raise PluginError(f"RABIT's counterexample is no word{gist(witnesses[-1:])}")
    prefix, period = (
        [int(part[at : at + width]) for at in range(0, len(part), width)]
        for part in found.groups("")
    )
    return problem.refuted(prefix, period or None)


def _width(problem: Problem) -> int:
    return len(str(len(problem.letters) - 1))
