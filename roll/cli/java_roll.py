"""Our spelling of the Java ROLL's commands and flags, for scripts that were written against it."""

from collections.abc import Sequence
from itertools import takewhile

from roll.base.errors import ConfigError

_LEARNERS = ("periodic", "syntactic", "recurrent", "limit", "ldollar")
_SPELLINGS = {
    "translate": "learn --ltl FORMULA",
    **dict.fromkeys(("include2", "include3"), "include"),
    "sameq": "learn --oracle pac",
    **{f"-{name}": f"--learner {name}" for name in _LEARNERS},
    **{f"-{name}": f"--structure {name}" for name in ("tree", "table")},
    **{f"-{name}": f"--approximation {name}" for name in ("under", "over")},
    **{f"-{name}": f"--as {name}" for name in ("ldba", "dba")},
    **dict.fromkeys(("-congr", "-sim", "-fsim", "-bsim"), "--oracle native"),
    **dict.fromkeys(("-bs", "-lazyeq"), "nothing, as it is the default"),
    **dict.fromkeys(("-dfa", "-lstar"), "roll.learn_dfa in Python"),
    **dict.fromkeys(("-ncsb", "-congro", "-par", "-rev", "-rdfa", "-p"), "no counterpart"),
    "-nlstar": "roll.learn_nfa in Python",
    "-spot": "--oracle spot",
    "-fin": "--ltlf FORMULA",
    "-out": "-o",
    "-dot": "--to dot",
    "-v": "-q for less, --trace FILE.html for more",
}


def refuse_java_spelling(words: Sequence[str]) -> None:
    """Called before parsing, which would take `-out` for `-o ut` and `-over` for `-o ver`."""
    flags = (word for word in takewhile("--".__ne__, words[1:]) if word.startswith("-"))
    command = (word for word in words[:1] if not word.startswith("-"))
    if found := [word for word in dict.fromkeys([*command, *flags]) if word in _SPELLINGS]:
        width = max(map(len, found))
        rows = "".join(f"\n  {word:<{width}}  {_SPELLINGS[word]}" for word in found)
        raise ConfigError(f"this is the spelling of the Java ROLL; ours is on the right{rows}")
