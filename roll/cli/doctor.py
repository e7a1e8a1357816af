"""`roll doctor`."""

import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Literal, NamedTuple

from roll._version import __version__
from roll.automata.nba import empty
from roll.automata.operations import universal
from roll.base.errors import ConfigError, PluginError, describe
from roll.cli.arguments import add_settings, settings_of
from roll.config.configuration import Config
from roll.contracts.component import Program
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.protocols import Direction
from roll.drawing import graphviz
from roll.testing.cases import LANGUAGES, trial
from roll.testing.oracles import examination
from roll.words.spelling import one_line

_TOOL_SECONDS = 30
"""A JVM on a busy machine starts within this; a tool that takes longer counts as broken."""


class Finding(NamedTuple):
    state: Literal["ok", "missing", "BROKEN"]
    subject: str
    detail: str


def configure(parser: ArgumentParser) -> None:
    add_settings(parser)
    parser.epilog = "exit status: 4 if a tool is broken, or an oracle of oracle.chain is missing"


def run(arguments: Namespace) -> int:
    config, status = Config(settings_of(arguments)), 0
    needed = {f"oracle {name}" for name in config.chain or ()}
    for state, subject, detail in _findings(config):
        print(f"{state:<8}{subject:<17} {detail}", flush=True)
        if state == "BROKEN" or (state == "missing" and subject in needed):
            status = PluginError.exit_code
    return status


def _findings(config: Config) -> Iterator[Finding]:
    yield Finding("ok", "roll", f"{__version__} on Python {sys.version.split()[0]}")
    declared = (x for kind in config.registry.entries.values() for x in kind.values())
    needs = [need for entries in declared for entry in entries for need in entry.component.needs]
    for program in dict.fromkeys([*needs, Program("Graphviz", graphviz.program, "-V")]):
        yield _program(program)
    for name, why in config.registry.failures.items():
        yield Finding("BROKEN", f"plugin {name}", f"{why}; mend it, or list it in plugins.disable")
    for name in config.registry.entries["oracle"]:
        if name != "teacher":  # it stands for the teacher's own, and is nothing by itself
            yield _oracle(name, config)


def _program(program: Program) -> Finding:
    subject, find, flag = program
    try:
        path = str(find())
    except Exception as error:
        return Finding(
            "missing" if isinstance(error, PluginError) else "BROKEN", subject, describe(error)
        )
    try:
        done = subprocess.run(
            [path, flag], input=b"", capture_output=True, timeout=_TOOL_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Finding("BROKEN", subject, f"{path} does not run: {error}; reinstall it")
    lines = (done.stderr + done.stdout).decode(errors="replace").splitlines()
    if done.returncode:
        return Finding("BROKEN", subject, f"{path} fails{_quoted(lines)}; reinstall it")
    return Finding("ok", subject, path + _quoted([line for line in lines if "version" in line][:1]))


def _quoted(lines: list[str]) -> str:
    """The end of a message: the line that best says what the program means."""
    said = [line.strip() for line in lines if line.strip()]
    line = next((line for line in said if "error" in line.lower()), said[-1] if said else "")
    return line and f": {one_line([line[:200]])}"


def _oracle(name: str, config: Config) -> Finding:
    """Asks about a right hypothesis, one that is too small and one that is too large."""
    subject, target = f"oracle {name}", LANGUAGES["finitely many b"]
    try:
        (link,) = config.links([name])
    except ConfigError as error:
        clash = len(config.registry.entries["oracle"][name]) > 1
        return Finding("BROKEN" if clash else "missing", subject, str(error))
    missing = link.missing()
    # Its words are over the user's alphabet, and only a chain that names it needs any.
    if name == "examples" and not (missing and name in (config.chain or ())):
        return Finding("ok", subject, "a run checks the words of --examples against its teacher")
    if missing:
        return Finding("missing", subject, missing)
    automata = target, empty(target.alphabet), universal(target.alphabet)
    seconds = min(getattr(link.options, "timeout", None) or _TOOL_SECONDS, _TOOL_SECONDS)
    try:
        with (
            trial("on a known query", 3 * seconds),
            examination(link, target, {"automaton": target}) as examinee,
        ):
            right, *wrong = (examinee.ask(Hypothesis(a), tuple(Direction)).kind for a in automata)
            about = getattr(examinee.created, "about", None)
    except AssertionError as error:
        return Finding("BROKEN", subject, f"{error}; reinstall it, or check [oracle.{name}]")
    confirms = {"exact": "proves", "probable": "passes"}.get(right, "does not decide")
    detail = f"{confirms} a right hypothesis, refutes {wrong.count('counterexample')} of 2 wrong"
    return Finding("ok", subject, f"{about}: {detail}" if about else detail)
