"""The Hanoi Omega-Automata format, version 1, without alternation."""
