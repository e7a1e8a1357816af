"""Spot as an inclusion checker, in a child process: a call into it cannot be interrupted."""

import json
import sys
from pathlib import Path

from roll import NBA, Budget, OracleSetup, PluginError, Verdict
from roll_external.problem import Problem
from roll_external.process import Child
from roll_external.tool import Tool
from roll_spot import REMEDY, Options, package

_WORKER = Path(__file__).with_name("worker.py")


class Spot(Tool):
    _worker: Child | None = None

    def __init__(self) -> None:
        found = package()
        if found is None:
            raise PluginError(REMEDY)
        self._command = [sys.executable, "-P", str(_WORKER), str(found.parent)]
        self.about = str(found)

    def included(self, a: NBA, b: NBA, budget: Budget, /) -> Verdict:
        problem = Problem(a, b)
        with self._query(budget) as workspace:
            request = json.dumps([len(problem.letters), problem.left, problem.right])
            (workspace.folder / "problem.json").write_text(request, encoding="ascii")
            worker = self._worker = self._worker or workspace.start("Spot", self._command)
            worker.nudge()
            output = []
            for line in worker.lines(budget):
                if line.startswith("answer "):
                    word = json.loads(line.removeprefix("answer "))
                    return Verdict.exact() if word is None else problem.refuted(*word)
                output.append(line)
            raise worker.failure(output, budget)

    def close(self) -> None:
        self._worker = None
        super().close()


def create(setup: OracleSetup[Options]) -> Spot:
    return Spot()
