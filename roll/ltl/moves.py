"""The moves of a tableau: the ways to satisfy obligations by a letter now and obligations next.

Obligations are subformulas that must all hold from here on. Each subformula is expanded once, as in
`a U b = b | a & X(a U b)`. A move that puts off a `U` or `M` misses that subformula's acceptance
set, so no accepting run puts it off for ever. The idea is that of [Cou99]. Recurrences and
persistences, `G F a` and `F G a`, are only handed on; `translation` sees to them.

Two things keep the moves few, and neither changes the language of obligations. A move loses the
letters on which another asks for less. And an obligation is dropped if another implies it: of all
the deadlines of `G(a -> F[0..n] b)` only the nearest remains, which gives n + 1 states and not 2ⁿ.
"""

from collections.abc import Collection, Iterable
from functools import cache, reduce
from operator import or_
from typing import Generic

from roll.base.bitset import mask_of, members
from roll.base.work import Effort
from roll.ltl.normal import UNIVERSAL, Letters, Subformulas

Moves = dict[tuple[int, int], Letters]
"""(What must hold next, the eventualities put off) → the letters. Both are masks of nodes."""

_COMPARISONS_A_UNIT = 200
"""So many pairs of masks are compared in the time of one operation on BDDs."""


class Expansion(Generic[Letters]):
    """The moves of the subformulas of `root`. `effort` pays a unit for an operation on letters."""

    def __init__(self, form: Subformulas[Letters], root: int, effort: Effort) -> None:
        self._form: Subformulas[Letters] = form
        self._effort = effort
        self._nothing: Letters = form.letters[form.false]
        self._moves: dict[int, Moves[Letters]] = {}
        self._together: dict[int, Moves[Letters]] = {0: {(0, 0): form.letters[form.true]}}
        needed = form.below(root)
        self.recurrences = mask_of(filter(form.is_recurrence, needed))
        self.persistences = mask_of(filter(form.is_persistence, needed))
        self.parts: dict[int, int] = {}
        """Each node as a mask of conjuncts."""
        self._universal = mask_of(node for node in needed if form.kinds[node] & UNIVERSAL)
        self._stronger: dict[int, int] = {}
        """For each node, subformulas of it that imply it."""
        self._covered = dict.fromkeys(needed, 0) | _weaker_bounds(form, set(needed))
        """For each node, the nodes that its own moves already take care of."""
        self._essential = cache(self._without_implied)
        for node in needed:
            self._relate(node)
            self._moves[node] = self._expanded(node)

    def moves(self, obligations: int) -> Moves[Letters]:
        """The moves that satisfy all `obligations`. States share those of their first ones."""
        first = 0
        for node in members(obligations):
            before, first = first, first | 1 << node
            if first not in self._together:
                self._together[first] = self._both(self._together[before], self._moves[node])
        return self._together[obligations]

    def _relate(self, node: int) -> None:
        operator, left, right = self._form.nodes[node]
        self.parts[node] = 0 if node == self._form.true else 1 << node
        a, b = (self._stronger.get(operand, 0) | 1 << operand for operand in (left, right))
        if operator == "&":
            self.parts[node] = self.parts[left] | self.parts[right]
            self._covered[node] |= self._covered[left] | self._covered[right]
        elif operator in ("R", "M"):
            self._covered[node] |= self.parts[right] | self._covered[right]
        self._covered[node] &= ~(self.recurrences | self.persistences)
        self._stronger[node] = {
            "|": a | b,
            "&": a & b,
            "X": a & self._universal,
            "U": b,
            "W": b | a & self._universal,
            "R": b & (a | self._universal),
        }.get(operator, 0)

    def _expanded(self, node: int) -> Moves[Letters]:
        form = self._form
        operator, left, right = form.nodes[node]
        everything = form.letters[form.true]
        if operator == "letters":
            return {} if node == form.false else {(0, 0): form.letters[node]}
        if operator == "X":
            return {(self.parts[left], 0): everything}
        if (self.recurrences | self.persistences) >> node & 1:
            return {(1 << node, 0): everything}
        a, b = self._moves[left], self._moves[right]
        again = {(1 << node, (operator in ("U", "M")) << node): everything}
        if operator in ("&", "|"):
            return self._both(a, b) if operator == "&" else self._either(a, b)
        if operator in ("U", "W"):
            return self._either(b, self._both(a, again))
        return self._both(b, self._either(a, again))

    def _both(self, a: Moves[Letters], b: Moves[Letters]) -> Moves[Letters]:
        moves: Moves[Letters] = {}
        nothing, is_independent = self._nothing, not _support(a) & _support(b)
        for (obligations, late), letters in a.items():
            self._effort.spend(len(b))
            for (more, later), others in b.items():
                if (common := letters & others) != nothing:
                    essential = self._essential(obligations | more)
                    is_independent &= essential == obligations | more
                    moves[essential, late | later] = (
                        moves.get((essential, late | later), nothing) | common
                    )
        # Then a move asks for less than another only if its two halves do.
        return moves if is_independent else self._undominated(moves)

    def _either(self, a: Moves[Letters], b: Moves[Letters]) -> Moves[Letters]:
        nothing = self._nothing
        return self._undominated({key: a.get(key, nothing) | b.get(key, nothing) for key in a | b})

    def _without_implied(self, obligations: int) -> int:
        """The `obligations` that no other implies.

        One that is dropped for a subformula holds by induction on the formula, and one that is
        covered is still expanded. So none is put off for ever.
        """
        kept = [node for node in members(obligations) if not self._stronger[node] & obligations]
        return mask_of(kept) & ~reduce(or_, map(self._covered.__getitem__, kept), 0)

    def _undominated(self, moves: Moves[Letters]) -> Moves[Letters]:
        """A move keeps a letter unless another has it with fewer obligations and delays."""
        kept: Moves[Letters] = {}
        for key in sorted(moves, key=lambda key: key[0].bit_count() + key[1].bit_count()):
            letters, unasked, timely = moves[key], ~key[0], ~key[1]
            better = [other for other in kept if not other[0] & unasked and not other[1] & timely]
            self._effort.spend(len(better) + len(kept) / _COMPARISONS_A_UNIT)
            for other in better:
                letters &= ~kept[other]
            if letters != self._nothing:
                kept[key] = letters
        return kept


