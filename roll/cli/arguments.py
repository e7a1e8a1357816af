"""The flags that several commands share, and the settings that they stand for."""

import os
from argparse import ArgumentParser, Namespace
from typing import cast

from roll import formats
from roll.automata import NBA
from roll.base.limits import Limits
from roll.cli.console import warn
from roll.config.configuration import general_settings, registry_for
from roll.config.registry import Registry
from roll.config.settings import Settings, Text
from roll.formats.text import source_name

FLAGS = {
    "--learner": ("learner.name", "NAME", "{learners}"),
    "--structure": ("learner.structure", "S", "tree or table"),
    "--approximation": ("learner.approximation", "A", "under or over"),
    "--oracle": ("oracle.chain", "N[,N...]", "the oracles to ask, in order"),
    "--as": ("output.as", "FORM", "nba, ldba, dba, dpa, fdfa or minimal"),
    "--acceptance": ("output.acceptance", "WHERE", "marks in HOA on states (default) or edges"),
    "--complete": ("output.complete", "", "add a rejecting sink where edges are missing"),
    "--timeout": ("timeout", "S", "seconds for the run"),
    "--seed": ("seed", "N", "the seed of all random choices"),
    "--output": ("output.path", "OUT", "write the automaton here, in the extension's format"),
    "--to": ("output.format", "FORMAT", "{formats}"),
    "--stats": ("output.stats", "FILE", "write the statistics as JSON"),
    "--trace": ("output.trace", "FILE.html", "write a page that steps through the run"),
    "--journal": ("journal", "FILE", "keep every answer, and go on from those kept"),
}
"""Each flag with its key in roll.toml. `roll.cli.usage` fills in the names in braces."""

FORM_FLAGS = ("--as", "--acceptance", "--complete")
LEARNER_FLAGS = ("--learner", "--structure", "--approximation", "--oracle", *FORM_FLAGS, "--seed")
OUTPUT_FLAGS = ("--output", "--to", "--stats", "--trace")

_PATHS = ("--output", "--stats", "--trace", "--journal")


def add_settings(parser: ArgumentParser, *flags: str) -> None:
    """Add `-c`, `--set` and the given `FLAGS`."""
    parser.add_argument("-c", "--config", metavar="FILE", help="read this instead of ./roll.toml")
    for flag in flags:
        key, metavar, about = FLAGS[flag]
        names = ("-o", flag) if flag == "--output" else (flag,)
        if metavar:
            parser.add_argument(*names, dest=key, metavar=metavar, help=about)
        else:
            parser.add_argument(flag, dest=key, action="store_const", const="true", help=about)
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="set any key of roll.toml"
    )


def settings_of(arguments: Namespace) -> Settings:
    """The configuration file, under the flags, under `--set`."""
    file = arguments.config or ("roll.toml" if os.path.isfile("roll.toml") else None)
    settings = Settings() if file is None else Settings.from_file(file)
    for flag, (key, _, _) in FLAGS.items():
        if (value := getattr(arguments, key, None)) is not None:
            settings = settings.with_values({key: value if flag in _PATHS else Text(value)}, flag)
    arguments.settings = settings.with_assignments(arguments.set) if arguments.set else settings
    return cast(Settings, arguments.settings)


def registry_of(arguments: Namespace) -> Registry:
    """The plugins of the settings that the command has read."""
    settings = getattr(arguments, "settings", None) or Settings()
    return registry_for(settings, general_settings(settings))


def load_one(path: str, limits: Limits) -> NBA:
    return formats.only(formats.read(path, limits=limits, warn=warn), source_name(path))
