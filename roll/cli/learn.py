"""`roll learn`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from roll import formats
from roll.cli.arguments import LEARNER_FLAGS, OUTPUT_FLAGS, add_settings, settings_of
from roll.cli.console import Display, say, summary, warn
from roll.cli.output import Sink
from roll.contracts import Teacher
from roll.errors import ConfigError, NotDeterministicError, PluginError
from roll.framework import run as framework
from roll.framework.config import Config
from roll.result import Stats
from roll.teachers.automaton import AutomatonOptions, AutomatonTeacher


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", help="a file of automata, or - for standard input")
    parser.add_argument("--ltl", metavar="FORMULA", help="the language of this formula")
    add_settings(parser, *LEARNER_FLAGS, *OUTPUT_FLAGS, "--timeout", "--journal")
    parser.add_argument("-q", "--quiet", action="store_true", help="no progress, no summary")


def run(arguments: Namespace, *, complement: bool = False) -> int:
    settings = settings_of(arguments)
    if arguments.target is not None and arguments.ltl is not None:
        raise ConfigError("give a target file or --ltl, not both")
    if arguments.target is not None:
        settings = settings.with_values(
            {"teacher": {"name": "automaton", "path": arguments.target}}
        )
    if arguments.ltl is not None:
        settings = settings.with_values(
            {"teacher": {"name": "ltl", "formula": arguments.ltl}}, "--ltl"
        )
    return learn_all(Config(settings), complement=complement, quiet=arguments.quiet)


def learn_all(config: Config, *, complement: bool = False, quiet: bool = False) -> int:
    """Learn each automaton of the configured file, or the one language of any other teacher."""
    sink, status = Sink(config.general.output), 0
    talks = config.teacher is not None and config.teacher.name == "person"
    for teacher, input_format in _teachers(config):
        sink.expect_another(input_format)
        try:
            with Display(live=not quiet and not talks) as display:
                observers = {"display": display.observe}
                result = framework.run(config, teacher, complement=complement, observers=observers)
        except framework.Interrupted as interruption:
            sink.write(interruption.result, input_format)
            say(summary(interruption.result.stats))
            return 130
        except NotDeterministicError as error:
            say(f"roll: {error}")
            status = max(status, error.exit_code)
            continue
        except PluginError as error:
            sink.write_stats(Stats(status="error", reason=str(error)))
            raise
        sink.write(result, input_format)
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
    for document in formats.read(options.path, limits=config.general.limits, warn=warn):
        yield AutomatonTeacher(document.automaton), document.format
