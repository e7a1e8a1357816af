"""Compares a family of DFAs with a Büchi automaton, without building the family's own automaton.

- `family_search` decides both inclusions, one anchor at a time.
- `layer_search` does so for many anchors at once.
- `region_search` does so for a Muller condition.
- `transition_check` finds many wrong leading transitions in one pass, with the help of
  `distinguishing_words`. It proves nothing.
- `target` prepares the automaton and its complement for all of them.
"""
