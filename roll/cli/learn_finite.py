"""`roll learn --ltlf`."""

from argparse import Namespace

from roll.base.errors import ConfigError, suggestion
from roll.cli.arguments import FLAGS, FORM_FLAGS
from roll.cli.console import INTERRUPTED, Display, say, summary, warn
from roll.cli.output import Sink, refuse_clashes
from roll.config.configuration import general_settings
from roll.config.settings import Settings
from roll.contracts.result import Interrupted
from roll.engine.finite_run import run_finite
from roll.teachers.finite_formula import FiniteFormulaTeacher

_KINDS = {"dfa": "dfa", "nlstar": "nfa"}


def learn_ltlf(arguments: Namespace, settings: Settings) -> int:
    learner = getattr(arguments, "learner.name") or "dfa"
    if learner not in _KINDS:
        hint = suggestion(learner, _KINDS)
        raise ConfigError(f'--learner: "{learner}" does not learn finite words; {hint}')
    for flag in (*FORM_FLAGS, "--oracle"):
        if getattr(arguments, FLAGS[flag][0]) is not None:
            raise ConfigError(f"{flag} does not go with --ltlf")
    settings = settings.without("teacher").with_values({"output.as": "nba"})
    general = general_settings(settings)
    refuse_clashes(settings, general, None)
    sink = Sink(general.output, _KINDS[learner])
    teacher = FiniteFormulaTeacher(arguments.ltlf, general.limits, warn)
    try:
        with Display(live=not arguments.quiet) as display:
            observers = {"display": display.observe}
            result = run_finite(settings, teacher, observers, deterministic=learner == "dfa")
        status = 3 if result.status == "stopped" else 0
    except Interrupted as interruption:
        result, status = interruption.result, INTERRUPTED
    sink.write_automaton(result.automaton)
    sink.write_stats(result.stats)
    if status or not arguments.quiet:
        say(summary(result.stats))
    return status
