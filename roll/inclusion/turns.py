"""Complete searches that take turns, so that the one best suited to an input decides it."""

from collections.abc import Generator

from roll.words import Lasso

Search = Generator[int, None, Lasso | None]
"""Returns a lasso or None. It yields its work in units of about a microsecond: counted, not
timed, so that the answer is the same on every run."""

_TURN = 50_000


def first_answer(*searches: Search) -> Lasso | None:
    while True:
        for search in searches:
            work = 0
            try:
                while work < _TURN:
                    work += next(search)
            except StopIteration as end:
                answer: Lasso | None = end.value
                return answer
