"""What a person reads on standard error: warnings, the progress line and the summary."""

import shutil
import sys
import threading
from collections.abc import Callable
from functools import partial
from time import perf_counter
from types import TracebackType
from typing import Self

from roll.base.threads import start_daemon
from roll.contracts.result import Stats
from roll.events import Event, Finished, Started, Warned

INTERRUPTED = 130
"""The exit status after Ctrl-C, as shells give it."""
_REDRAW_SECONDS = 0.1
"""Often enough to look live, and seldom enough to cost the run nothing."""
_ERASE = "\r\x1b[K"


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def warn(message: str) -> None:
    say(f"roll: warning: {message}")


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def summary(stats: Stats) -> str:
    head = {"exact": "exact", "probable": "probable, not proved"}.get(stats.status, "NOT CONFIRMED")
    if stats.language and stats.status == "stopped":
        head = {"exact": "right"}.get(stats.language, "probable") + ", but NOT PROVED MINIMAL"
    elif stats.lower_bound == stats.states:
        head += ", and minimal"
    elif stats.language:
        head += ", and minimal but for its sink"
    answers = ", ".join(f"{name} {count}" for name, count in stats.oracle_answers.items())
    lines = [
        f"{head}: {counted(stats.states, 'state')}, {counted(stats.transitions, 'transition')}, "
        + (f"{counted(stats.priorities, 'priority', 'priorities')}, " if stats.priorities else "")
        + f"in {stats.seconds:.2f} s",
        f"  {counted(stats.membership_queries, 'membership query', 'membership queries')}"
        + (f" and {stats.journal_answers:,} from the journal" if stats.journal_answers else "")
        + f", {counted(stats.equivalence_queries, 'equivalence query', 'equivalence queries')}"
        + (f" (answered by {answers})" if answers else ""),
    ]
    if stats.lower_bound and not stats.equivalence_queries:
        del lines[1]
    if stats.priorities and stats.lower_bound not in (None, stats.states):
        lines.append(f"  not proved minimal: the lower bound is {stats.lower_bound:,}")
    if stats.reason:
        lines.append(f"  {'stopped: ' if stats.status == 'stopped' else ''}{stats.reason}")
    return "\n".join(lines)


class Display:
    """Shows warnings and, on a terminal, one line that a thread redraws even within a round."""

    def __init__(self, *, live: bool = True) -> None:
        self._live = live and sys.stderr.isatty()
        self._lock = threading.Lock()
        self._done = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._stop()

    def observe(self, event: Event) -> None:
        if isinstance(event, Started):
            self.start(partial(_progress, event.stats, perf_counter()))
        elif isinstance(event, Warned):
            self.say(f"roll: warning: {event.message}")
        elif isinstance(event, Finished):
            self._stop()

    def start(self, line: Callable[[], str]) -> None:
        if self._live:
            self._done.clear()
            self._thread = start_daemon(self._draw, line)

    def say(self, text: str) -> None:
        with self._lock:
            sys.stderr.write(_ERASE if self._thread else "")
            say(text)

    def _stop(self) -> None:
        if self._thread is not None:
            self._done.set()
            self._thread.join()
            self._thread = None
            print(_ERASE, end="", file=sys.stderr, flush=True)

    def _draw(self, line: Callable[[], str]) -> None:
        while True:
            with self._lock:
                width = max(shutil.get_terminal_size().columns - 1, 20)
                print(_ERASE + line()[:width], end="", file=sys.stderr, flush=True)
            if self._done.wait(_REDRAW_SECONDS):
                return


def _progress(stats: Stats, start: float) -> str:
    seconds = f"{perf_counter() - start:.0f} s"
    if stats.lower_bound is not None:
        return f"the minimum is {stats.lower_bound} to {stats.states} states, {seconds}"
    return (
        f"round {stats.equivalence_queries}: {stats.leading_states} leading + "
        f"{stats.progress_states} progress states, {stats.membership_queries:,} queries, {seconds}"
    )
