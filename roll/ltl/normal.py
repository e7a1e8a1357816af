"""A formula and its negation in negation normal form, simplified by laws of LTL.

Negations are pushed down to the Boolean parts by the dualities of & and |, U and R, W and M. Both
polarities of each subformula are built together and shared, which keeps nested `<->` linear.
A Boolean part is a set of letters: a mask, or a BDD where the letters are too many to list.

Each disjunct is a guess that the automaton must make, so the laws join disjuncts, as in
`F a | F b = F(a | b)`. They split conjuncts, as in `G(a & F b) = G a & G F b`.
"""

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

from roll.base.budget import checkpoint
from roll.ltl.syntax import Formula, Node
from roll.words import Alphabet
from roll.words.labels import Label

Letters = TypeVar("Letters", int, Label)

EVENTUAL, UNIVERSAL, GUARANTEE = 1, 2, 4
"""Kinds of subformula. An eventual `a` equals `F a`, and a universal one `G a`. A guarantee
has no R or W, so if it holds, a finite prefix shows that."""
_LIMIT = EVENTUAL | UNIVERSAL
"""No finite prefix matters to such a subformula."""

_UNARY = ("!", "X", "X[!]", "F", "G")
_DUAL = {"&": "|", "|": "&", "U": "R", "R": "U", "W": "M", "M": "W"}
_DEEPEST = 64
"""Laws apply to what other laws give, down to this depth, which Python's stack can hold."""


def operands_of(node: Node) -> tuple[int, ...]:
    if node.operator in ("0", "1", "ap", "letters"):
        return ()
    return (node.left,) if node.operator in _UNARY else (node.left, node.right)


