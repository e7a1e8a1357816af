"""Automata whose labels are formulas, and the length of their description.

Many automata agree with a sample. The inferrers prefer the one that is shortest to write down, on
the principle of minimum description length. The weights were chosen on the samples of ATLAS.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from roll.automata import NBA
from roll.automata.nba import of_edges, trim
from roll.automata.sample import Sample
from roll.base.bitset import mask_of, members
from roll.base.budget import checkpoint
from roll.words import Alphabet, labels
from roll.words.letters import of_classes

MOVE = 2
"""What an edge to another state weighs beyond a loop, as an X lengthens a formula."""
_STATE, _STATE_OVER_NAMES = 8, 10**6
"""What a state weighs. A lighter one is added for little, a heavier one breeds long labels."""


def state_weight(sample: Sample) -> int:
    """What a state adds to the length, counted in literals.

    Over named letters, fewer states always win. Over many propositions one state can learn the
    examples by heart, so a further state is worth it if it saves a long label.
    """
    return _STATE_OVER_NAMES if sample.named else _STATE


class Cube(NamedTuple):
    """A conjunction: the masks of the names that must be true, and of those that must be false."""

    true: int = 0
    false: int = 0


Label = tuple[Cube, ...]
"""A disjunction."""


class SymbolicNBA(NamedTuple):
    """`rows` has for each state its successors, with the label of each edge."""

    rows: Sequence[dict[int, Label]]
    initial: Sequence[int]
    accepting: Sequence[int]

    def length(self, sample: Sample) -> int:
        """Its states, initial states, edges and literals, and the names that it mentions."""
        length, names = state_weight(sample) * len(self.rows) + len(self.initial), 0
        for p, row in enumerate(self.rows):
            for q, label in row.items():
                length += 1 + MOVE * (p != q)
                for true, false in label:
                    length += true.bit_count() + false.bit_count()
                    names |= true | false
        return length + names.bit_count()

    def automaton(self, sample: Sample) -> NBA:
        distinct = list(dict.fromkeys(label for row in self.rows for label in row.values()))
        if sample.given is None:
            classes, masks = labels.split([_as_bdd(label) for label in distinct])
            alphabet = of_classes(Alphabet, sample.names, classes)
        else:
            alphabet, masks = sample.given, _letters(distinct, sample.valuations)
        mask = dict(zip(distinct, masks, strict=True))
        edges = [{q: mask[label] for q, label in row.items() if mask[label]} for row in self.rows]
        return trim(of_edges(alphabet, edges, self.initial, self.accepting))


class Shortest:
    """The shortest `automaton` that the searches have found for a sample, and its `length`."""

    def __init__(self, automaton: SymbolicNBA, length: int) -> None:
        self.automaton, self.length = automaton, length

    def offer(self, automaton: SymbolicNBA, length: int) -> bool:
        """Keep `automaton` if it is shorter, and say whether it is."""
        if shorter := length < self.length:
            self.automaton, self.length = automaton, length
        return shorter

    def improvements(self, search: Iterable[object]) -> Iterator[SymbolicNBA]:
        """The automaton of now, and each new one that is there when `search` pauses or ends."""
        yield (last := self.automaton)
        for _ in chain(search, [None]):
            if self.automaton is not last:
                yield (last := self.automaton)


def _as_bdd(label: Label) -> labels.Label:
    checkpoint()
    return labels.disjunction(
        labels.conjunction(
            [*((x, True) for x in members(true)), *((x, False) for x in members(false))]
        )
        for true, false in label
    )


def _letters(distinct: Sequence[Label], valuations: Sequence[int]) -> list[int]:
    """For each label, the mask of the letters that satisfy it."""

    @cache
    def having(name: int) -> int:
        return mask_of(letter for letter, true in enumerate(valuations) if true >> name & 1)

    masks = []
    for label in distinct:
        checkpoint()
        union = 0
        for true, false in label:
            letters = (1 << len(valuations)) - 1
            for name in members(true):
                letters &= having(name)
            for name in members(false):
                letters &= ~having(name)
            union |= letters
        masks.append(union)
    return masks
