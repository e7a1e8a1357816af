"""Edges with Boolean labels, on their way in from HOA, never claims and GFF, and out again."""

from collections.abc import Iterable, Sequence

from roll.automata import NBA
from roll.automata.nba import Edges, of_edges
from roll.bitset import members
from roll.limits import Limits
from roll.words import Alphabet, labels, naming
from roll.words.cover import cover
from roll.words.expression import Misread
from roll.words.labels import Cube, Label

Row = dict[tuple[int, int], Label]
"""The edges out of a state, by target and acceptance sets."""
Marked = list[list[tuple[int, int, int]]]


def add_edge(row: Row, target: int, label: Label, marks: int = 0) -> None:
    """Parallel edges are joined, so that a label spelled out as minterms makes one class."""
    known = row.get((target, marks))
    row[target, marks] = label if known is None else known | label


def classify(
    propositions: Sequence[str], rows: Sequence[Row], limits: Limits
) -> tuple[Alphabet, Marked]:
    """The classes that `rows` tell apart, and the edges as (letters, target, marks)."""
    distinct = list(dict.fromkeys(label for row in rows for label in row.values()))
    try:
        classes, masks = labels.split(distinct, limits.letters)
    except OverflowError:
        raise Misread(limits._refusal("letters", "classes of valuations")) from None
    mask = dict(zip(distinct, masks, strict=True))
    edges = [
        [(letters, *end) for end, label in row.items() if (letters := mask[label])] for row in rows
    ]
    return Alphabet._of_classes(propositions, classes), edges


def unmarked(
    alphabet: Alphabet, edges: Marked, initial: Iterable[int], accepting: Iterable[int]
) -> NBA:
    """The automaton of `edges`, state for state, whatever their marks."""
    rows: list[Edges] = [{} for _ in edges]
    for row, outgoing in zip(rows, edges, strict=True):
        for letters, target, _ in outgoing:
            row[target] = row[target] | letters if target in row else letters
    return of_edges(alphabet, rows, initial, accepting)


def masks_of(automaton: NBA) -> list[int]:
    """The distinct masks of letters on the edges."""
    return list(dict.fromkeys(mask for row in automaton._edges for mask in row.values()))


def cubes_of(alphabet: Alphabet, letters: int) -> list[Cube]:
    """A mask of letters as a sum of products over `naming.propositions_of(alphabet)`."""
    formulas = naming.as_formulas(alphabet)
    if formulas is not None:
        return cover(formulas._label(letters))
    return [tuple((i, i == letter) for i in range(len(alphabet))) for letter in members(letters)]
