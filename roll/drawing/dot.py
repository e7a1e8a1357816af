"""Graphviz's DOT, for automata, families, trees and tables."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from unicodedata import east_asian_width

from roll.automata import DFA, DPA, NBA, NFA
from roll.drawing import table
from roll.drawing.captions import Captions
from roll.drawing.picture import Picture, path_in
from roll.drawing.scene import Scene
from roll.drawing.views import TableView, TreeView, View
from roll.families import FDFA
from roll.words.spelling import one_line

_WIDTH, _LOOP_WIDTH, _CAPTION_WIDTH = 28, 18, 70
"""Characters in a line. Wider labels push the states apart, and narrower ones grow tall."""
_MOST_LINES = 6
"""In a picture, a label is cut here, before it dwarfs the states."""
_POINTS_PER_INCH = 72
_PARITY = "Accepts if the least {priority} that recurs is even."


def write(x: NBA | DPA | DFA | FDFA | Picture | View, remark: str, brief: bool = False) -> str:
    """The graph of `x`. A `brief` one, for a picture, cuts long labels short."""
    if isinstance(x, TableView):
        body = [f"table [shape=plain, label=<{table.dot(x)}>]"]
        return digraph(body, one_line([x.title, remark]), "TB")
    if isinstance(x, TreeView):
        return digraph(list(_tree(x, brief)), one_line([x.title, remark]), "TB")
    picture = x if isinstance(x, Picture) else Picture(x)
    automaton, captions, path = picture.automaton, Captions(x.alphabet), path_in(picture)
    parts: dict[int | None, NBA | DPA | DFA | NFA]
    if isinstance(automaton, FDFA):
        parts = {None: automaton.leading}
        parts.update(enumerate(automaton.progress))
    else:
        parts = {None: automaton}
    runs = path.runs if path else {}
    scenes = {
        key: Scene(part, captions, runs.get(key), picture.around)
        for key, part in parts.items()
        if picture.around is None or key in runs
    }
    body = [_spacing(list(scenes.values()))]
    if isinstance(automaton, FDFA):
        body += _frames(scenes, picture.access_words, brief)
    else:
        body += _statements(scenes[None], "", picture.access_words, brief, dimmed=bool(path))
    shown = sum(len(scene.states) for scene in scenes.values())
    total = sum(part.states for part in parts.values())
    excerpt = f"Showing {shown:,} of {total:,} states." if shown < total else ""
    caption = [one_line([captions.legend, remark]), path.caption if path else "", excerpt]
    caption += [_PARITY] * isinstance(automaton, DPA)
    return digraph(body, caption, "LR")


def bare(x: NBA | DPA | DFA, captions: Captions) -> str:
    """A brief graph without a caption, for a page that shows many over one alphabet."""
    scene = Scene(x, captions)
    body = [_spacing([scene]), *_statements(scene, "", False, True)]
    return digraph(body, _PARITY * isinstance(x, DPA), "LR")


def digraph(body: list[str], caption: str | Sequence[str], direction: str) -> str:
    """The statements of `body` as a graph in our style, laid out in `direction` (LR or TB)."""
    font = 'fontname="Helvetica"'
    texts = [caption] if isinstance(caption, str) else list(filter(None, caption)) or [""]
    label = ' + "\\n" + '.join(label_text(text, False, _CAPTION_WIDTH) for text in texts)
    lines = [
        f"graph [rankdir={direction}, {font}, labelloc=t, label={label}]",
        f"node [shape=circle, {font}, fontsize=12, width=0.4, margin=0.03]",
        f"edge [{font}, fontsize=11, arrowsize=0.7]",
        *body,
    ]
    return "\n".join(["digraph {", *(f"  {line}" for line in lines), "}", ""])


def _spacing(scenes: Sequence[Scene]) -> str:
    """Graphviz keeps no room beside a state for the label of its loop, so the ranks make way."""
    texts = {a.text for scene in scenes for a in scene.arrows if a.source == a.target}
    lines = (line for text in texts for line in _lines(text, False, _LOOP_WIDTH))
    widest = max((sum(map(_points, line)) for line in lines), default=0)
    return f"graph [nodesep=0.35, ranksep={max(0.4, (widest - 14) / _POINTS_PER_INCH):.2f}]"


def _points(character: str) -> float:
    """About the width of a character in Helvetica at 11 points."""
    if character in "MWmw@%…" or east_asian_width(character) in "WF":
        return 11
    if character in " !|,;.iljt":
        return 4
    return 8.5 if character.isupper() else 7.2


def _frames(scenes: dict[int | None, Scene], words: bool, brief: bool) -> Iterator[str]:
    names = {key: "M" if key is None else f"A{key}" for key in scenes}
    dimmed = any(scene.colours for scene in scenes.values())
    # A frame is as wide as its ranks, so each has a hidden node in the first and in the last.
    room = 0.8 if max(len(scene.states) for scene in scenes.values()) < 3 else 0
    yield "newrank=true"
    # From left to right, Graphviz stacks clusters upwards.
    for key, name in reversed(names.items()):
        title = "leading automaton" if key is None else f"progress automaton of {key}"
        yield f'subgraph cluster_{name} {{ label="{title}"; labeljust=l; color=gray70; fontsize=12'
        lines = _statements(scenes[key], f"{name}_", words, brief, dimmed=dimmed)
        yield from (f"  {line}" for line in lines)
        yield f'  {name}_end [shape=none, label="", width={room}, height=0]'
        states = " ".join(f"{name}_{state}" for state in scenes[key].states)
        yield f"  {{ {states} }} -> {name}_end [style=invis, weight=0]"
        yield "}"
    yield "{ rank=same; " + "; ".join(f"{name}_start0" for name in names.values()) + " }"
    yield "{ rank=same; " + "; ".join(f"{name}_end" for name in names.values()) + " }"


def _statements(
    scene: Scene, prefix: str, words: bool, brief: bool, *, dimmed: bool = False
) -> Iterator[str]:
    automaton, below = scene.automaton, scene.access_words() if words else {}

    def paint(colour: str | None) -> str:
        if colour:
            return f', color="{colour}", fontcolor="{colour}", penwidth=2'
        return ", color=gray55, fontcolor=gray35" * dimmed

    for state in sorted(set(automaton.initial).intersection(scene.states)):
        yield f'{prefix}start{state} [shape=none, label="", width=0, height=0]'
        yield f"{prefix}start{state} -> {prefix}{state}"
    for state in scene.states:
        name = f"{state}\\n{{{scene.priorities[state]}}}" if scene.priorities else state
        label, accepts = f'"{name}"', state in automaton.accepting
        shape = ", shape=doublecircle" * accepts
        if state in below:
            label = f'"{name}\\n" + {label_text(below[state], brief, _LOOP_WIDTH)}'
            shape = ', shape=box, style=rounded, margin="0.1,0.05"' + ", peripheries=2" * accepts
        yield f"{prefix}{state} [label={label}{shape}{paint(scene.colours.get(state))}]"
    for source, target, text, colour in scene.arrows:
        label = label_text(text, brief, _LOOP_WIDTH if source == target else _WIDTH)
        yield f"{prefix}{source} -> {prefix}{target} [label={label}{paint(colour)}]"


def _tree(tree: TreeView, brief: bool) -> Iterator[str]:
    yield "node [shape=box, height=0.3, margin=0.08]"
    for number, node in enumerate(tree.nodes):
        style = 'filled, fillcolor="#e3edfb"' if node.leaf else "rounded"
        yield f"{number} [label={label_text(node.text, brief)}, style={style}]"
        if node.parent is not None:
            yield f"{node.parent} -> {number} [label={label_text(' ' + node.answer, brief)}]"


def label_text(text: str, brief: bool, width: int = _WIDTH) -> str:
    """`text` as a string of DOT that is shown as it is, on lines of moderate width."""
    lines = list(map(_escaped, _lines(text, brief, width)))
    # Graphviz bounds the length of one string.
    return '"' + ('\\n" + "' if len(lines) > _MOST_LINES else "\\n").join(lines) + '"'


def list_text(items: Sequence[str], width: int) -> str:
    """A brief label with `items` flush left. Spaces that SVG keeps hold it off its arrow."""
    rows = (enumerate(_lines(item, True, width)) for item in items)
    lines = ("\xa0" * (5 if at else 1) + _escaped(line) for row in rows for at, line in row)
    return " + ".join(f'"{line} \\l"' for line in lines)


def _escaped(line: str) -> str:
    """Graphviz expands backslash escapes and HTML entities in plain strings too."""
    return re.sub(r"&(?=[#\w]+;)", "&amp;", re.sub(r'["\\]', r"\\\g<0>", line))


def _lines(text: str, brief: bool, width: int) -> list[str]:
    text = one_line([text])
    if len(text) <= width:
        return [text]
    # A name is broken only when it is longer than any line.
    lines = textwrap.wrap(text, width, break_on_hyphens=False, break_long_words=False)
    most = max(width, _WIDTH)
    lines = [line[at : at + most] for line in lines for at in range(0, len(line), most)]
    if brief and len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["…"]
    return lines
