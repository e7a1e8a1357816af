"""HOA automata, converted to Büchi acceptance."""

from collections.abc import Iterable, Iterator, Sequence

from roll.automata import NBA
from roll.automata.artifact import Style, set_style
from roll.base.bitset import mask_of
from roll.base.limits import refusal
from roll.formats import labelled
from roll.formats.document import Document, Origin
from roll.formats.hoa import stream
from roll.formats.hoa.body import Body
from roll.formats.hoa.header import Header
from roll.formats.labelled import MARKS_SHIFT, TARGET, Row
from roll.words.expression import Misread


def read(chunks: Iterable[str], origin: Origin) -> Iterator[Document]:
    for _ in stream.automata(chunks, origin):
        header = Header(origin)
        automaton = _automaton(header, Body(header, origin), origin)
        set_style(automaton, Style(controllable=header.controllable))
        yield Document(automaton, "hoa", header.name, ignored=header.ignored)


def _automaton(header: Header, body: Body, origin: Origin) -> NBA:
    count = max(header.states or 0, max([body.highest, *header.initial]) + 1)
    if len(body.rows) < count:
        missing = next(state for state in range(count) if state not in body.rows)
        cause = f'there is no "State: {missing}"; a state that is not listed has no edges'
        origin.warn(cause, len(origin.text) - len("--END--"))
    none: Row = {}
    rows = [body.rows.get(state, none) for state in range(count)]
    names, limits = header.vocabulary.names, origin.limits
    if header.vocabulary.of_letters:
        letters = labelled.named_letters(names, rows)
    else:
        letters = labelled.letter_classes(names, rows, limits)
    negated = mask_of(bit for (_, negated), bit in header.bits.items() if negated)
    if (final := _accepting_states(header, body, rows, negated)) is not None:
        return labelled.automaton_over(letters, rows, header.initial, final)
    from roll.automata.emerson_lei import converted

    alphabet, masks = letters
    edges = [
        [
            (masks[label], key & TARGET, (key >> MARKS_SHIFT | body.marks[state]) ^ negated)
            for key, label in row.items()
        ]
        for state, row in enumerate(rows)
    ]
    try:
        return converted(alphabet, edges, header.initial, header.condition, limits.states)
    except OverflowError:
        raise Misread(refusal(limits, "states", "states for Büchi acceptance")) from None


def _accepting_states(
    header: Header, body: Body, rows: Sequence[Row], negated: int
) -> Iterable[int] | None:
    """The accepting states, if the automaton is a Büchi automaton as it stands."""
    if header.condition.nodes == [("t", 0, 0)]:
        return range(len(rows))
    if header.condition.nodes != [("Inf", 0, 0)]:
        return None
    marks = dict(body.marks)
    for state, row in body.rows.items() if body.marked_edges else ():
        if len(on_edges := {key >> MARKS_SHIFT for key in row}) > 1:
            return None
        marks[state] |= sum(on_edges)
    return [state for state, own in marks.items() if own ^ (negated if rows[state] else 0)]
