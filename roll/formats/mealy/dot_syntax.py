"""The nodes and edges of a graph in DOT. Parsers built on pyparsing take 30 s for 600 kB."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from roll.base.budget import checkpoint
from roll.base.limits import Limits, refusal
from roll.words.expression import Misread

_TOKEN = re.compile(
    r"""(?:\s+|//[^\n]*|/\*.*?\*/|\#[^\n]*)*+
    (?: (?P<mark>->|--|[][{};,=:+]) | (?P<word>(?:-(?=[\d.]))?[\w.\x80-\U0010ffff]+)
      | "(?P<text>(?:[^"\\]+|\\.)*+)" | (?P<html><) | (?P<end>\Z) | (?P<other>.) )""",
    re.VERBOSE | re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_CONTINUATION = re.compile(r"(\\\\)|\\\n")
_NAMES = ("word", "text", "html")
_KEPT = ("label", "xlabel", "shape", "style", "color")
"""The attributes that tell something of a machine. Defaults are copied, so they must be few."""
_BYTES_PER_TRANSITION = 16
"""Fewer than in the shortest edge, `a->b[label="i/o"]`."""


class Html(str):
    """A value that stood in angle brackets."""


Attributes = dict[str, str]


class Edge(NamedTuple):
    source: str
    target: str
    attributes: Attributes
    at: int
    """Its offset in the text."""

    @property
    def label(self) -> str:
        return self.attributes.get("label") or self.attributes.get("xlabel", "")


class Graph(NamedTuple):
    nodes: dict[str, Attributes]
    """In the order in which the text first names them."""
    edges: list[Edge]
    strict: bool


def parse(text: str, limits: Limits) -> Graph:
    """Subgraphs are flattened. Backslashes in quoted values are kept. A fault is a `Misread`."""
    return _Parser(text, limits).graph()


def check_transitions(count: int, limits: Limits, at: int) -> None:
    """Refuse shorthands that stand for more transitions than the largest file could list."""
    if count * _BYTES_PER_TRANSITION > limits.file_bytes:
        raise Misread(refusal(limits, "file_bytes", "bytes with each transition written out"), at)


@dataclass
class _Scope:
    """A graph or subgraph whose closing brace is still to come."""

    defaults: dict[str, Attributes]
    first_mention: int
    chain: list[Sequence[int]] = field(default_factory=list)
    """The ends of the statement that is being read, each as positions among the mentions."""
    chain_at: int = 0


