"""The tokens of HOA."""

import re
from collections.abc import Iterator

from roll.words.expression import Misread, Token, shown
from roll.words.spelling import STRING

ALIAS = r"@[\w.-]+"
TOKEN = re.compile(rf"[0-9]+|--(?:BODY|END)--|[A-Za-z_][\w.-]*:?|{ALIAS}|{STRING}|\S")
ALTERNATION = 'alternating automata are not supported: "&" between states is universal branching'
VERDICT = r"(?:UN)?REALIZABLE"
"""The line that tools for synthesis print before their automaton."""
Span = tuple[int, int]


def tokens_in(text: str, span: Span, pattern: re.Pattern[str] = TOKEN) -> Iterator[Token]:
    end = span[0]
    for match in pattern.finditer(text, *span):
        yield match[0], match.start()
        end = match.end()
    yield "", end


def number(token: Token, what: str) -> int:
    text, offset = token
    if not (text.isascii() and text.isdigit()):
        raise Misread(f"expected {what}, found {shown(text)}", offset)
    if len(text) > 10:
        raise Misread(f"the number {shown(text)} is too large", offset)
    return int(text)
