"""Shrinks a witness by trying smaller lassos on the system, as delta debugging does [ZH02].

Every candidate is tested, so any order of trying them is sound. This one goes from coarse to fine.
A fault behind a counter needs many inputs, and deleting them one by one would take a test for
each. So the prefix is also replaced by a short block of it that is repeated, and the count is found
by bisection.
"""

from collections import Counter
from collections.abc import Callable, Iterator

from roll.systems.reports.folding import folded
from roll.systems.searches.trials import Violation
from roll.words import Lasso, Word

_LONG_PREFIX = 24
"""From so many inputs on, a prefix probably fills a counter."""
_LONGEST_BLOCK = 8
"""The inputs that it takes to move a counter by one, such as acquire, cancel and release."""
_BLOCKS_TRIED = 60
"""The commonest blocks of a long prefix. Each takes a run of the prefix's length."""
_GROWTH_DIVISOR = 4
"""Each end of the prefix that is tried is longer than the last by its length divided by this.
Faster growth takes fewer runs, and leaves more inputs to delete afterwards."""


class _OutOfTries(Exception):
    pass


def shrunk(
    violation: Violation,
    attempt: Callable[[Lasso], Violation | None],
    go_on: Callable[[], bool],
) -> Violation:
    """The smallest violation that is found while `go_on`. `attempt` tests a lasso."""
    shrinker = _Shrinker(violation, attempt, go_on)
    try:
        while shrinker.round():
            pass
    except _OutOfTries:
        pass
    return shrinker.best


class _Shrinker:
    def __init__(
        self,
        violation: Violation,
        attempt: Callable[[Lasso], Violation | None],
        go_on: Callable[[], bool],
    ) -> None:
        self.best, self._attempt, self._go_on = violation, attempt, go_on
        self._tried = {violation.lasso}

    def round(self) -> bool:
        """Whether it made the witness smaller."""
        before = self.best
        self._keep_the_end()
        self._thin_period()
        self._delete_inputs()
        if len(self._prefix) >= _LONG_PREFIX:
            self._repeat_one_block()
        self._shrink_repeats()
        self._delete_blocks()
        for lasso in _other_entries(self.best.lasso):
            self._try(lasso)
        return self.best is not before

    @property
    def _prefix(self) -> Word:
        return self.best.lasso.prefix

    def _try(self, lasso: Lasso) -> bool:
        if lasso in self._tried:
            return False
        if not self._go_on():
            raise _OutOfTries
        self._tried.add(lasso)
        found = self._attempt(lasso)
        if found is None or _rank(found) >= _rank(self.best):
            return False
        self.best = found
        return True

    def _try_prefix(self, prefix: Word) -> bool:
        return self._try(Lasso(prefix, self.best.lasso.period))

    def _thin_period(self) -> None:
        """Pairs go first, since one input of a pair, such as put and get, may need the other."""
        for size in (2, 1):
            for start in reversed(range(len(self.best.lasso.period))):
                period = self.best.lasso.period
                if rest := period[:start] + period[start + size :]:
                    self._try(Lasso(self._prefix, rest))

    def _keep_the_end(self) -> None:
        """A long random run often owes its fault to its last steps, and these are cheap to try."""
        length = _LONGEST_BLOCK
        while length < len(self._prefix) // 2 and not self._try_prefix(self._prefix[-length:]):
            length += length // _GROWTH_DIVISOR

    def _delete_inputs(self) -> None:
        """All occurrences of one input at once."""
        for letter in sorted(set(self._prefix)):
            self._try_prefix(tuple(other for other in self._prefix if other != letter))

    def _delete_blocks(self) -> None:
        """Long blocks are halved and tried side by side, and short ones at every position."""
        size = len(self._prefix)
        while size:
            start = 0
            while start < len(self._prefix):
                if not self._try_prefix(self._prefix[:start] + self._prefix[start + size :]):
                    start += size if size > _LONGEST_BLOCK // 2 else 1
            size = size // 2 if size > _LONGEST_BLOCK // 2 else size - 1

    def _repeat_one_block(self) -> None:
        """Blocks are taken from the prefix, and from it with each streak of one input as one."""
        prefix = self._prefix
        if max(len(block) * count for block, count in folded(prefix)) > len(prefix) // 2:
            return
        varied = tuple(a for at, a in enumerate(prefix) if prefix[at - 1 : at] != (a,))
        coverage: Counter[Word] = Counter()
        for word in (prefix, varied):
            for size in range(1, _LONGEST_BLOCK + 1):
                blocks = (word[at : at + size] for at in range(len(word) - size + 1))
                coverage.update(min(b[i:] + b[:i] for i in range(size)) for b in blocks)
        simple = (block for block, _ in coverage.most_common() if _is_primitive(block))
        for _, block in zip(range(_BLOCKS_TRIED), simple, strict=False):
            if self._try_prefix(block * ((len(prefix) - 1) // len(block))):
                return

    def _shrink_repeats(self) -> None:
        """For each repeated block: the least count, and no input that all its repeats can spare."""
        for at in reversed(range(len(folded(self._prefix)))):
            parts = folded(self._prefix)
            if at >= len(parts) or parts[at][1] == 1:
                continue
            block, high = parts[at]
            head, tail = (_unfolded(side) for side in (parts[:at], parts[at + 1 :]))
            for gap in reversed(range(len(block))):
                thinner = block[:gap] + block[gap + 1 :]
                if self._try_prefix(head + thinner * high + tail):
                    block = thinner
            low = 0
            while low < high:
                middle = (low + high) // 2
                if self._try_prefix(head + block * middle + tail):
                    high = middle
                else:
                    low = middle + 1


def _rank(violation: Violation) -> tuple[int, int]:
    return violation.size, len(violation.lasso.period)


def _other_entries(lasso: Lasso) -> Iterator[Lasso]:
    """Lassos with a shorter prefix that enter the loop elsewhere, or repeat the prefix's end."""
    prefix, period = lasso
    for gap in range(max(len(prefix) - _LONGEST_BLOCK, 0), len(prefix)):
        for cut in range(1, len(period)):
            yield Lasso(prefix[:gap] + prefix[gap + 1 :], period[cut:] + period[:cut])
    for size in range(1, min(len(prefix), len(period)) + 1):
        yield Lasso(prefix[:-size], prefix[-size:])


def _is_primitive(block: Word) -> bool:
    return Lasso((), block).canonical().period == block


def _unfolded(parts: list[tuple[Word, int]]) -> Word:
    return tuple(letter for block, count in parts for letter in block * count)
