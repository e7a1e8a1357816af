"""Families of DFAs [LCZL17, Def. 1]."""

from collections.abc import Iterable

from roll.automata.artifact import Artifact
from roll.automata.dfa import DFA
from roll.errors import InputError
from roll.words import Lasso


class FDFA(Artifact):
    """A leading automaton M, and a progress automaton `progress[u]` for each of its states."""

    def __init__(self, leading: DFA, progress: Iterable[DFA]) -> None:
        self.alphabet = leading.alphabet
        self.leading = leading
        self.progress = tuple(progress)
        if len(self.progress) != leading.states:
            raise InputError(
                f"{leading.states} leading states need as many progress automata, "
                f"not {len(self.progress)}"
            )

    def __repr__(self) -> str:
        total = sum(automaton.states for automaton in self.progress)
        return f"<FDFA with {self.leading.states} leading and {total} progress states>"
