"""Runs on this machine, in a Pebble pool that enforces the hard time limit."""

import multiprocessing
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing
from itertools import islice
from threading import Lock

from pebble import ProcessExpired, ProcessPool

from roll.bench import worker
from roll.bench.task import Outcome, Outcomes, Task, failed, stopped
from roll.errors import PluginError, describe

GRACE_SECONDS = 3.0
"""A run stops by itself at its limit, with its counts. This much later it is killed."""


class Pool:
    def __init__(self, jobs: int) -> None:
        self._jobs, self._lock = jobs, Lock()
        self._pool: ProcessPool | None = None

    def submit(self, task: Task) -> Future[Outcome]:
        with self._lock:
            if self._pool is None:
                context = multiprocessing.get_context("spawn")
                self._pool = ProcessPool(self._jobs, initializer=worker.prepare, context=context)
            seconds = task.variant.seconds + GRACE_SECONDS
            return self._pool.schedule(worker.supervise, [task], timeout=seconds)

    def close(self) -> None:
        """End the workers now, each with its run."""
        with self._lock:
            if self._pool is not None:
                self._pool.stop()
                self._pool.join()


def outcome_of(future: Future[Outcome], task: Task) -> Outcome:
    try:
        return future.result()
    except TimeoutError:
        return stopped(f"killed {GRACE_SECONDS:g} s after the limit of {task.variant.seconds:g} s")
    except ProcessExpired as error:
        return failed(f"the worker ended with {worker.ending(error.exitcode)}")
    except BrokenExecutor as error:
        raise PluginError(f"the worker processes are lost: {error}") from None
    except Exception as error:
        return failed(f"the worker failed: {describe(error)}")


def run_locally(tasks: Iterable[Task], jobs: int) -> Outcomes:
    waiting = enumerate(tasks)
    running: dict[Future[Outcome], tuple[int, Task]] = {}
    with closing(Pool(jobs)) as pool:
        while True:
            for number, task in islice(waiting, 2 * jobs - len(running)):
                running[pool.submit(task)] = number, task
            if not running:
                return
            done = wait(running, return_when=FIRST_COMPLETED).done
            for future in sorted(done, key=lambda future: running[future][0]):
                number, task = running.pop(future)
                yield number, outcome_of(future, task)
