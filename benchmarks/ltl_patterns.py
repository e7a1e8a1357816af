"""Learn the formulas of Spot's DAC, EH, SB, HKRSS and P sets, and have Spot judge each result.

python benchmarks/ltl_patterns.py
"""

from collections import Counter

import spot
import spot.gen
from pebble import concurrent

import roll

SECONDS = 20


@concurrent.process(timeout=SECONDS)
def equivalent(hoa, formula):
    return spot.are_equivalent(spot.automaton(hoa), spot.formula(formula))


def main():
    verdicts, seconds = Counter(), []
    for name in ("DAC", "EH", "SB", "HKRSS", "P"):
        for formula in map(str, spot.gen.ltl_patterns(getattr(spot.gen, f"LTL_{name}_PATTERNS"))):
            result = roll.learn(ltl=formula, oracle="native", timeout=SECONDS)
            verdict = "unsolved"
            if result.status == "exact":
                seconds.append(result.stats.seconds)
                run = equivalent(result.automaton.dumps("hoa"), formula)
                verdict = (
                    "undecided" if run.exception() else "confirmed" if run.result() else "refuted"
                )
            verdicts[verdict] += 1
            if verdict != "confirmed":
                print(verdict, formula)
    print(f"{len(seconds)} of {verdicts.total()} learned in {sum(seconds):.1f} s, ", end="")
    print(f"the slowest in {max(seconds):.1f} s; Spot: {dict(verdicts)}")


if __name__ == "__main__":
    main()
