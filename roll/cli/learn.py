"""`roll learn`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import replace

from roll import formats
from roll.base.alarm import enforced
from roll.base.errors import ConfigError, PluginError
from roll.base.interrupts import held
from roll.cli.arguments import LEARNER_FLAGS, OUTPUT_FLAGS, add_settings, settings_of
from roll.cli.console import INTERRUPTED, Display, say, summary, warn
from roll.cli.output import Sink, refuse_clashes
from roll.config.configuration import Config
from roll.contracts.protocols import Teacher
from roll.contracts.result import Interrupted, NotDeterministicError, Stats
from roll.engine import run as engine
from roll.formats.formulas import is_formula_file
from roll.teachers.automaton import AutomatonOptions, AutomatonTeacher


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target", nargs="?", help="a file of automata or a .ltl file, or - for standard input"
    )
    parser.add_argument("--ltl", metavar="FORMULA", help="the language of this formula")
    parser.add_argument(
        "--ltlf",
        metavar="FORMULA",
        help="the finite words of this formula: a DFA, or with --learner nlstar an NFA",
    )
    parser.add_argument(
        "--examples", metavar="FILE", help="words that you know, as `roll infer` reads them"
    )
    add_settings(parser, *LEARNER_FLAGS, *OUTPUT_FLAGS, "--timeout", "--journal")
    parser.add_argument("-q", "--quiet", action="store_true", help="no progress, no summary")


def run(arguments: Namespace, *, complement: bool = False) -> int:
    settings = settings_of(arguments)
    if [arguments.target, arguments.ltl, arguments.ltlf].count(None) < 2:
        raise ConfigError("give a target file or one formula (--ltl or --ltlf), not both")
    if arguments.ltlf is not None:
        if complement:
            raise ConfigError("--ltlf does not go with `roll complement`; negate the formula")
        if arguments.examples is not None:
            raise ConfigError("--examples does not go with --ltlf")
        from roll.cli.learn_finite import learn_ltlf

        return learn_ltlf(arguments, settings)
    if arguments.target is not None:
        settings = settings.with_values(
            {"teacher": {"name": "automaton", "path": arguments.target}}
        )
    if arguments.ltl is not None:
        settings = settings.with_values(
            {"teacher": {"name": "ltl", "formula": arguments.ltl}}, "--ltl"
        )
    return learn_all(
        Config(settings), complement=complement, quiet=arguments.quiet, examples=arguments.examples
    )


def learn_all(
    config: Config, *, complement: bool = False, quiet: bool = False, examples: str | None = None
) -> int:
    """Learn each automaton of the configured file, or the one language of any other teacher."""
    options = config.teacher and config.teacher.options
    target = options.path if isinstance(options, AutomatonOptions) else None
    refuse_clashes(config.settings, config.general, target, examples)
    sink, status = Sink(config.general.output), 0
    talks = config.teacher is not None and config.teacher.name == "person"
    for teacher, input_format in _teachers(config):
        sink.expect_another(input_format)
        try:
            # What a user's function prints must not end up inside the automaton.
            with Display(live=not quiet and not talks) as display, redirect_stdout(sys.stderr):
                observers = {"display": display.observe}
                result = engine.run(
                    config,
                    teacher,
                    complement=complement,
                    examples=examples,
                    observers=observers,
                    source=target,
                )
        except Interrupted as interruption:
            sink.write(interruption.result, input_format)
            say(summary(interruption.result.stats))
            return INTERRUPTED
        except NotDeterministicError as error:
            say(f"roll: {error}")
            if error.stats is not None:
                if error.stats.status == "probable":
                    say(f"  that language is probable, not proved: {error.stats.reason}")
                sink.write_stats(replace(error.stats, reason=str(error)))
            status = max(status, error.exit_code)
            continue
        except PluginError as error:
            sink.write_stats(Stats(status="error", reason=str(error)))
            raise
        with held():
            sink.write(result, input_format)
        named = result.automaton.alphabet.propositions is None
        if complement and named and sink.format_for(input_format) in ("hoa", "rabin", "never"):
            warn("this is the complement among words of the named letters, not all valuations")
        if result.status == "stopped":
            status = 3
        if not quiet or result.status == "stopped":
            say(summary(result.stats))
    return status


def _teachers(config: Config) -> Iterator[tuple[Teacher | None, str | None]]:
    options = config.teacher and config.teacher.options
    if not isinstance(options, AutomatonOptions):
        yield None, None
        return
    # Reading has a time limit of its own, but a pipe may rightly wait long for its next automaton.
    seconds = config.general.timeout if os.path.isfile(options.path) else None
    if is_formula_file(options.path):
        from roll.teachers.formula import of_file

        with enforced(seconds):
            teachers = of_file(options.path, config.general.limits, warn)
        for teacher in teachers:
            with enforced(seconds):
                teacher.narrowed()
            yield teacher, None
        return
    documents = formats.read(options.path, limits=config.general.limits, warn=warn)
    while True:
        with enforced(seconds):
            document = next(documents, None)
        if document is None:
            return
        yield AutomatonTeacher(document.automaton), document.format
