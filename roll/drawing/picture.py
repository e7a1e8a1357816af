"""An automaton together with what a picture of it is to show."""

from collections.abc import Sequence

from roll.automata.artifact import Artifact, mark_of, set_mark
from roll.automata.dfa import DFA
from roll.automata.dpa import DPA
from roll.automata.nba import NBA
from roll.automata.nfa import NFA
from roll.base.errors import ConfigError
from roll.drawing.word_path import WordPath, path_of
from roll.families.fdfa import FDFA
from roll.words import Lasso


class Picture(Artifact):
    """A drawing of `automaton`, to save as .svg, .png, .pdf or .dot, or to show in a notebook.

    With `access_words`, each state shows a shortest word that reaches it. `word` is drawn as a
    coloured path: a lasso such as `"a; cycle{b}"`, or for a DFA or an NFA a finite word such as
    `"a; b"`. With `around`, only the states within that many steps of the path are drawn.
    """

    def __init__(
        self,
        automaton: NBA | DPA | FDFA | DFA | NFA,
        *,
        access_words: bool = False,
        word: str | Lasso | Sequence[str] | None = None,
        around: int | None = None,
    ) -> None:
        if not isinstance(automaton, NBA | DPA | FDFA | DFA | NFA):
            hint = "; pass its `automaton`" if hasattr(automaton, "automaton") else ""
            raise ConfigError(f"{automaton!r:.80} is no automaton{hint}")
        if around is not None and word is None:
            raise ConfigError("`around` needs a `word`, whose path it is around")
        if around is not None and (not isinstance(around, int) or around < 0):
            raise ConfigError(f"`around` is a number of steps, 0 or more, not {around!r}")
        self.alphabet, self.automaton = automaton.alphabet, automaton
        self.access_words, self.around = access_words, around
        self._path = None if word is None else path_of(automaton, word)
        set_mark(self, mark_of(automaton))

    def __repr__(self) -> str:
        return f"<Picture of {self.automaton!r}>"


def path_in(picture: Picture) -> WordPath | None:
    return picture._path
