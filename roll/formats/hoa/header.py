"""The header of a HOA automaton."""

import re
from functools import partial

from roll.automata.condition import Condition
from roll.base.budget import checkpoint
from roll.base.limits import refusal
from roll.formats.document import Origin
from roll.formats.hoa.tokens import ALTERNATION, VERDICT, Span, number, tokens_in
from roll.formats.hoa.vocabulary import Vocabulary
from roll.formats.text import readable
from roll.words.expression import Misread, Token, evaluate, shown
from roll.words.spelling import unquoted

_SET = r"(?:Inf|Fin)\s*\(\s*(!?)\s*([0-9]+)\s*\)"
_CONDITION_TOKEN = re.compile(rf"{_SET}|\w+|\S")
_KNOWN = ("HOA:", "States:", "Start:", "AP:", "Alphabet:", "Alias:", "Acceptance:")
_DERIVED = ("name:", "tool:", "acc-name:", "properties:")
"""Headers that say nothing which a new file for the automaton would lack."""


class Header:
    """The items before `--BODY--`; the body starts at the offset `end`."""

    def __init__(self, origin: Origin) -> None:
        self._origin, self._text = origin, origin.text
        self.states: int | None = None
        self.initial: list[int] = []
        self.name: str | None = None
        self.controllable: tuple[str, ...] | None = None
        self.sets = 0
        self.condition = Condition()
        self.bits: dict[tuple[int, bool], int] = {}
        """The condition's own number for each set that it uses, and whether negated."""
        items, self.end = self._items()
        if "Acceptance:" not in items:
            raise Misread('the header has no "Acceptance:"', self.end - len("--BODY--"))
        if "AP:" in items and "Alphabet:" in items:
            later = max(items[key][0][0] - len(key) for key in ("AP:", "Alphabet:"))
            raise Misread('a header has "AP:" or "Alphabet:", but not both', later)
        self.vocabulary = Vocabulary(origin, of_letters="Alphabet:" in items)
        # Items come in any order, but are read in that of their dependence.
        for key, read in [
            ("States:", self._states),
            ("Start:", self._start),
            ("AP:", self.vocabulary.declare),
            ("Alphabet:", self.vocabulary.declare),
            ("Alias:", self.vocabulary.define),
            ("Acceptance:", self._acceptance),
            ("name:", self._name),
            ("controllable-AP:", self._controllable),
        ]:
            for span in items.pop(key, ()):
                read(span)
        self.ignored = tuple(key for key in items if key[0].islower() and key not in _DERIVED)
        """The headers that were passed over in silence, as the specification allows."""

    def state(self, token: Token) -> int:
        state = number(token, "a state number")
        if self.states is not None and state >= self.states:
            raise Misread(f'state {state}, but the header says "States: {self.states}"', token[1])
        self._origin.bound("states", state + 1, token[1])
        return state

    def set(self, token: Token) -> int:
        index = number(token, "the number of an acceptance set")
        if index >= self.sets:
            raise Misread(f'set {index}, but the header says "Acceptance: {self.sets}"', token[1])
        return index

    def _items(self) -> tuple[dict[str, list[Span]], int]:
        tokens = tokens_in(self._text, (0, len(self._text)))
        key, at = next(tokens)
        if re.fullmatch(VERDICT, key):
            key, at = next(tokens)
        if key != "HOA:":
            raise Misread(f'expected "HOA:", found {shown(key)}', at)
        version, offset = next(tokens)
        if not re.fullmatch(r"v1(?:\.[0-9]+)?", version):  # a minor version only adds to the last
            raise Misread(f"the version of HOA is {shown(version)}; v1 and v1.1 are read", offset)
        items: dict[str, list[Span]] = {}
        start = offset + len(version)
        for text, at in tokens:
            if text in ("", "--END--", "State:"):
                break
            if text == "--BODY--" or (text[-1] == ":" and len(text) > 1):
                checkpoint()
                items.setdefault(key, []).append((start, at))
                key, start = text, at + len(text)
                if key == "--BODY--":
                    return items, start
                if key in items and key in _KNOWN and key not in ("Start:", "Alias:"):
                    raise Misread(f'a second "{key}" before "--BODY--"', at)
                if key[0].isupper() and key not in _KNOWN:
                    cause = f"the unknown header {shown(key)} is ignored, though it may matter"
                    self._origin.warn(cause, at)
                elif key not in _KNOWN and key.lower() in map(str.lower, _KNOWN):
                    self._origin.warn(f"{shown(key)} is ignored: headers are case-sensitive", at)
            elif key == "properties:" and text == "!":
                continue
            elif key == "HOA:" or (key not in _KNOWN and not re.match(r'[\w"]', text)):
                raise Misread(f"expected a header item, found {shown(text)}", at)
            elif key not in _KNOWN and text + ":" in _KNOWN:
                raise Misread(f'expected ":" right after "{text}"', at)
        raise Misread(f'expected "--BODY--", found {shown(text)}', at)

    def _states(self, span: Span) -> None:
        tokens = tokens_in(self._text, span)
        count = next(tokens)
        self.states = number(count, "the number of states")
        self._origin.bound("states", self.states, count[1])
        _expect_end(next(tokens))

    def _start(self, span: Span) -> None:
        tokens = tokens_in(self._text, span)
        self.initial.append(self.state(next(tokens)))
        following = next(tokens)
        if following[0] == "&":
            raise Misread(ALTERNATION, following[1])
        _expect_end(following)

    def _name(self, span: Span) -> None:
        text, _ = next(tokens_in(self._text, span))
        self.name = readable(unquoted(text)) if text.startswith('"') else None

    def _controllable(self, span: Span) -> None:
        names = {str(index): name for index, name in enumerate(self.vocabulary.names)}
        *tokens, _ = tokens_in(self._text, span)
        for text, at in tokens:
            if text not in names:
                self._origin.warn(f"{shown(text)} is not the number of a proposition", at)
        found = (names[text] for text, _ in tokens if text in names)
        self.controllable = (*(self.controllable or ()), *found)

    def _acceptance(self, span: Span) -> None:
        count, at = next(tokens_in(self._text, span))
        self.sets = number((count, at), "the number of acceptance sets")
        add = self.condition.add

        def atom(text: str, offset: int) -> int:
            if text in ("t", "f"):
                return add(text)
            if not (match := re.fullmatch(_SET, text)):
                raise Misread(f"expected Inf(n), Fin(n), t or f, found {shown(text)}", offset)
            key = self.set((match[2], offset)), bool(match[1])
            bit = self.bits.setdefault(key, len(self.bits))
            if bit >= self._origin.limits.acceptance_sets:
                raise Misread(refusal(self._origin.limits, "acceptance_sets", "sets"), offset)
            return add(text[:3], bit)

        tokens = tokens_in(self._text, (at + len(count), span[1]), _CONDITION_TOKEN)
        operators = {"|": (1, partial(add, "|")), "&": (2, partial(add, "&"))}
        evaluate(tokens, atom, operators, None, self._origin.limits)


def _expect_end(token: Token) -> None:
    if token[0]:
        raise Misread(f"expected a header item, found {shown(token[0])}", token[1])
