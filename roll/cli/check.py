"""`roll check`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from pathlib import Path
from threading import Event

from roll import events, formats
from roll.base.errors import ConfigError
from roll.base.files import check_writable, write_atomically
from roll.base.interrupts import guarded, held
from roll.base.threads import start_daemon
from roll.cli.arguments import add_settings, settings_of
from roll.cli.console import Display, say
from roll.cli.output import refuse_shared
from roll.config.configuration import Config
from roll.config.settings import Settings, Text
from roll.drawing import graphviz
from roll.engine.check_call import without_properties
from roll.engine.check_run import CheckRun, Request
from roll.events import Found
from roll.systems.report import Report, first_picture
from roll.systems.reports import drawing, text
from roll.systems.witnesses import read_findings

_FILES = {
    "json": ("FILE", "write the findings and the statistics as JSON"),
    "junit": ("FILE", "write the findings as JUnit's XML"),
    "report": ("FILE.html", "write a page with the verdicts and the witnesses"),
    "model": ("OUT", "write the machine as DOT, or draw it with the first witness: svg, png, pdf"),
    "output": ("OUT", "write the Büchi automaton of all violating inputs"),
}
_NO_PROPERTY = (
    "no property to check: give --ltl or --properties, list them as `ltl` in the table [check] of "
    "roll.toml, or ask for the --model alone"
)
_PROGRESS_SECONDS = 10
"""Between two lines of progress in a log: most checks have ended before the first."""


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="MODEL.dot", help="a Mealy machine; else the configured system")
    add("--ltl", action="append", metavar="FORMULA", help="a property; may be repeated")
    add("--properties", metavar="FILE", help="a file of properties, one on each line")
    add("--assume", action="append", metavar="FORMULA", help="only the runs that satisfy it count")
    add("--fair", action="append", metavar="INPUT", help="it never stays enabled without coming")
    add("--learner", dest="mealy_learner", metavar="NAME", help="{mealy_learners}")
    add("--oracle", dest="oracles", metavar="N[,N...]", help="some of {mealy_oracles}")
    add("--replay", metavar="FILE.json", help="judge only the witnesses of an earlier --json")
    add("--alternate", action="store_true", help="an input and its output are two positions")
    for name, (metavar, about) in _FILES.items():
        add(*["-o"] * (name == "output"), f"--{name}", metavar=metavar, help=about)
    add_settings(parser, "--journal", "--timeout", "--seed")
    add("-q", "--quiet", action="store_true", help="no progress, no summary")


def run(arguments: Namespace) -> int:
    settings, witnesses = _settings(arguments), None
    if arguments.replay is not None:
        formulas, witnesses = zip(*read_findings(Path(arguments.replay)), strict=True)
        if not (arguments.ltl or arguments.properties):
            settings = without_properties(settings).with_values({"check.ltl": list(formulas)})
    config = Config(settings)
    files = {name: path for name in _FILES if (path := getattr(arguments, name)) is not None}
    request = Request(
        whole="model" in files or "output" in files,
        witnesses=witnesses,
        complaint=_NO_PROPERTY * ("model" not in files),
    )
    with guarded(), formats.using(config.registry.formats):
        _vet(files, config, arguments.replay)
        # What the system prints must not end up among the results.
        with Display(live=not arguments.quiet) as display, redirect_stdout(sys.stderr):
            observer = display.observe if arguments.quiet else partial(_announce, display)
            job = CheckRun(config, request, {"display": observer})
            display.start(partial(_progress, job))
            with _slow_progress(job, wanted=not (arguments.quiet or sys.stderr.isatty())):
                report = job.run()
        try:
            with held():
                _show(report, files, quiet=arguments.quiet, failed=job.fault is not None)
            for name, path in files.items():
                _write(path, _content(report, name, path))
        finally:
            if job.fault is not None and not isinstance(job.fault, KeyboardInterrupt):
                raise job.fault
    if job.fault is not None:
        say(f"roll: {report.stats.reason}")
        return 130
    if any(finding.witness is not None for finding in report.findings):
        return 1
    if not report.findings and config.general.check.properties is None and "junit" not in files:
        return 3 if report.stats.reason else 0  # only the model was asked for
    if report.slips:
        say(f"roll: {text.too_little(report.slips)}")
    return 0 if report and not report.slips else 3


def _progress(job: CheckRun) -> str:
    return text.cost(job.stats()).partition("\n")[0]


@contextmanager
def _slow_progress(job: CheckRun, *, wanted: bool) -> Iterator[None]:
    """In a log, where no line can be redrawn, a slow check still shows that it is alive."""
    done = Event()

    def report() -> None:
        while wanted and not done.wait(_PROGRESS_SECONDS):
            say(f"so far, {_progress(job)}")

    thread = start_daemon(report)
    try:
        yield
    finally:
        done.set()
        thread.join()


def _settings(arguments: Namespace) -> Settings:
    settings = settings_of(arguments)
    if arguments.ltl or arguments.properties:
        settings = without_properties(settings)
    if arguments.file is not None:
        if arguments.file.endswith(".py") or ".py:" in arguments.file:
            raise ConfigError(
                f"{arguments.file}: a file here is a Mealy machine in DOT; name a class of yours "
                "as `object` in the table [system] of roll.toml, or by "
                "--set system.object=FILE.py:CLASS"
            )
        settings = settings.with_values({"system": {"name": "model", "path": arguments.file}})
    for name in ("ltl", "properties", "assume", "alternate"):
        settings = settings.with_values(
            {f"check.{name}": getattr(arguments, name) or None}, f"--{name}"
        )
    fair = arguments.fair and [name for names in arguments.fair for name in names.split(",")]
    settings = settings.with_values({"check.fair": fair}, "--fair")
    settings = settings.with_values({"check.learner": arguments.mealy_learner}, "--learner")
    oracles = None if arguments.oracles is None else Text(arguments.oracles)
    return settings.with_values({"check.oracles": oracles}, "--oracle")


def _vet(files: dict[str, str], config: Config, replayed: str | None) -> None:
    """Refuse now what could not be written after the check."""
    system = config.settings.values.get("system")
    model = system.get("path") if isinstance(system, dict) else None
    folder = config.settings.origin(("system", "path")).folder
    read = {
        "the configuration": config.settings.file,
        "the model": folder / model if isinstance(model, str) else None,
        "the file of properties": config.general.check.properties,
        "the file to replay": replayed,
        "the journal": config.general.journal,
    }
    refuse_shared(read | {f"--{name}": path for name, path in files.items()})
    if list(files.values()).count("-") > 1:
        raise ConfigError("only one result can go to standard output")
    for path in files.values():
        if path != "-":
            check_writable(path)
    if drawing.picture_format(files.get("report", "")):
        raise ConfigError("--report writes a page in HTML; --model draws a picture")
    if "output" in files:
        formats.check_format(formats.format_of(files["output"]) or "hoa", "nba")
    if drawing.picture_format(files.get("model", "")):
        graphviz.program()


def _announce(display: Display, event: events.Event) -> None:
    display.observe(event)
    if isinstance(event, Found) and event.finding.steps:
        display.say(f"after {event.finding.steps:,} steps, {text.brief(event.finding)}")


def _show(report: Report, files: dict[str, str], *, quiet: bool, failed: bool) -> None:
    if tables := text.tables(report.findings):
        stream = sys.stderr if "-" in files.values() else sys.stdout
        print("\n\n".join(tables), file=stream, flush=True)
    if not failed and (report.stats.reason or not quiet):
        say(text.summary(report.findings, report.stats))


def _content(report: Report, name: str, path: str) -> str | bytes:
    if name == "model":
        return drawing.content(report.model.dumps, partial(first_picture, report), path)
    if name == "output":
        return formats.render(report.violations(), formats.format_of(path))
    return {"json": report.to_json, "junit": report.to_junit, "report": report.to_html}[name]()


def _write(path: str, content: str | bytes) -> None:
    if path == "-":
        sys.stdout.write(content if isinstance(content, str) else content.decode())
    else:
        write_atomically(path, content)
