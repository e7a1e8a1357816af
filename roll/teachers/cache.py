"""The cache before a teacher: all decompositions of one word cost one query."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from roll.budget import checkpoint
from roll.contracts import Teacher
from roll.result import Stats
from roll.teachers.meter import Meter
from roll.words import Lasso

if TYPE_CHECKING:
    from roll.teachers.journal import Journal
    from roll.teachers.spot_checks import SpotChecks

_CHUNK = 1024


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
        spot_checks: "SpotChecks | None" = None,
    ) -> None:
        self._meter = Meter(teacher, name, stats, most_queries, journal)
        self._stats, self._spot_checks = stats, spot_checks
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

    def _ask(self, missing: dict[Hashable, Lasso]) -> None:
        lassos = list(missing.values())
        if self._spot_checks is None:
            answers = self._meter.ask(lassos)
        else:
            answers = self._spot_checks.ask(self._meter, lassos)
        self._answers.update(zip(missing, answers, strict=True))
