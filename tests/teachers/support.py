"""Small languages, and runs that test little so as to end soon."""

import roll
from roll.inclusion.checker import counterexample

LIGHT = {"oracle.explore.tests": 60, "oracle.explore.tests_per_transition": 4}
LIGHT |= {"oracle.pac.epsilon": 0.2}
LIGHT_FLAGS = [word for key, value in LIGHT.items() for word in ("--set", f"{key}={value}")]

AB = roll.Alphabet("ab")
FINITELY_MANY_B = roll.NBA(AB, 2, [0], [1], [(0, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1)])


def finitely_many_b(prefix, period):
    return "b" not in period


def balanced(prefix, period):
    """Not ω-regular."""
    return period.count("a") == period.count("b")


def learn(target=None, settings=(), **options):
    if target is not None and not hasattr(target, "member"):
        options.setdefault("alphabet", "ab")
    return roll.learn(target, settings={**LIGHT, **dict(settings)}, **options)


def same_language(a, b):
    return counterexample(a, b) is None and counterexample(b, a) is None


class Recorder:
    """A function that lists its queries, and fails once it has answered `most`."""

    identity = "recorded"

    def __init__(self, function=finitely_many_b, most=None):
        self.function, self.most, self.asked = function, most, []

    def __call__(self, prefix, period):
        if len(self.asked) == self.most:
            raise OSError("the line is down")
        self.asked.append((prefix, period))
        return self.function(prefix, period)
