"""The cache before a teacher: all decompositions of one word cost one query."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from roll.base.budget import checkpoint
from roll.contracts.protocols import Teacher
from roll.contracts.result import Stats
from roll.queries.meter import Meter
from roll.words import Lasso

if TYPE_CHECKING:
    from roll.queries.consistency import Consistency
    from roll.queries.journal import Journal

_CHUNK = 1024
"""Words in one call of the teacher: enough for its workers, and little to lose in a stop."""


class Cache:
    """A `Membership` that asks `teacher` for canonical lassos, at most `most_queries` of them."""

    def __init__(
        self,
        teacher: Teacher,
        name: str,
        stats: Stats,
        most_queries: int | None = None,
        *,
        journal: "Journal | None" = None,
        consistency: "Consistency | None" = None,
    ) -> None:
        self._meter = Meter(teacher, name, stats, most_queries, journal)
        self._stats, self._consistency = stats, consistency
        self._answers: dict[Hashable, bool] = {None: False}
        self._pack: Callable[[Sequence[int]], Hashable] = (
            bytes if len(teacher.alphabet) <= 256 else tuple
        )

    def __call__(self, lasso: Lasso) -> bool:
        return self.batch([lasso])[0]

    def batch(self, lassos: Iterable[Lasso]) -> list[bool]:
        checkpoint()
        answers, pack = self._answers, self._pack
        keys: list[Hashable] = []
        missing: dict[Hashable, Lasso] = {}
        for lasso in lassos:
            key = None
            if lasso.period:
                lasso = lasso.canonical()
                key = pack(lasso.prefix), pack(lasso.period)
                if key not in answers:
                    missing[key] = lasso
                    if len(missing) == _CHUNK:
                        self._ask(missing)
                        missing = {}
            keys.append(key)
        self._stats.membership_calls += len(keys)
        if missing:
            self._ask(missing)
        return [answers[key] for key in keys]

    def answers(self) -> set[bool]:
        """Which of its two answers the teacher has given."""
        return {answer for key, answer in self._answers.items() if key is not None}

    def _ask(self, missing: dict[Hashable, Lasso]) -> None:
        lassos = list(missing.values())
        if self._consistency is None:
            answers = self._meter.ask(lassos)
        else:
            answers = self._consistency.ask(self._meter, lassos)
        self._answers.update(zip(missing, answers, strict=True))
