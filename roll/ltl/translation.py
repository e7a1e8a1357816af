"""The translation of a formula into a Büchi automaton, by a tableau of `moves`.

A plain tableau is exponential in the recurrences `G F a` and the persistences `F G a` of a formula.
But no finite prefix matters to these, so a state just collects them, until the obligations that
pass have passed. Then one guess says from where on all its persistences hold. After that it serves
its recurrences in rounds: it waits for one `F a` at a time, and a run must complete infinitely many
rounds. So `G F(a <-> X[n] a)` takes 2n + 1 states, and n recurrences take the sum of their sizes.
"""

from collections.abc import Iterator
from functools import cache
from typing import Generic, NamedTuple

from roll.automata import NBA
from roll.automata.acceptance import degeneralise
from roll.base.bitset import lowest, mask_of, members
from roll.base.work import Effort
from roll.ltl.moves import Expansion
from roll.ltl.normal import Letters, NormalForm, Subformulas


def translate(form: NormalForm, *, positive: bool = True) -> NBA:
    """An automaton for the formula, or for its negation."""
    tableau = Tableau(form, form.roots[positive], Effort())
    return degeneralise(form.alphabet, tableau.edges(), [0], tableau.sets)


class _Turn(NamedTuple):
    """A place in a round: the node of the recurrence that is served, and what it still awaits."""

    recurrence: int = -1
    awaited: int = 0


_NEW_ROUND = _Turn()
_ROUND = 1
"""The acceptance set of the completed rounds, as a mask. It takes the place of the node `false`."""


class _State(NamedTuple):
    obligations: int
    begun: int = 0
    """The persistences `F a` whose a is already an obligation, and so holds for good."""
    turn: _Turn = _NEW_ROUND


class Tableau(Generic[Letters]):
    """A generalised Büchi automaton for `root`, with so many acceptance `sets` of edges."""

    def __init__(self, form: Subformulas[Letters], root: int, effort: Effort) -> None:
        self._form: Subformulas[Letters] = form
        self._expansion: Expansion[Letters] = Expansion(form, root, effort)
        self._root: int = root
        self._effort: Effort = effort
        needed: list[int] = form.below(root)
        lasting = form.below(*(node for node in needed if form.nodes[node].operator in ("R", "W")))
        self._passing: int = ~mask_of(lasting) & ~self._expansion.persistences
        """The nodes that nothing renews, so that an accepting run is soon rid of them."""
        self._sets = [0, *(node for node in needed if form.nodes[node].operator in ("U", "M"))]
        self.sets = len(self._sets)

    def edges(self) -> list[list[tuple[Letters, int, int]]]:
        """For each state, of which 0 is initial: the letters, target and sets of each edge."""
        rows: list[dict[tuple[_State, int], Letters]] = []
        by_moves: dict[frozenset[tuple[tuple[_State, int], Letters]], int] = {}
        nothing = self._form.letters[self._form.false]

        @cache
        def number(state: _State) -> int:
            row: dict[tuple[_State, int], Letters] = {}
            for letters, successor, late in self._moves(state):
                if letters != nothing:
                    row[successor, late] = row.get((successor, late), nothing) | letters
            found = by_moves.setdefault(frozenset(row.items()), len(rows))
            if found == len(rows):
                rows.append(row)
            return found

        @cache
        def marks(late: int) -> int:
            return mask_of(index for index, node in enumerate(self._sets) if not late >> node & 1)

        number(_State(self._expansion.parts[self._root]))
        return [
            [(letters, number(state), marks(late)) for (state, late), letters in row.items()]
            for row in rows
        ]

    def _moves(self, state: _State) -> Iterator[tuple[Letters, _State, int]]:
        """The letters of each move, its successor, and the nodes that it puts off."""
        expansion, (obligations, begun, turn) = self._expansion, state
        waiting = obligations & expansion.persistences
        choices = [(obligations, begun)]
        if waiting and not obligations & self._passing:
            now = obligations ^ waiting
            for node in members(waiting):
                now |= expansion.parts[self._form.nodes[node].right]
            choices.append((now, begun | waiting))
        turns = [(self._form.letters[self._form.true], _NEW_ROUND, _ROUND)]
        if not waiting and not obligations & self._passing:
            turns = list(self._turns(obligations & expansion.recurrences, turn))
        for now, begun in choices:
            for (following, late), letters in expansion.moves(now).items():
                self._effort.spend(len(turns))
                for others, turn, is_open in turns:
                    yield letters & others, _State(following & ~begun, begun, turn), late | is_open

    def _turns(self, recurrences: int, turn: _Turn) -> Iterator[tuple[Letters, _Turn, int]]:
        """The letters that lead to each next turn, and `_ROUND` unless they complete the round."""
        form, expansion, (served, awaited) = self._form, self._expansion, turn
        letters, nothing = form.letters[form.true], form.letters[form.false]
        while letters != nothing:
            moves = expansion.moves(awaited)
            for (rest, _), others in moves.items():
                if rest:
                    yield letters & others, _Turn(served, rest), _ROUND
            letters &= moves.get((0, 0), nothing)
            if not (later := recurrences >> served + 1 << served + 1):
                yield letters, _NEW_ROUND, 0
                return
            served = lowest(later)
            awaited = expansion.parts[form.nodes[served].right]
