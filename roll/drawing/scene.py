"""What a picture shows of one automaton: which states and arrows, with which texts and colours."""

from itertools import pairwise
from typing import NamedTuple, TypeVar

from roll.automata import DFA, DPA, NBA, NFA
from roll.automata.nba import edges_of
from roll.base.bitset import lowest
from roll.drawing.captions import Captions
from roll.drawing.word_path import Run, as_graph

Key = TypeVar("Key")

STEM, LOOP = "#1f6feb", "#cf222e"
_MANY_LETTERS, _LONG_LABEL = 8, 20
"""`else` hides letters, so with few letters it replaces only a label of so many characters."""
_LONG_WORD = 12
"""The letters of an access word that are shown. More would make its state too large."""


class Arrow(NamedTuple):
    source: int
    target: int
    text: str
    colour: str | None


class Scene:
    """The whole of `model`, or with `around` the states within so many steps of `run`."""

    def __init__(
        self,
        model: NBA | DPA | DFA | NFA,
        captions: Captions,
        run: Run | None = None,
        around: int | None = None,
    ) -> None:
        automaton = self.automaton = as_graph(model)
        self._captions, edges = captions, edges_of(automaton)
        stem, loop, steps = run or Run(())
        self.colours = dict.fromkeys(stem, STEM) | dict.fromkeys(loop, LOOP)
        taken = dict.fromkeys(pairwise(stem), STEM) | dict.fromkeys(pairwise(loop), LOOP)
        self.states = list(range(automaton.states))
        rows = dict(enumerate(edges))
        if around is not None:
            # A state less than `around` steps away has all its arrows, the others just the run's.
            inner: set[int] = set()
            shown = set(self.colours)
            for _ in range(min(around, automaton.states)):
                border, inner = shown - inner, set(shown)
                shown.update(*(edges[state] for state in border))
            self.states = sorted(shown)
            rows = {
                q: {t: mask for t, mask in edges[q].items() if q in inner or (q, t) in taken}
                for q in self.states
            }
        self.priorities: dict[int, int] = {}
        """Those of the states, in a parity automaton that has them there."""
        if isinstance(model, DPA) and model.acceptance == "edges":
            self.arrows = [
                Arrow(q, t, f"{text} {{{own}}}", taken[q, t] if (q, t, own) in steps else None)
                for q, row in rows.items()
                for (t, own), text in sorted(
                    self._texts({e[1:]: e[0] for e in model.edges[q] if e[1] in row}).items()
                )
            ]
            return
        if isinstance(model, DPA):
            self.priorities = {state: model.edges[state][0][2] for state in self.states}
        self.arrows = [
            Arrow(source, target, text, taken.get((source, target)))
            for source, row in rows.items()
            for target, text in sorted(self._texts(row).items())
        ]

    def access_words(self) -> dict[int, str]:
        """A shortest word to each state that is shown and has one. Of a long word, its end."""
        automaton = self.automaton
        words: dict[int, tuple[str, ...]] = dict.fromkeys(automaton.initial, ())
        order = list(words)
        for state in order:
            for target, letters in edges_of(automaton)[state].items():
                if target not in words:
                    word = (*words[state], automaton.alphabet.letters[lowest(letters)])
                    words[target] = ("…", *word[-_LONG_WORD:]) if word[_LONG_WORD:] else word
                    order.append(target)
        return {state: "; ".join(words[state]) or "ε" for state in self.states if state in words}

    def _texts(self, row: dict[Key, int]) -> dict[Key, str]:
        """The commonest arrow says "else" if it has just the letters that the others lack."""
        texts = {target: self._captions(letters) for target, letters in row.items()}
        if len(row) > 1:
            common = max(row, key=lambda target: (row[target].bit_count(), len(texts[target])))
            size = len(self.automaton.alphabet)
            rest = (1 << size) - 1
            for target, letters in row.items():
                if target != common:
                    rest &= ~letters
            longest = len("else") if size > _MANY_LETTERS else _LONG_LABEL
            if row[common] == rest and len(texts[common]) > longest and self._captions.else_is_free:
                texts[common] = "else"
        return texts
