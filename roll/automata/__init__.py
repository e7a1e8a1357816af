"""Finite automata and Büchi automata, and the polynomial algorithms on them.

States and letters are numbers. A set of either is a *mask*: an integer with a bit for each.

- The types: `dfa`, `nfa`, `nba`, `dpa`, and `emerson_lei` for a deterministic one with any
  `condition`.
- Graphs: `graph` finds components, and `paths` the words along edges.
- Constructions: `operations` has products and unions, `acceptance` converts to Büchi acceptance,
  `align` joins two alphabets, and `end_marker` codes finite words as infinite ones.
- Reading lassos: `membership` reads one at a time, by the transition `profiles` of its period;
  `packed_lassos` reads many at once. `sample` holds the examples for passive learning.
- The cheap reduction of every round: `simulation_quotient`, by the preorders of `simulation`.
  The strong one, which results get, is the package `roll.reduction`.
"""

from roll.automata.dfa import DFA
from roll.automata.dpa import DPA
from roll.automata.nba import NBA
from roll.automata.nfa import NFA

__all__ = ["DFA", "DPA", "NBA", "NFA"]
