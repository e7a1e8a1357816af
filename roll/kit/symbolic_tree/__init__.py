"""A classification tree that pays for the edges of a leading automaton, and not for its letters.

An ordinary tree sifts states × letters transitions. Here the letters of each state are parted into
*guards*, and only one letter of a guard is sifted. As in learners of symbolic automata [AD18], a
counterexample either splits a state or parts a guard, and `roll.words.predicates` finds the parts.

- `tree` decides when to begin, and corrects wrong guesses.
- `parting` asks for the predicates, as long as they pay.
- `sink_path` shortens sifting where the path from the root to the most common target is long.

A guess is only part of a hypothesis, so it cannot make a proved result wrong. But a wrong guess
costs a counterexample, which tests might never find. So the tree begins to guess only after a
counterexample from an oracle that says it is `complete`. `roll.learners.default` shows why learning
still ends.
"""

from roll.kit.symbolic_tree.tree import SymbolicTree

__all__ = ["SymbolicTree"]
