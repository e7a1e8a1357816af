"""Registers the built-in formats."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from roll.base.plugins import hookimpl
from roll.formats.document import Document, Origin
from roll.formats.format import Format
from roll.formats.hoa.tokens import VERDICT
from roll.formats.never import recognition
from roll.words.expression import Misread, skipped

_SPACE, _COMMENT = re.compile(r"\s*"), re.compile(r"/\*|\*/")
_GFF = r"<(?:\?xml|!|(?i:structure)\b|\w+(?:\s+[\w:-]+\s*=|>\s*<))"
_JSON = r'\{\s*(?:"[^"\n]*"\s*:|\}\s*\Z|\Z)'
_OTHERS = [
    (r"(?:strict\s+)?digraph\b[^\n,]*\{", "DOT is only written; give the automaton itself"),
    (rf"{VERDICT}\s*\Z", "a verdict of synthesis without an automaton"),
    (r"D[RS]A\s+v2", "ltl2dstar's own format is not supported; ask it for HOA"),
    (r"(?:States|Start|AP|Acceptance|name):\s", 'a HOA file starts with "HOA: v1"'),
]
_ALL = ("nba", "dpa", "fdfa", "dfa", "nfa", "picture", "view")
PICTURES = ("svg", "png", "pdf")


@hookimpl
def roll_formats() -> list[Format]:
    def text(name: str, summary: str, module: str, **more: Any) -> Format:
        ways = {"read": f"roll.formats.{module}:read", "write": f"roll.formats.{module}:write"}
        return Format(name, summary, **ways | more)

    return [
        text(
            "hoa",
            "the Hanoi Omega-Automata format",
            "hoa.writer",
            extensions=("hoa", "hoaf"),
            recognises=is_hoa,
            read=_read_hoa,
            holds=("nba", "dpa"),
            stream=True,
        ),
        Format(
            "rabin",
            "HOA with Rabin pairs, which Storm and PRISM need on an MDP",
            write="roll.formats.hoa.writer:write_rabin",
            holds=("nba", "dpa"),
            stream=True,
        ),
        text(
            "never",
            "Spin's never claims",
            "never.reader",
            extensions=("never", "pml"),
            recognises=recognition.recognises,
            write="roll.formats.never.writer:write",
            stream=True,
        ),
        text("gff", "GOAL's file format", "gff", recognises=_opening(_GFF)),
        text("json", "an FDFA", "fdfa_json", recognises=_opening(_JSON), holds=("fdfa",)),
        text("ba", "RABIT's format, and any text that no other recognises", "ba", read=_read_ba),
        Format(
            "dot",
            "Graphviz's graphs",
            extensions=("dot", "gv"),
            write="roll.drawing.dot:write",
            holds=_ALL,
            stream=True,
        ),
        *(
            Format(name, "a picture, drawn by Graphviz", write=partial(_draw, name), holds=_ALL)
            for name in PICTURES
        ),
    ]


def is_hoa(text: str) -> object:
    return re.compile(rf"(?:{VERDICT}\s+)?(?i:HOA\s*:)|--ABORT--").match(text, _start(text))


def _opening(pattern: str) -> Callable[[str], object]:
    return lambda text: re.compile(pattern).match(text, skipped(_SPACE, text, 0))


def _read_hoa(origin: Origin) -> Iterator[Document]:
    from roll.formats.hoa.reader import read

    return read(chain([origin.text], origin.rest), origin)


def _read_ba(origin: Origin) -> Iterator[Document]:
    from roll.formats.ba import read

    if origin.source.lower().endswith(".ltl"):
        raise Misread("a file of formulas is no automaton; `roll learn` makes one of it")
    start = _start(origin.text)
    for opening, cause in _OTHERS:
        if re.compile(opening).match(origin.text, start):
            raise Misread(cause, start)
    return read(origin)


def _draw(format: str, x: Any, note: str) -> bytes:
    from roll.drawing import dot, graphviz

    return graphviz.draw(dot.write(x, note, brief=True), format)


def _start(text: str) -> int:
    """The offset after the spaces and the nested comments at the beginning."""
    at = skipped(_SPACE, text, 0)
    while text.startswith("/*", at):
        depth = 0
        for mark in _COMMENT.finditer(text, at):
            depth += 1 if mark[0] == "/*" else -1
            if not depth:
                break
        if depth:
            break
        at = skipped(_SPACE, text, mark.end())
    return at
