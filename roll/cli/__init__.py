"""The command line: the only place that prints or exits.

Each command is a module with `configure(parser)` and `run(arguments) -> exit status`.
"""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from functools import cache

from roll._version import __version__
from roll.base.budget import Stopped
from roll.base.errors import RollError, suggestion
from roll.base.interrupts import guarded_process, resume_interrupt
from roll.cli.arguments import registry_of
from roll.cli.console import INTERRUPTED, say
from roll.cli.java_roll import refuse_java_spelling
from roll.cli.usage import Parser
from roll.formats import using

COMMANDS = {
    "learn": "learn a Büchi automaton for a file, a formula or the configured teacher",
    "complement": "learn a Büchi automaton for the complement",
    "infer": "find a simple Büchi automaton from examples alone",
    "check": "find the inputs on which a system violates properties in LTL",
    "include": "decide whether L(A) is a subset of L(B)",
    "equiv": "decide whether L(A) equals L(B)",
    "accepts": "decide whether an automaton accepts a word",
    "convert": "write an automaton in another format, or draw it",
    "play": "be the teacher yourself",
    "bench": "run many files and configurations, and compare them",
    "plugins": "list the components and formats, with their options",
    "doctor": "check the external tools, and say how to mend what is missing",
    "init": "write a commented roll.toml",
}

EXIT_STATUSES = {
    0: 'done, or the answer "yes"',
    1: 'the answer "no", or a violated property',
    2: "bad input or configuration",
    3: "stopped by a budget, or undecided",
    4: "a plugin or an external tool failed; ROLL_DEBUG=1 shows the traceback",
    INTERRUPTED: "interrupted by Ctrl-C or SIGTERM",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if argv is None:
            _prepare_streams()
        with guarded_process() if argv is None else nullcontext():
            return _status(words)
    except KeyboardInterrupt:
        say("roll: interrupted")
        return INTERRUPTED


def _status(words: list[str]) -> int:
    try:
        refuse_java_spelling(words)
        if not words or words[0] not in COMMANDS:
            return _overview(words)
        status = _run(words[0], words[1:])
        sys.stdout.flush()
        return status
    except RollError as error:
        if os.environ.get("ROLL_DEBUG"):
            raise
        say(f"roll: {error}")
        return error.exit_code
    except (Stopped, MemoryError) as stop:
        say(f"roll: stopped: {stop if isinstance(stop, Stopped) else 'the memory ran out'}")
        return 3
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141  # as if SIGPIPE had ended the process
    except OSError as error:
        say(f"roll: {error}")
        return 2
    except Exception as error:
        resume_interrupt()
        # Python's own status would be 1, which scripts take for the answer "no".
        if os.environ.get("ROLL_DEBUG"):
            raise
        say(f"roll: internal error: {error!r}; ROLL_DEBUG=1 shows the traceback")
        return 4


def parser_of(name: str, words: Sequence[str] = ()) -> Parser:
    parser = Parser(name, COMMANDS[name], words)
    importlib.import_module(f"roll.cli.{name}").configure(parser)
    return parser


def _run(name: str, words: list[str]) -> int:
    arguments = parser_of(name, words).parse_intermixed_args(words)
    with using(cache(lambda: registry_of(arguments).formats())):
        return int(importlib.import_module(f"roll.cli.{name}").run(arguments))


def _overview(words: list[str]) -> int:
    listing = "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "roll",
        usage="roll COMMAND [options]  (roll COMMAND --help lists them)",
        description=f"Learn omega-regular languages as Büchi automata.\n\ncommands:\n{listing}",
        epilog="exit status:\n" + "\n".join(f"  {n:<5}{x}" for n, x in EXIT_STATUSES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"roll {__version__}")
    if words and not words[0].startswith("-"):
        say(f'roll: no command "{words[0]}"; {suggestion(words[0], COMMANDS)}')
        return 2
    parser.parse_args(words)
    parser.print_help(sys.stderr)
    return 2


def _prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