class Subformulas(Generic[Letters]):
    """Shared `nodes` of &, |, X, U, R, W, M and "letters", each after its operands.

    `parts` has the letters of Boolean subformulas of `formula`, by their positions. `roots[True]`
    is the formula and `roots[False]` its negation. `F a` is `true U a`, and `G a` is `false R a`.
    """

    def __init__(self, formula: Formula, everything: Letters, parts: Mapping[int, Letters]) -> None:
        self.nodes: list[Node] = []
        self.kinds: list[int] = []
        self.letters: dict[int, Letters] = {}
        self._numbers: dict[Node | Letters, int] = {}
        self._depth = 0
        self.false, self.true = self._atom(everything ^ everything), self._atom(everything)
        self.kinds[self.false] = self.kinds[self.true] = _LIMIT | GUARANTEE
        forms: dict[int, tuple[int, int]] = {}  # negative, positive
        for position, node in enumerate(formula.nodes):
            checkpoint()
            operands = operands_of(node)
            if position in parts:
                part = parts[position]
                forms[position] = self._atom(everything & ~part), self._atom(part)
            elif operands and all(operand in forms for operand in operands):
                forms[position] = self._both(node.operator, forms[operands[0]], forms[operands[-1]])
        self.roots = forms[len(formula.nodes) - 1]

    def below(self, *roots: int) -> list[int]:
        """`roots` and all their subformulas, each after its operands."""
        found = set(roots)
        for node in range(max(roots, default=0), -1, -1):
            if node in found:
                found.update(operands_of(self.nodes[node]))
        return sorted(found)

    def is_recurrence(self, node: int) -> bool:
        """Whether `node` is `G F a` for a guarantee a."""
        operator, left, right = self.nodes[node]
        wanted = EVENTUAL | GUARANTEE
        return (operator, left) == ("R", self.false) and self.kinds[right] & wanted == wanted

    def is_persistence(self, node: int) -> bool:
        """Whether `node` is `F a` for a universal a, such as `F G b`."""
        operator, left, right = self.nodes[node]
        return (operator, left) == ("U", self.true) and self.kinds[right] & UNIVERSAL != 0

    def _both(self, operator: str, a: tuple[int, int], b: tuple[int, int]) -> tuple[int, int]:
        if operator == "!":
            return a[1], a[0]
        if operator in ("X", "X[!]"):
            return self._add("X", a[0]), self._add("X", a[1])
        if operator in ("<->", "^"):
            same = self._add("|", self._add("&", a[0], b[0]), self._add("&", a[1], b[1]))
            other = self._add("|", self._add("&", a[0], b[1]), self._add("&", a[1], b[0]))
            return (same, other) if operator == "^" else (other, same)
        if operator == "F":
            operator, a = "U", (self.false, self.true)
        elif operator == "G":
            operator, a = "R", (self.true, self.false)
        elif operator == "->":
            operator, a = "|", (a[1], a[0])
        return self._add(_DUAL[operator], a[0], b[0]), self._add(operator, a[1], b[1])

    def _atom(self, letters: Letters) -> int:
        if letters not in self._numbers:
            self._numbers[letters] = self._new(Node("letters", len(self.nodes)))
            self.letters[self._numbers[letters]] = letters
        return self._numbers[letters]

    def _add(self, operator: str, left: int, right: int = 0) -> int:
        """The number of a subformula that is equivalent to this one."""
        if operator in ("&", "|"):
            left, right = sorted((left, right))
        node = Node(operator, left, right)
        if node not in self._numbers:
            self._depth += 1
            simpler = self._simpler(node) if self._depth < _DEEPEST else None
            self._depth -= 1
            self._numbers[node] = self._new(node) if simpler is None else simpler
        return self._numbers[node]

    def _new(self, node: Node) -> int:
        operator, left, right = node
        kind = _LIMIT | GUARANTEE if operands_of(node) else GUARANTEE
        for operand in operands_of(node):
            kind &= self.kinds[operand]
        if operator in ("U", "R", "W", "M"):
            kind &= GUARANTEE * (operator in ("U", "M"))
            if (operator, left) in (("U", self.true), ("R", self.false)):
                kind |= self.kinds[right] & _LIMIT | (EVENTUAL if operator == "U" else UNIVERSAL)
        self.nodes.append(node)
        self.kinds.append(kind)
        return len(self.nodes) - 1

    def _simpler(self, node: Node) -> int | None:
        """What a law makes of `node`, if one applies."""
        operator, left, right = node
        if operator == "X":
            return left if self.kinds[left] & _LIMIT == _LIMIT else None
        if operator in ("&", "|"):
            if left == right or left in (self.false, self.true):
                return right if left == (self.true if operator == "&" else self.false) else left
            if left in self.letters and right in self.letters:
                a, b = self.letters[left], self.letters[right]
                return self._atom(a & b if operator == "&" else a | b)
            return self._joined(left, right) if operator == "|" else None
        if operator in ("U", "R"):
            inner = self.nodes[right]
            idle = self.kinds[right] & (EVENTUAL if operator == "U" else UNIVERSAL)
            if idle or left == right or inner[:2] == (operator, left):
                return right
            if (operator, left) == ("R", self.false):
                if inner.operator == "&":
                    return self._add("&", *(self._add("R", left, part) for part in inner[1:]))
                if inner.operator == "X" and self.kinds[inner.left] & EVENTUAL:
                    return self._add("R", left, inner.left)
        return None

    def _joined(self, left: int, right: int) -> int | None:
        """The disjunction with two disjuncts of one shape made into one, if there are such."""
        for operand, later in ((left, right), (right, left)):
            operator, rest, _ = self.nodes[later]
            if operator == "X" and (rest == operand or operand in self.nodes[rest][1:]):
                return None  # perhaps `F[0..k] operand`, which the tableau knows by this shape
        shapes: dict[Hashable, int] = {}
        todo, seen, is_joined = [right, left], set(), False
        while todo:
            if (node := todo.pop()) in seen:
                continue
            seen.add(node)
            if self.nodes[node].operator == "|":
                todo += self.nodes[node][1:]
            elif (other := shapes.setdefault(shape := self._shape(node), node)) != node:
                shapes[shape], is_joined = self._either(other, node), True
        if not is_joined:
            return None
        whole = self.false
        for node in shapes.values():
            whole = self._add("|", whole, node)
        return whole

    def _shape(self, node: int) -> Hashable:
        operator, left, _ = self.nodes[node]
        if operator in ("letters", "X"):
            return operator
        if self.is_recurrence(node):
            return "GF"
        return (operator, left, self.is_persistence(node)) if operator == "U" else node

    def _either(self, a: int, b: int) -> int:
        """The disjunction of two subformulas of one `_shape`."""
        operator, left, right = self.nodes[a]
        if operator == "letters":
            return self._add("|", a, b)
        if operator == "X":
            return self._add("X", self._add("|", left, self.nodes[b].left))
        return self._add(operator, left, self._add("|", right, self.nodes[b].right))


class NormalForm(Subformulas[int]):
    """The subformulas over `alphabet`, with `masks` of its letters for the Boolean parts."""

    def __init__(self, formula: Formula, alphabet: Alphabet, masks: Mapping[int, int]) -> None:
        super().__init__(formula, (1 << len(alphabet)) - 1, masks)
        self.alphabet = alphabet
