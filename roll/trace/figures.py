"""Automata, trees and tables as plain data for the page. What repeats is stored once."""

import json
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from roll.automata import DFA, DPA, NBA
from roll.automata.nba import edges_of
from roll.drawing.captions import Captions
from roll.drawing.views import TreeView, View
from roll.drawing.word_path import as_graph
from roll.words import Alphabet

_DRAWN_EDGES = 70
"""A larger automaton is listed, since its picture is slow to lay out and hard to read."""
_LISTED_EDGES, _NODES, _ROWS, _COLUMNS, _CHARACTERS = 1000, 1000, 300, 40, 300
"""What is kept of one figure or text, so that a browser steps through the rounds at once."""
_ROOM = 20_000_000
"""The bytes of all figures. Later rounds keep only their counts, so that the page still opens."""


class Figures:
    """`items` holds each figure as JSON, and `drawable` the automata small enough to draw."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.items: dict[str, int] = {}
        self.texts: dict[str, int] = {}
        self.drawable: dict[int, NBA | DPA | DFA] = {}
        self.captions = Captions(alphabet)
        self._size = 0
        # Most parts of a family are the same objects, and most views equal, from round to round.
        self._automata: WeakKeyDictionary[NBA | DPA | DFA, int] = WeakKeyDictionary()
        self._views: dict[str, tuple[View, int]] = {}

    @property
    def full(self) -> bool:
        return self._size > _ROOM

    def automaton(self, automaton: NBA | DPA | DFA) -> int:
        if automaton not in self._automata:
            self._automata[automaton] = self._automaton(automaton)
        return self._automata[automaton]

    def view(self, view: View) -> int:
        known = self._views.get(view.title)
        if known is None or known[0] != view:
            known = self._views[view.title] = view, self._view(view)
        return known[1]

    def _automaton(self, automaton: NBA | DPA | DFA) -> int:
        graph = as_graph(automaton)
        total, rows = sum(map(len, edges_of(graph))), enumerate(edges_of(graph))
        arrows = ((q, letters, to, "") for q, row in rows for to, letters in row.items())
        if isinstance(automaton, DPA):
            total, marked = sum(map(len, automaton.edges)), enumerate(automaton.edges)
            arrows = ((q, mask, to, f" {{{own}}}") for q, row in marked for mask, to, own in row)
        edges = ((q, self._text(self.captions(mask) + mark), to) for q, mask, to, mark in arrows)
        number = self._add(
            kind="automaton",
            states=automaton.states,
            initial=graph.initial,
            accepting=sorted(graph.accepting),
            edges=list(islice(edges, _LISTED_EDGES)),
            omitted=_omitted(total - _LISTED_EDGES, "edges"),
        )
        if max(total, automaton.states) <= _DRAWN_EDGES:
            self.drawable.setdefault(number, automaton)
        return number

    def _view(self, view: View) -> int:
        text = self._text
        if isinstance(view, TreeView):
            nodes = [(n.parent, text(n.answer), text(n.text), +n.leaf) for n in view.nodes[:_NODES]]
            return self._add(
                kind="tree", nodes=nodes, omitted=_omitted(len(view.nodes) - _NODES, "nodes")
            )
        return self._add(
            kind="table",
            columns=list(map(text, view.columns[:_COLUMNS])),
            rows=[[text(word), *map(text, row[:_COLUMNS])] for word, row in view.rows[:_ROWS]],
            states=view.states,
            omitted=_omitted(len(view.rows) - _ROWS, "rows")
            + _omitted(len(view.columns) - _COLUMNS, "columns"),
        )

    def _text(self, text: str) -> int:
        if len(text) > _CHARACTERS:
            text = text[: _CHARACTERS // 2] + " … " + text[-_CHARACTERS // 2 :]
        return self.texts.setdefault(text, len(self.texts))

    def _add(self, **figure: Any) -> int:
        text = json.dumps(figure, separators=(",", ":"))
        self._size += len(text) * (text not in self.items)
        return self.items.setdefault(text, len(self.items))


def _omitted(count: int, what: str) -> list[str]:
    return [f"{count:,} more {what}"] if count > 0 else []