def _support(moves: Iterable[tuple[int, int]]) -> int:
    return reduce(or_, (obligations | late for obligations, late in moves), 0)


def _weaker_bounds(form: Subformulas[Letters], needed: Collection[int]) -> dict[int, int]:
    """For each bounded obligation the mask of those that it implies.

    `F[0..k] a` is `a | X F[0..k-1] a`, and implies the same with a larger bound. `G[0..k] a` is
    `a & X G[0..k-1] a`. A conjunction is split into its parts, so its obligation is the second
    part, which implies the same with a smaller bound.
    """
    nodes = form.nodes
    chains: dict[tuple[str, int], list[int]] = {}
    """For | or & and an operand, the subformulas with the bounds 0, 1, 2, …"""
    for node in sorted(needed):
        operator, left, right = nodes[node]
        for operand, later in ((left, right), (right, left)) if operator in ("|", "&") else ():
            if nodes[later].operator == "X":
                chain = chains.setdefault((operator, operand), [operand])
                if nodes[later].left == chain[-1]:
                    chain.append(node)
    following = {nodes[node].left: node for node in needed if nodes[node].operator == "X"}
    strongest_first = [
        chain if operator == "|" else [following[node] for node in reversed(chain[:-1])]
        for (operator, _), chain in chains.items()
    ]
    implied: dict[int, int] = {}
    for chain in strongest_first:
        weaker = 0
        for node in reversed(chain):
            implied[node] = implied.get(node, 0) | weaker
            weaker |= 1 << node
    return implied
