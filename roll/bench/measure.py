"""One run, in a process that has done nothing else."""

import gc
import importlib
import logging
import pkgutil
import resource
import sys
from contextlib import suppress

from roll import formats
from roll.automata import NBA
from roll.base.budget import Stopped
from roll.base.errors import RollError, describe
from roll.bench.task import MEGABYTE, Formula, Outcome, Task, Text, failed, stopped
from roll.config.configuration import WHITE_BOX_CHAIN, Config
from roll.config.settings import Settings
from roll.contracts.result import to_write
from roll.engine.observers import log_warning
from roll.engine.run import run
from roll.teachers.automaton import AutomatonTeacher
from roll.words import Alphabet

_PACKAGES = (
    "automata config drawing engine equivalence families formats inclusion kit learners ltl "
    "oracles parity queries reduction sat teachers words"
)


def warm_up() -> None:
    """Do once what every run would else be billed for: imports, and a first use of the code."""
    importlib.import_module("py4j.java_gateway")
    for name in _PACKAGES.split():
        package = importlib.import_module(f"roll.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"roll.{name}."):
            with suppress(ImportError):
                importlib.import_module(module.name)
    target = NBA(Alphabet("ab"), 2, [0], [1], [(0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 1, 1)])
    with suppress(RollError):
        run(Config(Settings().with_values({"oracle.chain": ["native"]})), AutomatonTeacher(target))
    gc.collect()
    gc.freeze()


def measure(task: Task) -> Outcome:
    warnings = _Warnings()
    logging.getLogger("roll").addHandler(warnings)
    try:
        outcome = _learned(task)
    except (Stopped, MemoryError) as stop:
        outcome = stopped(str(stop) or "the memory ran out")
    except (Exception, SystemExit) as error:
        outcome = failed(describe(error))
    return outcome._replace(warnings=tuple(warnings.messages))


def _learned(task: Task) -> Outcome:
    content, settings = task.content, task.variant.settings
    if isinstance(content, Formula):
        settings = settings.with_values({"teacher": {"name": "ltl", "formula": content.text}})
    config = Config(settings)
    _import_components(config)
    with formats.using(config.registry.formats):
        return _outcome(task, config)


def _outcome(task: Task, config: Config) -> Outcome:
    content, teacher = task.content, None
    if isinstance(content, Text):
        text = "\n" * (content.line - 1) + content.text
        content = formats.loads(text, source=content.source, limits=config.general.limits)
    if isinstance(content, NBA):
        teacher = AutomatonTeacher(content)
    gc.collect()
    result = run(
        config, teacher, complement=task.variant.complement, observers={"log": log_warning}
    )
    outcome = Outcome(result.stats, _peak_megabytes())
    model, note = to_write(result, family=config.general.output.form == "fdfa")
    if task.format is None or model is None or result.status == "stopped":
        return outcome
    try:
        return outcome._replace(automaton=formats.render(model, task.format, note=note))
    except RollError as error:
        logging.getLogger("roll").warning("an automaton is not saved: %s", error)
        return outcome


def _import_components(config: Config) -> None:
    config.learner.entry.factory()
    for link in config.links(config.chain or WHITE_BOX_CHAIN):
        if not link.missing():
            with suppress(RollError):  # the chain reports it
                config.registry.find("oracle", link.name, "").factory()


def _peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return max(resource.getrusage(who).ru_maxrss for who in whose) * unit / MEGABYTE


class _Warnings(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())
