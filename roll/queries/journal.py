"""The journal: every answer of a teacher, committed to SQLite as it arrives."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from roll.base.errors import TeacherError
from roll.contracts.protocols import Oracle, Query, Verdict
from roll.queries import journal_file
from roll.queries.fingerprint import of_automaton
from roll.queries.identity import is_unverified, note_run
from roll.queries.journal_file import Layout, sealed, stored_letters, unsealed
from roll.queries.recheck import recheck
from roll.words import Alphabet, Lasso
from roll.words.lasso import is_word

_SCHEMA = """
CREATE TABLE answers (
    id INTEGER PRIMARY KEY, prefix TEXT, period TEXT, member INTEGER, checksum INTEGER
);
CREATE TABLE verdicts (hypothesis TEXT, prefix TEXT, period TEXT, checksum INTEGER);
"""


class _Contents(NamedTuple):
    answers: dict[Lasso, bool]
    verdicts: dict[str, Lasso | None]
    """For the digest of a hypothesis its counterexample, or None if it was confirmed."""
    letters: list[int]
    """The teacher's letter for each of the file's."""


class _Unwritable(TeacherError):
    """Ends the run like a teacher's failure: no learner or oracle is to blame."""

    exit_code = 2


class Journal:
    """The answers of the teacher `identity`. Without a `path` they live in memory only.

    Some stored words are put to `ask` again, and a different answer refuses the journal.
    """

    def __init__(
        self,
        path: Path | None,
        identity: str,
        alphabet: Alphabet,
        ask: Callable[[list[Lasso]], list[bool]] | None = None,
    ) -> None:
        def vet(contents: _Contents, stored: str) -> None:
            if ask is not None:
                recheck(contents.answers, ask, alphabet, everything=is_unverified(identity, stored))

        self._path = path
        layout = Layout(b"roll", 1, _SCHEMA, "teacher", partial(_contents, alphabet))
        with ExitStack() as stack:
            stack.callback(note_run, identity)
            if path is None:
                self._database = journal_file.blank(layout, identity, alphabet)
                stack.callback(self._database.close)
                contents = _Contents({}, {}, list(range(len(alphabet))))
            else:
                opened = journal_file.opened(path, layout, identity, alphabet, vet)
                self._database, contents = stack.enter_context(opened)
            self._stack = stack.pop_all()
        self._in_file = {letter: str(number) for number, letter in enumerate(contents.letters)}
        self.answers = contents.answers
        """The answers, in the order of their arrival."""
        self.verdicts = contents.verdicts
        self.inherited = set(self.answers)
        """The queries that earlier runs asked."""

    def add(self, answers: Sequence[tuple[Lasso, bool]]) -> None:
        with self._writing() as database:
            rows = [sealed(*self._spelled(lasso), int(answer)) for lasso, answer in answers]
            database.executemany("INSERT INTO answers VALUES (NULL, ?, ?, ?, ?)", rows)
        self.answers.update(answers)

    def add_verdict(self, hypothesis: str, counterexample: Lasso | None) -> None:
        with self._writing() as database:
            row = sealed(hypothesis, *self._spelled(counterexample or Lasso((), ())))
            database.execute("INSERT INTO verdicts VALUES (?, ?, ?, ?)", row)
        self.verdicts[hypothesis] = counterexample

    def pop(self) -> tuple[Lasso, bool]:
        """Take the latest answer back."""
        with self._writing() as database:
            database.execute("DELETE FROM answers WHERE id = (SELECT max(id) FROM answers)")
        lasso, answer = self.answers.popitem()
        self.inherited.discard(lasso)
        return lasso, answer

    def close(self) -> None:
        with suppress(sqlite3.Error):  # all is committed, and the next run tidies up
            self._stack.close()

    def _spelled(self, lasso: Lasso) -> Iterator[str]:
        return (" ".join(map(self._in_file.__getitem__, word)) for word in lasso)

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._database:
                yield self._database
        except sqlite3.Error as error:
            raise _Unwritable(f"{self._path}: cannot write to the journal: {error}") from None


class JournalledOracle:
    """A teacher's own oracle, which is not asked while a stored counterexample refutes.

    A confirmation is never taken from the journal: the teacher may have changed in a way that no
    identity covers. A counterexample counts by its stored answer, whichever oracle gave it.
    """

    def __init__(self, oracle: Oracle, journal: Journal) -> None:
        self._oracle, self._journal = oracle, journal
        self._unused = list(filter(None, journal.verdicts.values()))

    @property
    def complete(self) -> object:
        return getattr(self._oracle, "complete", False)

    def check(self, query: Query) -> Verdict:
        automaton = query.hypothesis.automaton
        for word in self._unused:
            if self._journal.answers.get(word.canonical()) == (word not in automaton):
                self._unused.remove(word)
                return Verdict.refuted(word)
        verdict, letters = self._oracle.check(query), len(automaton.alphabet)
        if isinstance(verdict, Verdict) and is_word(verdict.counterexample, letters):
            # With the round, since a family can change and keep its automaton.
            key = sha256(f"{query.round} {of_automaton(automaton)}".encode()).hexdigest()
            self._journal.add_verdict(key, verdict.counterexample)
        return verdict


def _contents(alphabet: Alphabet, database: sqlite3.Connection) -> _Contents:
    letters = stored_letters(database, "teacher", alphabet)
    contents = _Contents({}, {}, letters)

    def lasso(*words: str) -> Lasso:
        found = Lasso(*(tuple(letters[int(each)] for each in word.split()) for word in words))
        return found.canonical() if len(letters) > len(alphabet) else found

    rows = "SELECT prefix, period, member, checksum FROM answers ORDER BY id"
    for prefix, period, member in map(unsealed, database.execute(rows)):
        contents.answers[lasso(prefix, period)] = bool(member)
    rows = "SELECT hypothesis, prefix, period, checksum FROM verdicts"
    for hypothesis, prefix, period in map(unsealed, database.execute(rows)):
        contents.verdicts[hypothesis] = lasso(prefix, period) if period else None
    return contents
