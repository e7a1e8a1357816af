"""XML as a small tree with positions. Names are in lower case, and no entity is expanded."""

from collections.abc import Container
from typing import NoReturn
from xml.parsers import expat

from roll.limits import Limits
from roll.words.expression import Misread


class Element:
    __slots__ = ("attributes", "children", "offset", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], offset: int) -> None:
        self.tag, self.attributes, self.offset = tag, attributes, offset
        self.children: list[Element] = []
        self.text = ""


def parse(text: str, ignored: Container[str], limits: Limits) -> Element:
    """The root of `text`, without the elements named in `ignored`."""
    body = text.lstrip()
    data, parser = body.encode(), expat.ParserCreate("utf-8")
    document = Element("", {}, 0)
    path: list[tuple[Element | None, list[str]]] = [(document, [])]
    done, offset = 0, len(text) - len(body)

    def here() -> int:
        """The offset in characters; the parser counts bytes."""
        nonlocal done, offset
        index = max(done, parser.CurrentByteIndex)
        offset += len(data[done:index].decode(errors="ignore"))
        done = index
        return offset

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path) > limits.nesting:
            raise Misread(limits._refusal("nesting", "levels of nesting"), here())
        parent, element = path[-1][0], None
        if parent is document or (parent is not None and tag.lower() not in ignored):
            values = {key.lower(): value.strip() for key, value in attributes.items()}
            element = Element(tag.lower(), values, here())
            parent.children.append(element)
        path.append((element, []))

    def end(tag: str) -> None:
        element, pieces = path.pop()
        if element is not None:
            element.text = "".join(pieces).strip()

    def refuse(*declaration: object) -> NoReturn:
        raise Misread("XML entities of a file's own are not expanded; write them out", here())

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: path[-1][1].append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise Misread(f"malformed XML: {expat.ErrorString(error.code)}", here()) from None
    return document.children[0]
