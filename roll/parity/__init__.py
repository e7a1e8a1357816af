"""Small deterministic parity automata for the language of a Büchi automaton: the form `dpa`.

1. `determinisation` makes some such automaton, the *reference*, from a family or Safra trees.
2. `residuals` finds which of its states accept the same words. No deterministic automaton has
   fewer states than there are residuals.
3. Each strongly connected component of the residuals needs just one *cover*: a component of the
   reference that lies over it. `merging` makes that smaller, by guessing a graph with fewer states.
4. `priorities` decides whether a graph can carry a parity condition for the language, and finds the
   fewest priorities. So it is the proof of every guess.

`pipeline` runs these steps and joins the covers. All work on the products of `cycles`.
"""
