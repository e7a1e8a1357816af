"""Answers a query from the tree if it can, and else runs the system and records what it says."""

from array import array
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

from roll.automata.machine import Outputs
from roll.systems.devices.answer import Answer
from roll.systems.devices.observation_tree import ROOT
from roll.systems.devices.records import Records
from roll.systems.devices.runner import Job, Run, Runner
from roll.systems.properties.guard import Context
from roll.words import Word


class Observations:
    """A journal must not change what is asked, or a resumed check would take another way.

    So searches measure their cost by `effort`, the steps that their queries would take without a
    journal, and know only the nodes in `visited`.
    """

    def __init__(self, runner: Runner, records: Records) -> None:
        self.runner, self.records, self.tree = runner, records, records.tree
        self.start = Answer((), ROOT, runner.guard.start)
        self.effort = 0
        self.visited = array("l")
        """Each after its parent."""
        self.novel: list[int] = []
        """The nodes at which an input had an output for the first time."""
        self._pairs: set[tuple[int, str]] = set()
        self._known, self._last = bytearray([1]), ROOT
        """Whether each node is in `visited`, and the end of the latest run that added to it."""
        self._standing: list[tuple[int, Context | None]] = [(ROOT, None)] * len(runner.devices)
        """The node and the context at which each copy of the system waits."""
        self._pool: ThreadPoolExecutor | None = None

    def ask(
        self,
        word: Word,
        expected: Outputs = (),
        *,
        watch: bool = False,
        since: Answer | None = None,
    ) -> Answer:
        """The answer to `word`, after the run `since`. With `watch`, snapshots are taken too."""
        start = since or self.start
        answer, complete = self._follow(start, word, expected, watch)
        if not complete:
            known, done = answer, len(answer.outputs)
            if since is None and not ROOT < self._standing[0][0] <= known.node:
                job = Job(word, expected, watch)
            else:
                job = self._job(known, word[done:], expected[done:], watch)
            self._record(0, self._perform(0, job))
            answer, complete = self._follow(known, word[done:], expected[done:], watch)
            if not complete:
                raise self.runner.out_of_steps()
            answer = Answer(known.outputs + answer.outputs, answer.node, answer.context)
        self._visit(answer.node, len(answer.outputs) if since is None else None)
        return answer

    def prefetch(self, queries: Iterable[tuple[Word, Outputs]]) -> None:
        """Let several copies of the system work on queries that are about to be asked."""
        copies = len(self.runner.devices)
        if copies == 1:
            return
        jobs = [Job(*q) for q in queries if not self._follow(self.start, *q, watch=False)[1]]
        self._pool = self._pool or ThreadPoolExecutor(copies, "roll-system")
        for first in range(0, len(jobs), copies):
            started = [
                self._pool.submit(copy_context().run, self._perform, copy, job)
                for copy, job in enumerate(jobs[first : first + copies])
            ]
            for copy, future in enumerate(started):
                self._record(copy, future.result())

    def confirm(self, node: int, *, snapshots: bool = False) -> None:
        """Make sure that the system itself, and no journal, has answered the way to `node`."""
        records = self.records
        if not records.inherited:
            return
        path = self.tree.path(node)
        if any(records.is_only_stored(each, snapshot=snapshots) for each in path):
            run = self._perform(0, Job(self.tree.trace(path)[0], watch=snapshots))
            self._record(0, run)
            if len(run.outputs) < len(path):
                raise self.runner.out_of_steps()

    def unrecorded(self, since: Answer) -> Callable[[Word], list[str]]:
        """A function that continues the run `since`, call after call, and records nothing.

        It is for runs that are too long to keep. Nothing else may be asked meanwhile.
        """
        job = self._job(since, (), (), watch=False)
        self._standing[0] = ROOT, None

        def extend(word: Word) -> list[str]:
            nonlocal job
            run = self._perform(0, job._replace(word=job.word + word))
            job = Job((), context=run.context)
            return run.outputs[len(run.job.word) - len(word) :]

        return extend

    def transcript(self, word: Word) -> list[str]:
        """The outputs of a new run in full, without the abstraction."""
        device = self.runner.devices[0]
        self._standing[0], device.transcript = (ROOT, None), []
        try:
            Runner.run(self.runner, device, Job(word))
            return device.transcript
        finally:
            device.transcript = None

    def last_run(self) -> Word:
        """The inputs of the latest run that showed something new."""
        return self.tree.trace(self.tree.path(self._last))[0]

    def is_new(self, letter: int, output: str) -> bool:
        return (letter, self.runner.abstraction.text_of(output)) not in self._pairs

    def snapshot(self, node: int) -> Hashable:
        return self.tree.snapshots.get(node)

    @property
    def sees_state(self) -> bool:
        return self.runner.no_snapshots is None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def _follow(
        self, start: Answer, word: Word, expected: Outputs, watch: bool
    ) -> tuple[Answer, bool]:
        """As much of the answer as the tree has, and whether that is all."""
        tree, guard, (_, node, context) = self.tree, self.runner.guard, start
        watch = watch and self.sees_state
        outputs: list[str] = []
        if watch and node not in tree.snapshots:
            return start._replace(outputs=()), False
        for at, letter in enumerate(word):
            if context is None or (context and not guard.allows(context, letter)):
                break
            child = tree.child(node, letter)
            if child is None or (watch and child not in tree.snapshots):
                return Answer(tuple(outputs), node, context), False
            outputs.append(output := tree.outputs[child])
            node, context = child, context and guard.after(context, letter, output)
            if at < len(expected) and output != expected[at]:
                break
        return Answer(tuple(outputs), node, context), True

    def _job(self, known: Answer, word: Word, expected: Outputs, watch: bool) -> Job:
        """`word` after the run `known`: from where the system stands, if that is on the way."""
        node, context = self._standing[0]
        node = ROOT if context is None else node
        path = self.tree.path(known.node, node)
        if node == ROOT or (self.tree.origin(path[0])[0] if path else known.node) != node:
            context = None
        letters, outputs = self.tree.trace(path)
        return Job(letters + word, outputs + expected, watch, context)

    def _perform(self, copy: int, job: Job) -> Run:
        return self.runner.run(self.runner.devices[copy], job)

    def _record(self, copy: int, run: Run) -> None:
        start = ROOT if run.job.context is None else self._standing[copy][0]
        self._standing[copy] = self.records.add(start, run), run.context

    def _visit(self, end: int, depth: int | None) -> None:
        """Count what the run to `end` costs without a journal. `depth` is None if it continues."""
        tree, known, node = self.tree, self._known, end
        known.extend(bytes(len(tree) - len(known)))
        new, text_of = [], self.runner.abstraction.text_of
        while not known[node]:
            known[node] = True
            parent, letter = tree.origin(node)
            if (pair := (letter, text_of(tree.outputs[node]))) not in self._pairs:
                self._pairs.add(pair)
                self.novel.append(node)
            new.append(node)
            node = parent
        if new:
            self.visited.extend(reversed(new))
            if not self.runner.can_continue:
                self.effort += len(tree.path(end))
            elif depth is None or node == self._last:
                self.effort += len(new) + len(tree.path(node, self._last))
            else:
                self.effort += depth
            self._last = end
