"""`roll convert --as minimal` and `--as dpa`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from roll.base.interrupts import held
from roll.cli.console import INTERRUPTED, say, summary, warn
from roll.cli.output import Sink, refuse_clashes
from roll.config.settings import Settings
from roll.config.tables import General
from roll.contracts.result import Interrupted
from roll.engine.forms import hand_over
from roll.engine.minimisation import minimised
from roll.engine.parity import converted
from roll.formats import Document


def convert(
    source: Path, documents: Iterator[Document], settings: Settings, general: General
) -> int:
    """The time limit holds for each automaton of a stream."""
    output = general.output
    # The automaton may replace its input, as in any conversion; the statistics may not.
    for files, read in ((output, None), (replace(output, path=None), source)):
        refuse_clashes(settings, replace(general, output=files, journal=None), read)
    sink, status = Sink(output), 0
    if output.path and output.path.resolve() == source.resolve():
        documents = iter(list(documents))
    for document in documents:
        sink.expect_another(document.format)
        try:
            if output.form == "dpa":
                result = converted(document.automaton, general, warn)
            else:
                result = minimised(document.automaton, general.timeout, general.seed, warn)
        except Interrupted as interruption:
            result, status = interruption.result, INTERRUPTED
        with held():
            hand_over(result, output, document.automaton)
            sink.write(result, document.format)
        say(summary(result.stats))
        if status == INTERRUPTED:
            break
        status = 3 if result.status == "stopped" else status
    return status
