"""Writes the automata and statistics of one command, which may be a stream of several."""

import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path

from roll import formats
from roll.automata.artifact import Artifact
from roll.base.errors import ConfigError, InputError
from roll.base.files import check_writable, write_atomically
from roll.cli.console import warn
from roll.config.settings import Settings
from roll.config.tables import General, Output
from roll.contracts.result import Result, Stats, to_write


class Sink:
    """Refuses at once what could not be written after the run."""

    def __init__(self, output: Output, kind: str = "nba") -> None:
        self._path = None if output.path is None or str(output.path) == "-" else output.path
        self._stats_path = output.stats
        self._kind = output.form if output.form in ("fdfa", "dpa") else kind
        self._format = output.format or (self._path and formats.format_of(self._path))
        self._written: list[bytes] = []
        self._stats: list[Stats] = []
        if self._format:
            formats.check_format(self._format, self._kind)
        for path in (self._path, output.stats):
            if path is not None and str(path) != "-":
                check_writable(path)

    def expect_another(self, input_format: str | None) -> None:
        format = self.format_for(input_format)
        if self._written and not formats.streams(format):
            raise InputError(f"the input has several automata, and {format} holds one; use HOA")

    def write(self, result: Result, input_format: str | None = None) -> None:
        model, note = to_write(result, family=self._kind == "fdfa")
        if model is not None:
            self.write_automaton(model, input_format, note)
        self.write_stats(result.stats)

    def write_automaton(
        self, model: Artifact, input_format: str | None = None, note: str | None = None
    ) -> None:
        format = self.format_for(input_format)
        if self._path and not self._format and not self._written:
            formats.warn_of_extension(self._path, format, warn)
        data = formats.render(model, format, note=note, warn=warn)
        self._written.append(data)
        if self._path is not None:
            write_atomically(self._path, b"".join(self._written))
        elif format in ("png", "pdf") and sys.stdout.isatty():
            raise ConfigError(f"{format} is not for a terminal; give -o FILE")
        else:
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()

    def write_stats(self, stats: Stats) -> None:
        """One JSON object; for a stream, one on each line."""
        self._stats.append(stats)
        if str(self._stats_path) == "-":
            print(json.dumps(stats.as_dict()))
        elif self._stats_path is not None:
            indent = 2 if len(self._stats) == 1 else None
            lines = (json.dumps(each.as_dict(), indent=indent) + "\n" for each in self._stats)
            write_atomically(self._stats_path, "".join(lines))

    def format_for(self, input_format: str | None) -> str:
        if self._format:
            return self._format
        if self._kind != "nba":
            return formats.default_format(self._kind)
        return formats.own_or_hoa(input_format)


def refuse_clashes(
    settings: Settings, general: General, target: Path | None, examples: str | None = None
) -> None:
    """No file that the run writes may be one that it reads, or another that it writes."""
    if str(general.output.trace) == "-":
        raise ConfigError(f"{settings.place(('output', 'trace'))}: a trace needs a file")
    files = {
        "the configuration": settings.file,
        "the target": target,
        "the file of examples": examples,
        "the journal": general.journal,
        "the automaton (output.path)": general.output.path,
        "the statistics (output.stats)": general.output.stats,
        "the trace (output.trace)": general.output.trace,
    }
    refuse_shared(files)


def refuse_shared(files: Mapping[str, str | Path | None]) -> None:
    """No two of these roles may have one file. Those that are read come first."""
    roles: dict[str, str] = {}
    for role, path in files.items():
        if path and str(path) != "-" and (os.path.isfile(path) or not os.path.exists(path)):
            first = roles.setdefault(os.path.realpath(path), role)
            if first != role:
                raise ConfigError(
                    f"{path} is {first}, and {role} would replace it; name another file"
                )
