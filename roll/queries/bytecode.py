"""The former home of `of_automaton`."""

from roll.queries.fingerprint import of_automaton

__all__ = ["of_automaton"]