class _Parser:
    def __init__(self, text: str, limits: Limits) -> None:
        self._text, self._limits = text, limits
        self._nodes: dict[str, Attributes] = {}
        self._edges: list[Edge] = []
        self._mentions: list[str] = []
        """The nodes as the text names them, so that those of a subgraph are a range."""
        self._work = 0
        self._tokens = self._scan()
        self._kind, self._value, self._at = next(self._tokens)

    def graph(self) -> Graph:
        strict = bool(self._keyword("strict"))
        if not self._keyword("digraph"):
            raise self._expected('"digraph", with which a Mealy machine in DOT begins')
        scopes = [self._opened({"node": {}, "edge": {}, "graph": {}})]
        while scopes:
            checkpoint()
            scope = scopes[-1]
            if not scope.chain:
                scope.chain_at = self._at
                if self._take(";") or self._take(",") or self._defaults(scope):
                    continue
                if self._take("}"):
                    scopes.pop()
                    if scopes:
                        self._extend(scopes[-1], range(scope.first_mention, len(self._mentions)))
                    continue
            if self._keyword("subgraph") or self._kind == "{":
                if len(scopes) >= self._limits.nesting:
                    raise Misread(refusal(self._limits, "nesting", "levels of nesting"), self._at)
                scopes.append(self._opened(scope.defaults))
            elif nodes := self._node_list(scope):
                self._extend(scope, nodes)
        if self._kind != "end":
            raise self._expected("the end of the file after one graph")
        return Graph(self._nodes, self._edges, strict)

    def _opened(self, defaults: dict[str, Attributes]) -> _Scope:
        if self._kind in _NAMES:
            self._name()
        if not self._take("{"):
            raise self._expected('"{"')
        return _Scope(dict(defaults), len(self._mentions))

    def _defaults(self, scope: _Scope) -> bool:
        """Take a statement such as `edge [color=red]`, if one is next."""
        if kind := self._keyword("node", "edge", "graph"):
            scope.defaults[kind] = scope.defaults[kind] | self._attributes()
        return bool(kind)

    def _node_list(self, scope: _Scope) -> list[int]:
        """The mentions in `a, b:port`; none for an attribute of the graph such as `rankdir=LR`."""
        mentions: list[int] = []
        while not mentions or (self._take(",") and self._kind in _NAMES):
            name = self._name("a state" if scope.chain else 'a state, an edge or "}"')
            if not scope.chain and not mentions and self._take("="):
                self._name()
                break
            while self._take(":"):
                self._name("a port")
            if name not in self._nodes:
                self._nodes[name] = dict(scope.defaults["node"])
            mentions.append(len(self._mentions))
            self._mentions.append(name)
        return mentions

    def _extend(self, scope: _Scope, end: Sequence[int]) -> None:
        """Add an end to the statement, and finish that unless an arrow follows."""
        scope.chain.append(end)
        if self._take("->"):
            return
        chain, scope.chain = scope.chain, []
        attributes = self._attributes()
        if len(chain) == 1 and isinstance(end, list):  # those behind a subgraph have no effect
            for mention in end:
                self._nodes[self._mentions[mention]] |= attributes
        attributes = scope.defaults["edge"] | attributes
        label = attributes.get("label") or attributes.get("xlabel", "")
        weight = max(len(label) // _BYTES_PER_TRANSITION, 1)  # a default label is read many times
        for sources, targets in pairwise(chain):
            self._work += max(len(sources), 1) * max(len(targets), 1) * weight
            check_transitions(self._work, self._limits, scope.chain_at)
            ends = product(self._named(sources), self._named(targets))
            self._edges += (Edge(*pair, attributes, scope.chain_at) for pair in ends)

    def _named(self, mentions: Sequence[int]) -> Iterable[str]:
        return dict.fromkeys(self._mentions[mention] for mention in mentions)

    def _attributes(self) -> Attributes:
        found = {}
        while self._take("["):
            while not self._take("]"):
                key = self._name('an attribute or "]"')
                if not self._take("="):
                    raise self._expected('"=" (inside a label, a quotation mark is written \\")')
                value = self._name()
                if key in _KEPT:
                    found[key] = value
                if self._kind in (",", ";"):
                    self._advance()
        return found

    def _name(self, what: str = "a name or a quoted text") -> str:
        if self._kind not in _NAMES:
            raise self._expected(what)
        value = self._advance()
        while self._take("+"):
            if self._kind != "text":
                raise self._expected("a quoted text")
            value += self._advance()
        return value

    def _keyword(self, *words: str) -> str | None:
        found = self._kind == "word" and self._value.lower() in words
        return self._advance().lower() if found else None

    def _take(self, mark: str) -> bool:
        return self._kind == mark and bool(self._advance())

    def _advance(self) -> str:
        value = self._value
        self._kind, self._value, self._at = next(self._tokens)
        return value

    def _scan(self) -> Iterator[tuple[str, str, int]]:
        at = 0
        while found := _TOKEN.match(self._text, at):
            kind = found.lastgroup or "end"
            start, at, value = found.start(kind), found.end(), found[kind]
            if kind == "html":
                at = self._end_of_html(start)
                value = Html(self._text[start + 1 : at - 1])
            elif kind == "text":
                value = _CONTINUATION.sub(r"\1", value)
            elif value == '"':
                raise Misread("this quotation is never closed", start)
            yield value if kind == "mark" else kind, value, start

    def _end_of_html(self, start: int) -> int:
        depth = 0
        for angle in _ANGLE.finditer(self._text, start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                return angle.end()
        raise Misread('this "<" is never closed', start)

    def _expected(self, what: str) -> Misread:
        found = "the end of the file" if self._kind == "end" else f"{self._value[:40]!r}"
        return Misread(f"expected {what}, not {found}", self._at)
