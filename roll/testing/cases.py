"""The languages and words that the suites use, and how they report a breach."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from random import Random
from typing import NoReturn

from roll.automata import NBA
from roll.base.alarm import enforced
from roll.base.budget import Stopped
from roll.base.errors import describe
from roll.words import Alphabet, Lasso


def _automaton(letters: str, edges: str, accepting: str, initial: str = "0") -> NBA:
    """`edges` spells each transition as source, letter and target: `0a1`."""
    triples = [(int(s), letters.index(letter), int(t)) for s, letter, t in map(list, edges.split())]
    size = 1 + max(max(s, t) for s, _, t in triples)
    return NBA(Alphabet(letters), size, map(int, initial), map(int, accepting), triples)


LANGUAGES = {
    "finitely many b": _automaton("ab", "0a0 0b0 0a1 1a1", "1"),
    "the empty language": _automaton("ab", "0a0 0b0", ""),
    "all words over one letter": _automaton("a", "0a1 1a0", "1"),
    "a^ω + b^ω": _automaton("ab", "0a0 1b1", "01", "01"),
    "a b after every a, and no cc": _automaton(
        "abc", "0a1 0b0 0c2 1a1 1b0 1c3 2a1 2b0 3a1 3b0", "02"
    ),
}


def random_automaton(rng: Random, alphabet: Alphabet) -> NBA:
    size = rng.randint(2, 4)
    triples = product(range(size), range(len(alphabet)), range(size))
    edges = [triple for triple in triples if rng.random() < 1.3 / size]
    return NBA(alphabet, size, [0], [rng.randrange(size)], edges)


def random_lasso(rng: Random, alphabet: Alphabet, longest: int) -> Lasso:
    letters = range(len(alphabet))
    prefix, period = (rng.choices(letters, k=rng.randint(least, longest)) for least in (0, 1))
    return Lasso(tuple(prefix), tuple(period))


def respelled(rng: Random, lasso: Lasso) -> Lasso:
    """A longer decomposition of the same word."""
    prefix, period = lasso
    cut = rng.randrange(len(period))
    return Lasso(
        prefix + period * rng.randint(0, 2) + period[:cut],
        (period[cut:] + period[:cut]) * rng.randint(1, 3),
    )


class _Breach(AssertionError):
    """A check of the suite failed, as opposed to an `assert` in the component."""


def breach(complaint: str) -> NoReturn:
    raise _Breach(complaint)


def expect(condition: object, complaint: str) -> None:
    """Unlike `assert`, this also holds under `python -O`."""
    if not condition:
        breach(complaint)


@contextmanager
def trial(title: str, seconds: float) -> Iterator[None]:
    """Turns whatever goes wrong within `seconds` into an `AssertionError` that names the case."""
    try:
        with enforced(seconds):
            yield
    except (_Breach, Stopped) as error:
        raise AssertionError(f"{title}: {error}") from None
    except Exception as error:
        raise AssertionError(f"{title}: {describe(error)}") from error
