"""Mealy machines for users: they load, run, save and draw themselves."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence

from roll.automata.machine import Machine, outputs_of, states_of
from roll.base.errors import InputError, suggestion
from roll.base.files import write_atomically
from roll.base.limits import Limits
from roll.contracts.finding import Finding
from roll.formats.marks import mark_in
from roll.formats.text import read_text, source_name
from roll.systems.reports import drawing
from roll.words import Lasso


class Mealy:
    """A machine on the states 0, 1, …, `states` - 1 that answers each input with an output.

    State 0 is initial. `rows` has for each state a dictionary from the position of an input in
    `inputs` to the output and the next state. A transition is missing where it was not learned.
    `doubt` says why the machine may differ from the system, and is None if it cannot.
    """

    def __init__(
        self,
        inputs: Iterable[str],
        rows: Machine,
        names: Sequence[str] | None = None,
        doubt: str | None = None,
    ) -> None:
        self.inputs, self.rows, self.doubt = tuple(inputs), rows, doubt
        self.names = tuple(names or (f"s{state}" for state in range(len(rows))))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Mealy":
        """Read a file in DOT, as LearnLib, AALpy or the Automata Wiki writes it."""
        import logging

        return read(path, Limits(), logging.getLogger("roll").warning)

    @property
    def states(self) -> int:
        return len(self.rows)

    def transitions(self) -> Iterator[tuple[int, str, str, int]]:
        """All tuples (source, input, output, target)."""
        for source, row in enumerate(self.rows):
            for letter, (output, target) in sorted(row.items()):
                yield source, self.inputs[letter], output, target

    def run(self, inputs: Iterable[str]) -> list[str]:
        """The outputs for `inputs` from the initial state, up to a missing transition."""
        return list(outputs_of(self.rows, letters_of(self, inputs)))

    def dumps(self) -> str:
        """The machine in DOT, as `load` and AALpy read it."""
        return drawing.exchangeable(self.inputs, self.rows, self.doubt)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file atomically: a picture if it ends in .svg, .png or .pdf, and else DOT."""
        write_atomically(path, drawing.content(self.dumps, lambda: picture_of(self, None), path))

    def __repr__(self) -> str:
        return f"<Mealy machine with {self.states} states and {len(self.inputs)} inputs>"

    def _repr_svg_(self) -> str | None:
        return next(iter(drawing.sketched([picture_of(self, None)])), None)


def letters_of(model: Mealy, inputs: Iterable[str]) -> tuple[int, ...]:
    numbers = {name: number for number, name in enumerate(model.inputs)}
    try:
        return tuple(numbers[name] for name in inputs)
    except KeyError as error:
        name = str(error.args[0])
        raise InputError(f'the model has no input "{name}"; {suggestion(name, numbers)}') from None


def picture_of(model: Mealy, finding: Finding | None, *, inset: bool = False) -> str:
    """The graph of `model`, with the witness of `finding` in colour. An `inset` is small.

    A witness that is no loop of the model, which may be unfinished, is drawn alone.
    """
    rows, names, lasso, caption = model.rows, model.names, None, model.doubt or ""
    if finding is not None and finding.witness is not None:
        lasso = Lasso(*(letters_of(model, part) for part in finding.witness))
        caption = "" if inset else f"{finding.status}: {finding.formula[:200]}"
        if not _has_run(rows, lasso, finding.outputs, 1 if inset else drawing.MOST_TURNS):
            return drawing.witness_alone(finding.witness, finding.outputs, caption)
    most_arrows = drawing.MOST_IN_INSET if inset else drawing.MOST_ARROWS
    return drawing.picture(model.inputs, rows, names, lasso, caption, most_arrows)


def _has_run(machine: Machine, lasso: Lasso, outputs: Sequence[str], most_turns: int) -> bool:
    """Whether `machine` gives these `outputs`, and then closes a loop within so many turns."""
    prefix, period = lasso
    states = states_of(machine, prefix + period * most_turns)[len(prefix) :]
    turns = states[:: len(period) or 1]
    agrees = outputs_of(machine, prefix + period)[: len(outputs)] == tuple(outputs)
    is_short = len(prefix + period) <= drawing.MOST_ARROWS
    return agrees and is_short and (not period or len(set(turns)) < len(turns))


def read(path: str | os.PathLike[str], limits: Limits, warn: Callable[[str], None]) -> Mealy:
    from roll.formats.mealy import dot_reader

    text, source = read_text(path), source_name(path)
    parts = dot_reader.read(text, source, limits, warn)
    return Mealy(*parts, mark_in(text[: text.find("->")]))
