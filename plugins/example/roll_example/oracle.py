"""An oracle that needs membership queries alone."""

from itertools import product

from roll import Lasso, OracleSetup, Query, Verdict
from roll_example import BoundedOptions


class Bounded:
    def __init__(self, setup: OracleSetup[BoundedOptions]) -> None:
        self._setup = setup

    def check(self, query: Query) -> Verdict:
        letters, longest = range(len(self._setup.alphabet)), self._setup.options.length
        for length in range(1, longest + 1):
            for word in product(letters, repeat=length):
                query.budget.check()
                lassos = [Lasso(word[:cut], word[cut:]) for cut in range(length)]
                for lasso, member in zip(lassos, self._setup.member.batch(lassos), strict=True):
                    if (lasso in query.hypothesis) != member:
                        return Verdict.refuted(lasso)
        return Verdict.probable(f"agrees on all lassos of up to {longest} letters")
