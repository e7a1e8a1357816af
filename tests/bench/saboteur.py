"""A plugin whose oracle misbehaves on `counter:n`, in a way that n chooses."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from roll import Component, Verdict, hookimpl
from roll.events import Finished, Started

CRASH, HANG, HOG, CHILD_HOGS, RESERVE, SLOW, KILL_WORKER, DAWDLE = range(11, 19)


@dataclass(frozen=True)
class Options:
    folder: Path
    """Gets a file for each run that has a child: the process ids, and its temporary folder."""


class Saboteur:
    def __init__(self, setup):
        self._n, self._folder = setup.automaton.states - 1, setup.options.folder

    def check(self, query):
        n, self._n = self._n, 0
        if n in (CRASH, HANG, CHILD_HOGS, KILL_WORKER):
            self._start_child(n, 150_000_000 if n == CHILD_HOGS else 0)
        if n == CRASH:
            os.kill(os.getpid(), signal.SIGKILL)
        if n == KILL_WORKER:
            os.kill(os.getppid(), signal.SIGKILL)
        if n == HANG:
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM, signal.SIGTERM])
            signal.setitimer(signal.ITIMER_REAL, 0)
        if n == HOG:
            self._ballast = b"x" * 150_000_000
        if n == RESERVE:
            import mmap

            self._ballast = mmap.mmap(-1, 8 << 30, mmap.MAP_PRIVATE, prot=0)
        if n == DAWDLE:
            (self._folder / f"dawdle-{os.getpid()}").touch()
            time.sleep(0.4)
        if n in (HANG, CHILD_HOGS, SLOW, KILL_WORKER):
            time.sleep(60)
        return Verdict.unknown("it only misbehaves")

    def _start_child(self, n, size):
        code = f"import time; ballast = b'x' * {size}; time.sleep(60)"
        child = subprocess.Popen([sys.executable, "-S", "-c", code], start_new_session=True)
        scratch = self._folder / f"scratch{os.getpid()}"
        scratch.write_text(f"{os.getppid()} {os.getpid()} {child.pid}\n{tempfile.mkdtemp()}")
        scratch.rename(self._folder / f"{n}.pids")


_modules = set()


@hookimpl
def roll_oracles():
    return [Component("saboteur", "misbehaves", Saboteur, Options)]


@hookimpl
def roll_event(event):
    if isinstance(event, Started):
        _modules.update(sys.modules)
    if isinstance(event, Finished) and (late := sys.modules.keys() - _modules):
        print("imported during the run:", sorted(late), file=sys.stderr, flush=True)
