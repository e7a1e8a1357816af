"""Ultimately periodic words."""

from typing import NamedTuple, TypeGuard

Word = tuple[int, ...]


class Lasso(NamedTuple):
    """The decomposition (u, v) of the word u·v^ω. Letters are indices into an `Alphabet`."""

    prefix: Word
    period: Word

    def canonical(self) -> "Lasso":
        """The same word with the shortest period, then the shortest prefix."""
        prefix, period = self
        size = len(period)
        for length in range(1, size // 2 + 1):
            if size % length == 0 and period[length:] == period[:-length]:
                period, size = period[:length], length
                break
        if not size or not prefix or prefix[-1] != period[-1]:
            return Lasso(prefix, period)
        rolled, end = 1, len(prefix)
        while rolled < end and prefix[~rolled] == period[~(rolled % size)]:
            rolled += 1
        cut = size - rolled % size
        return Lasso(prefix[: end - rolled], period[cut:] + period[:cut])


def is_word(candidate: object, letters: int) -> TypeGuard[Lasso]:
    """Whether what a plugin gave is a lasso with a period, over so many letters."""
    return (
        isinstance(candidate, Lasso)
        and all(type(part) is tuple for part in candidate)
        and all(type(a) is int and 0 <= a < letters for part in candidate for a in part)
        and bool(candidate.period)
    )
