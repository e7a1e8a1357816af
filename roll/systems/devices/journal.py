"""The journal of a check: each new run of the system, committed to SQLite as it ends."""

import json
import sqlite3
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import partial
from hashlib import sha256
from itertools import chain
from pathlib import Path
from sys import intern

from roll.base.errors import InputError
from roll.queries import journal_file
from roll.queries.identity import is_unverified, note_run
from roll.queries.recheck import sample
from roll.systems.devices.observation_tree import ROOT, ObservationTree
from roll.systems.devices.records import Records
from roll.systems.devices.runner import Job, Run, Runner
from roll.systems.reports.spelling import listed
from roll.words import Alphabet, Word

VERSION = 1
_SCHEMA = "CREATE TABLE runs (id INTEGER PRIMARY KEY, node INTEGER, steps TEXT, checksum INTEGER);"
"""A run goes on from a node of the tree that the runs before it have built.

`steps` is a JSON array: the inputs, the outputs, and a digest for each snapshot or none at all.
"""
_RECHECKED_SHARE = 1 / 20
"""The part of the stored steps, or of a smaller budget, that is run again on opening. More would
notice a changed system more surely, and save fewer steps."""
_FEWEST_RECHECKED = 10
"""Steps that even a tiny journal gets: enough to notice that it is of another system."""

_Contents = tuple[ObservationTree, bool]
"""The stored runs, and whether the journal knows all inputs: an earlier plugin had fewer."""


@contextmanager
def journalled(path: Path, identity: str, runner: Runner) -> Iterator[Records]:
    """The records of earlier checks of the system `identity`, which keep the new ones too."""
    read = partial(_contents, runner.alphabet)
    layout = journal_file.Layout(b"rolc", VERSION, _SCHEMA, "system", read)
    predicates = ", ".join(map(str, runner.abstraction.predicates))
    # Its outputs are digits for these predicates, and mean nothing under others.
    full = f"outputs seen as {predicates} of {identity}" if predicates else identity

    def vet(contents: _Contents, stored: str) -> Callable[[sqlite3.Connection], None] | None:
        tree, has_all_inputs = contents
        if not is_unverified(full, stored):
            _recheck(tree, runner)
            return None
        # With more inputs, more are enabled, which the stored outputs cannot say.
        runs = _confirmed(tree, runner, str if has_all_inputs else runner.abstraction.text_of)
        return None if has_all_inputs else partial(_rewrite, runner.alphabet, runs)

    try:
        with journal_file.opened(path, layout, full, runner.alphabet, vet) as (database, (tree, _)):
            yield Records(runner, tree, _Log(path, database))
    finally:
        note_run(identity)


class _Log:
    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self._path, self._database = path, database

    def key(self, snapshot: Hashable) -> Hashable:
        text = _spelled(snapshot)
        if text is None:
            return (snapshot,)
        return sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]

    def add(self, node: int, word: Word, outputs: Sequence[str], keys: Sequence[Hashable]) -> None:
        digests = keys if all(isinstance(key, str) for key in keys) else []
        row = journal_file.sealed(node, json.dumps([word, outputs, digests]))
        try:
            with self._database:
                self._database.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?)", row)
        except sqlite3.Error as error:
            raise InputError(f"cannot write to the journal: {error}", str(self._path)) from None


def _contents(alphabet: Alphabet, database: sqlite3.Connection) -> _Contents:
    tree = ObservationTree(len(alphabet))
    letters = journal_file.stored_letters(database, "system", alphabet)
    rows = database.execute("SELECT id, node, steps, checksum FROM runs ORDER BY id")
    for number, row in enumerate(rows, 1):
        node, steps = journal_file.unsealed(row[1:])
        if row[0] != number or not 0 <= node < len(tree):
            raise ValueError("a run is missing")
        word, outputs, digests = json.loads(steps)
        nodes = [node]
        for letter, output in zip((letters[each] for each in word), outputs, strict=True):
            node = tree.child(node, letter) or tree.add(node, letter, intern(output))
            nodes.append(node)
        tree.snapshots.update(zip(nodes, map(intern, digests), strict=False))
    return tree, len(letters) == len(alphabet)


def _recheck(tree: ObservationTree, runner: Runner) -> None:
    """Run a little of `tree` again, to notice the changes that no identity covers."""
    allowance = max(_RECHECKED_SHARE * min(len(tree), runner.steps_left), _FEWEST_RECHECKED)
    # A fault shows in the rare outputs.
    firsts = {output: node for node, output in reversed(list(enumerate(tree.outputs))) if node}
    for node in chain.from_iterable(sample(list(firsts.values()), range(ROOT + 1, len(tree)))):
        if runner.steps + len(tree.path(node)) <= allowance:
            _repeated(tree, node, runner, str)


def _confirmed(tree: ObservationTree, runner: Runner, key: Callable[[str], str]) -> list[Run]:
    """All runs of `tree`, made again. That happens once, and would leave nothing of a budget."""
    nodes = range(ROOT + 1, len(tree))
    leaves = sorted(set(nodes) - {tree.origin(node)[0] for node in nodes})
    with runner.uncounted():
        return [_repeated(tree, leaf, runner, key) for leaf in leaves]


def _repeated(tree: ObservationTree, node: int, runner: Runner, key: Callable[[str], str]) -> Run:
    """A new run to `node`, whose outputs must equal the stored ones under `key`."""
    word, outputs = tree.trace(tree.path(node))
    run = runner.run(runner.devices[0], Job(word))
    for length, (old, new) in enumerate(zip(outputs, run.outputs, strict=False), 1):
        if key(old) != key(new):
            inputs = listed(runner.alphabet.names(word[:length]))
            raise journal_file.stale(
                f"it has {runner.shown(old)} after the inputs {inputs}, and the system now answers "
                f"{runner.shown(new)}"
            )
    done, abstraction = len(run.outputs), runner.abstraction
    is_cut = 0 < done < len(word) and abstraction.enabling
    if is_cut and not abstraction.enabled(run.outputs[-1]) >> word[done] & 1:
        inputs = listed(runner.alphabet.names(word[: done + 1]))
        raise journal_file.stale(f"the last of its inputs {inputs} is not enabled any more")
    return run


def _rewrite(alphabet: Alphabet, runs: list[Run], database: sqlite3.Connection) -> None:
    database.execute("UPDATE system SET alphabet = ?", (json.dumps(alphabet.letters),))
    database.execute("DELETE FROM runs")
    steps = ([run.job.word[: len(run.outputs)], run.outputs, []] for run in runs)
    rows = (journal_file.sealed(ROOT, json.dumps(each)) for each in steps)
    database.executemany("INSERT INTO runs VALUES (NULL, ?, ?, ?)", rows)


def _spelled(value: object) -> str | None:
    """A text that unequal values never share, and that is the same in every process."""
    if value is None or type(value) in (bool, int, float, str, bytes) or isinstance(value, Enum):
        return repr(value)
    if is_dataclass(value):
        items = [getattr(value, field.name) for field in fields(value)]
    elif isinstance(value, tuple | frozenset):
        items = list(value)
    else:
        return None
    parts = [text for text in map(_spelled, items) if text is not None]
    if len(parts) < len(items):
        return None
    return repr((type(value).__name__, sorted(parts) if isinstance(value, frozenset) else parts))
