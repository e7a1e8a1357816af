"""A worker of the pool: it forks a process for each run, watches it, and clears up after it.

A fork starts with all imports done, and with no garbage, cache or peak of an earlier run.
"""

import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

from roll.bench.measure import measure, warm_up
from roll.bench.processes import Descendants, adopt_orphans, reap
from roll.bench.task import Outcome, Task, failed, stopped

_POLL_SECONDS = 0.1


def prepare() -> None:
    # A signal to the whole group of the bench must leave this process to clear up.
    os.setsid()
    adopt_orphans()
    os.dup2(2, 1)  # what a plugin prints must not get into the table
    signal.signal(signal.SIGTERM, _end)
    warm_up()


def supervise(task: Task) -> Outcome:
    context, descendants = multiprocessing.get_context("fork"), Descendants()
    bench, limit, peak = multiprocessing.parent_process(), task.variant.megabytes, 0.0
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(task, writer))
    process.start()
    writer.close()
    outcome: Outcome | None = None
    with reader:
        while peak <= limit and not reader.poll(_POLL_SECONDS) and process.exitcode is None:
            if bench is not None and not bench.is_alive():
                _end()
            peak = max(peak, descendants.megabytes())
        with suppress(EOFError, OSError):
            outcome = reader.recv() if reader.poll() else None
    descendants.kill()
    process.join()
    reap()
    peak = max(peak, (outcome and outcome.megabytes) or 0)
    if peak > limit:
        return stopped(f"the memory limit of {limit:g} MB was exceeded", peak)
    if outcome is None:
        return failed(f"the run crashed with {ending(process.exitcode)}")
    return outcome._replace(megabytes=peak or None)


def ending(code: int | None) -> str:
    if code is not None and -code in list(signal.Signals):
        return f"the signal {signal.Signals(-code).name}"
    return f"the exit status {code}"


def _run(task: Task, writer: Connection) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    adopt_orphans()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    writer.send(measure(task))


def _end_with_parent() -> None:
    if worker := multiprocessing.parent_process():
        worker.join()
        _end()


def _end(*signal_arguments: object) -> None:
    Descendants().kill()
    reap()
    os._exit(1)
