"""The cache before a teacher: all decompositions of one word cost one query."""

from collections.abc import Callable, Hashable, Iterable, Sequence

from roll.budget import Stopped, checkpoint
from roll.contracts import Teacher
from roll.errors import TeacherError, describe
from roll.result import Stats
from roll.words import Lasso

_CHUNK = 1024


class Cache:
    """A `Membership` that asks `teacher` for canonical lassos, at most `most_queries` of them."""

    def __init__(
        self, teacher: Teacher, name: str, stats: Stats, most_queries: int | None = None
    ) -> None:
        self._teacher, self._name, self._stats = teacher, name, stats
        self._most_queries = most_queries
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
        limit = self._most_queries
        if limit is not None and self._stats.membership_queries + len(lassos) > limit:
            raise Stopped(f"the budget of {limit} membership queries is spent")
        try:
            answers = list(self._teacher.member(lassos))
        except TeacherError:
            raise
        except Exception as error:
            raise TeacherError(f'the teacher "{self._name}" failed: {describe(error)}') from error
        self._stats.membership_queries += len(lassos)
        if len(answers) != len(lassos) or not set(map(type, answers)) <= {bool}:
            raise TeacherError(f'the teacher "{self._name}" {self._complaint(lassos, answers)}')
        self._answers.update(zip(missing, answers, strict=True))

    def _complaint(self, lassos: Sequence[Lasso], answers: Sequence[object]) -> str:
        if len(answers) != len(lassos):
            return f"gave {len(answers)} answers to {len(lassos)} queries"
        lasso, answer = next(p for p in zip(lassos, answers, strict=True) if type(p[1]) is not bool)
        return f"answered {answer!r}, not True or False, to {self._teacher.alphabet.format(lasso)}"
