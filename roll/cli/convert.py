"""`roll convert`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import get_args

from roll import formats
from roll.automata import DPA, NBA
from roll.base.errors import ConfigError, InputError
from roll.base.files import check_writable, write_atomically
from roll.base.limits import Limits
from roll.cli.arguments import FLAGS, add_settings, settings_of
from roll.cli.console import warn
from roll.config.configuration import general_settings
from roll.config.tables import Acceptance, Output
from roll.drawing.picture import Picture
from roll.engine.forms import reduced, styled
from roll.families import FDFA
from roll.formats.text import source_name
from roll.words.expression import shown


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file of automata, or - for standard input")
    # Not the keys of [output]: those say where `roll learn` puts its result.
    parser.add_argument("-o", "--output", metavar="OUT", default="-", help=FLAGS["--output"][2])
    parser.add_argument("--to", metavar="FORMAT", type=str.lower, help=FLAGS["--to"][2])
    parser.add_argument("--reduce", action="store_true", help="also make the automaton smaller")
    parser.add_argument(
        "--as",
        dest="form",
        choices=["nba", "dpa", "minimal"],
        default="nba",
        help="dpa: deterministic parity; minimal: with the fewest states",
    )
    parser.add_argument(
        "--acceptance",
        choices=get_args(Acceptance),
        default="states",
        help=FLAGS["--acceptance"][2],
    )
    parser.add_argument("--complete", action="store_true", help=FLAGS["--complete"][2])
    parser.add_argument("--stats", metavar="FILE", type=Path, help="those of --as, as JSON")
    drawing = parser.add_argument_group("pictures")
    drawing.add_argument(
        "--access-words", action="store_true", help="show a shortest word that reaches each state"
    )
    drawing.add_argument("--word", help='draw this word, such as "a; cycle{b}", as a coloured path')
    drawing.add_argument(
        "--around", metavar="STEPS", type=int, help="draw only so many steps around that path"
    )
    add_settings(parser, "--timeout", "--seed")


def run(arguments: Namespace) -> int:
    settings = settings_of(arguments)
    general = general_settings(settings)
    drawn = _is_drawn(arguments)
    shape = {key: getattr(arguments, key) for key in ("form", "acceptance", "complete")}
    output = Output(Path(arguments.output), arguments.stats, format=arguments.to, **shape)
    documents = _documents(arguments.input, general.limits)
    if output.form != "nba":
        from roll.cli.convert_form import convert

        return convert(Path(arguments.input), documents, settings, replace(general, output=output))
    if arguments.stats:
        raise ConfigError("--stats goes with --as minimal or --as dpa")
    path, source = arguments.output, source_name(arguments.input)
    wanted = arguments.to or formats.format_of(path)
    if wanted:
        formats.check_format(wanted, "nba" if formats.holds(wanted, "nba") else "fdfa")
    if path != "-":
        check_writable(path)
    elif wanted in ("png", "pdf") and sys.stdout.isatty():
        raise ConfigError(f"{wanted} is not for a terminal; give -o FILE")
    parts = []
    for number, document in enumerate(documents):
        model, format = _converted(document, wanted, arguments.reduce, output)
        if not number and not wanted:
            formats.warn_of_extension(path, format, warn)
        if number and not formats.streams(format):
            raise InputError(f"there are several automata, and {format} holds one; use HOA", source)
        options = {key: getattr(arguments, key) for key in ("access_words", "word", "around")}
        picture = Picture(model, **options) if drawn else model
        data = formats.render(picture, format, note=document.name, warn=warn)
        if path == "-":
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        else:
            parts.append(data)
    if parts:
        write_atomically(path, b"".join(parts))
    return 0


def _documents(path: str, limits: Limits) -> Iterator[formats.Document]:
    for document in formats.read(path, limits=limits, warn=warn):
        if document.ignored:
            warn(
                f"{source_name(path)}: the result has no {', '.join(map(shown, document.ignored))}"
            )
        yield document


def _is_drawn(arguments: Namespace) -> bool:
    """Whether a flag for pictures is given, which needs a format that can show it."""
    if not arguments.access_words and arguments.word is None and arguments.around is None:
        return False
    if arguments.word is None and arguments.around is not None:
        raise ConfigError("--around goes with --word")
    flag = "--access-words" if arguments.access_words else "--word"
    if arguments.form != "nba":
        raise ConfigError(
            f"{flag} does not go with --as {arguments.form}; save the result, and draw that"
        )
    if not formats.holds(arguments.to or formats.format_of(arguments.output) or "hoa", "picture"):
        raise ConfigError(f"{flag} is for pictures; write a .svg, .png, .pdf or .dot file")
    return True


def _converted(
    document: formats.Document, wanted: str | None, smaller: bool, output: Output
) -> tuple[NBA | DPA | FDFA, str]:
    """What to write and in which format. An FDFA stays one where the format can show it."""
    if document.fdfa and not smaller and formats.holds(wanted or "json", "fdfa"):
        return document.fdfa, wanted or "json"
    automaton = reduced(document.automaton, warn) if smaller else document.automaton
    return styled(automaton, output, document.automaton), wanted or formats.own_or_hoa(
        document.format
    )
