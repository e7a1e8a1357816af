"""Büchi automata that read steps: an input with its output."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce as fold
from operator import or_

from roll.automata import NBA
from roll.automata.nba import accepts_some, edges_of, explore, of_edges, trim
from roll.automata.paths import accepted_lasso
from roll.automata.simulation_quotient import merge_bisimilar, settle_acceptance
from roll.base.bitset import mask_of, members
from roll.base.errors import ConfigError
from roll.ltl import Formula
from roll.ltl.normal import NormalForm
from roll.ltl.translation import translate
from roll.systems.properties.abstraction import Abstraction
from roll.systems.properties.formulas import Atom, atoms_of
from roll.systems.properties.predicates import Predicate, valuations
from roll.words import Alphabet, Lasso, Word

_Valuation = frozenset[Predicate]
"""The predicates that hold."""


class TraceAutomaton:
    """What a search needs of an automaton. Sets of states are bit masks."""

    states: int
    initial: int
    accepting: int

    def __init__(self) -> None:
        self.moves: list[list[int]] = []
        """For each letter and state the mask of the successors."""
        self._after: dict[tuple[int, int], int] = {}

    def letter(self, input: int, output: str) -> int:
        """The class of steps that this one belongs to."""
        raise NotImplementedError

    def after(self, states: int, letter: int) -> int:
        found = self._after.get((states, letter))
        if found is None:
            moves = self.moves[letter]
            found = self._after[states, letter] = fold(or_, (moves[q] for q in members(states)), 0)
        return found

    def run(self, word: Iterable[int], outputs: Iterable[str]) -> list[int]:
        """The states before each step and after the last; 0 where none is left."""
        masks = [self.initial]
        for input, output in zip(word, outputs, strict=False):
            masks.append(self.after(masks[-1], self.letter(input, output)))
        return masks


class StepAutomaton(TraceAutomaton):
    """The traces that satisfy `formula`. Each state has an accepting run.

    A letter is a class of inputs with a class of outputs, each given by the predicates that hold.
    So nothing here depends on which outputs have been seen.
    """

    def __init__(
        self,
        formula: Formula,
        inputs: Sequence[_Valuation],
        abstraction: Abstraction,
        alternate: bool,
    ) -> None:
        super().__init__()
        atoms = atoms_of(formula)
        predicates = dict.fromkeys(atom.predicate for atom in atoms)
        self._abstraction = abstraction
        self._on_outputs = [each for each in predicates if each.side == "output"]
        of_input = [valuation.intersection(predicates) for valuation in inputs]
        ins, outs = list(dict.fromkeys(of_input)), valuations(self._on_outputs)
        self._width = len(outs)
        self._first = [ins.index(valuation) * len(outs) for valuation in of_input]
        self._classes = {valuation: offset for offset, valuation in enumerate(outs)}
        self._offsets: dict[str, int] = {}
        if alternate:
            nba = _paired(_translated(formula, atoms, [*ins, *outs]), len(ins), len(outs))
        else:
            nba = _translated(formula, atoms, [i | o for i in ins for o in outs])
        self.nba = nba = merge_bisimilar(settle_acceptance(trim(nba)))
        self.states, self.accepting = nba.states, mask_of(nba.accepting)
        self.initial = mask_of(nba.initial) if nba.accepting else 0
        self.moves = [[0] * nba.states for _ in range(len(nba.alphabet))]
        for source, letter, target in nba.transitions():
            self.moves[letter][source] |= 1 << target

    def letter(self, input: int, output: str) -> int:
        offset = self._offsets.get(output)
        if offset is None:
            true = (each for each in self._on_outputs if self._abstraction.holds(each, output))
            if (valuation := frozenset(true)) not in self._classes:
                names = " and ".join(sorted(f"`{p}`" for p in valuation if p.relation == "=="))
                raise ConfigError(f"one output has {names}; in a formula, give a value one name")
            offset = self._offsets[output] = self._classes[valuation]
        return self._first[input] + offset

    def letters(self, input: int) -> int:
        """The mask of the letters of `input`, whatever the output."""
        return (1 << self._width) - 1 << self._first[input]

    def may_accept(self, word: Word, outputs: Sequence[str], period: Word) -> bool:
        """Whether a trace begins so and then repeats the inputs `period`, with any outputs."""
        unknown = list(map(self.letters, word[len(outputs) :]))
        states = self.run(word, outputs)[-1]
        return self.accepts_some(states, unknown, list(map(self.letters, period)))

    def accepts_some(self, states: int, prefix: Sequence[int], period: Sequence[int]) -> bool:
        """Whether one of `states` accepts a lasso with a letter of each of these masks."""
        nba = self.nba
        start = of_edges(nba.alphabet, edges_of(nba), members(states), nba.accepting)
        return accepts_some(start, prefix, period)

    def some_inputs(self, states: int) -> Lasso | None:
        """The inputs of a short trace that one of `states` accepts."""
        lasso = accepted_lasso(edges_of(self.nba), members(states), self.nba.accepting)
        if lasso is None:
            return None
        words = (tuple(self._first.index(a - a % self._width) for a in word) for word in lasso)
        return Lasso(*words).canonical()


def _numbered(size: int) -> Alphabet:
    return Alphabet(map(str, range(size)))


def _translated(formula: Formula, atoms: Sequence[Atom], positions: Sequence[_Valuation]) -> NBA:
    """Over `positions`, each given by the predicates that hold there."""
    masks = {}
    for number, (operator, left, _) in enumerate(formula.nodes):
        if operator in ("0", "1"):
            masks[number] = ((1 << len(positions)) - 1) * (operator == "1")
        elif operator == "ap":
            predicate, positive = atoms[left]
            fits = ((predicate in position) == positive for position in positions)
            masks[number] = mask_of(letter for letter, fit in enumerate(fits) if fit)
    return translate(NormalForm(formula, _numbered(len(positions)), masks))


def _paired(nba: NBA, inputs: int, outputs: int) -> NBA:
    """Reads at once an input and then an output, which are numbered one after the other."""
    edges = edges_of(nba)

    def moves(state: tuple[int, bool]) -> Iterator[tuple[int, tuple[int, bool]]]:
        for middle, first in edges[state[0]].items():
            rows = mask_of(a * outputs for a in members(first) if a < inputs)
            for target, second in edges[middle].items():
                final = middle in nba.accepting or target in nba.accepting
                # The product copies the mask of the outputs into the row of each input.
                yield rows * (second >> inputs), (target, final)

    starts = [(state, False) for state in nba.initial]
    return explore(_numbered(inputs * outputs), starts, moves, lambda state: state[1])
