"""Writes a long sequence as blocks that are repeated."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

_LONGEST_BLOCK = 16
_SHORTEST_FOLD = 8
"""A shorter stretch is easier to read as it is."""


def folded(items: Sequence[T]) -> list[tuple[tuple[T, ...], int]]:
    """Blocks with their counts, chosen greedily. What does not repeat has the count 1."""
    parts: list[tuple[tuple[T, ...], int]] = []
    word = tuple(items)
    plain = at = 0
    while at < len(word):
        blocks = (word[at : at + size] for size in range(1, _LONGEST_BLOCK + 1))
        block, count = max(
            ((block, _repeats(word, at, block)) for block in blocks),
            key=lambda part: len(part[0]) * (part[1] - 1),
        )
        if count == 1 or len(block) * count < _SHORTEST_FOLD:
            at += 1
            continue
        parts += [(word[plain:at], 1)] * (plain < at) + [(block, count)]
        plain = at = at + len(block) * count
    return parts + [(word[plain:], 1)] * (plain < at)


def _repeats(word: tuple[T, ...], start: int, block: tuple[T, ...]) -> int:
    count, size = 1, len(block)
    while word[start + count * size : start + (count + 1) * size] == block:
        count += 1
    return count
