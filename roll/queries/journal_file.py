"""The file of a journal, and the checks before a run may write to it."""

import json
import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Generic, NamedTuple, TypeVar
from zlib import crc32

from filelock import FileLock, Timeout

from roll.base.errors import InputError
from roll.base.files import check_writable, write_atomically
from roll.queries.identity import is_unverified
from roll.words import Alphabet

T = TypeVar("T")

_COMMANDS = {b"roll": "roll learn", b"rolc": "roll check"}
_IN_USE = "the journal is in use by another run; wait for it, or name another file"
_ANOTHER_FILE = "name another file"


class Layout(NamedTuple, Generic[T]):
    """The format of one command's journals."""

    application: bytes
    """The four bytes of SQLite's `application_id`."""
    version: int
    schema: str
    owner: str
    """Who gives the answers. A table of this name holds its identity and alphabet."""
    read: Callable[[sqlite3.Connection], T]


def blank(
    layout: Layout[T], identity: str, alphabet: Alphabet, path: str = ":memory:"
) -> sqlite3.Connection:
    """A journal without answers."""
    with ExitStack() as stack:
        database = stack.enter_context(closing(sqlite3.connect(path)))
        database.executescript(
            f"""PRAGMA synchronous = OFF;
            PRAGMA application_id = {int.from_bytes(layout.application)};
            PRAGMA user_version = {layout.version};
            CREATE TABLE {layout.owner} (identity TEXT NOT NULL, alphabet TEXT NOT NULL);
            {layout.schema}"""
        )
        with database:
            row = _storable(identity), json.dumps(alphabet.letters)
            database.execute(f"INSERT INTO {layout.owner} VALUES (?, ?)", row)
        stack.pop_all()
    return database


@contextmanager
def opened(
    path: Path,
    layout: Layout[T],
    identity: str,
    alphabet: Alphabet,
    vet: Callable[[T, str], Callable[[sqlite3.Connection], None] | None],
) -> Iterator[tuple[sqlite3.Connection, T]]:
    """The journal at `path`, made if need be, for this run alone. A refusal changes nothing.

    `vet` gets the contents and the stored identity, and may refuse them by raising `stale`. For
    a journal of an earlier release it may return a function that rewrites the rows.
    """
    check_writable(path)
    real, identity = os.path.realpath(path), _storable(identity)
    with ExitStack() as stack:
        try:
            if str(path) == "-" or (os.path.exists(real) and not os.path.isfile(real)):
                raise InputError("a journal must be an ordinary file")
            stack.enter_context(FileLock(f"{real}.lock", blocking=False))
            # While it is still held: filelock then notices that it has locked a removed file.
            stack.callback(_remove, f"{real}.lock")
            if not os.path.exists(real) or not (os.path.getsize(real) or _logs(real)):
                _create(real, layout, identity, alphabet)
            contents, stored = _inspected(real, layout, identity, alphabet)
            rewrite = vet(contents, stored)
            database = stack.enter_context(closing(sqlite3.connect(real, timeout=0.5)))
            # A commit then costs no fsync and survives a kill; a power cut loses the last few.
            database.executescript(
                "BEGIN IMMEDIATE; ROLLBACK; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL"
            )
            if stored != identity:
                with database:
                    database.execute(f"UPDATE {layout.owner} SET identity = ?", (identity,))
                    if rewrite is not None:
                        rewrite(database)
                        contents = layout.read(database)
        except InputError as error:
            raise InputError(error.cause, str(path)) from None
        except (OSError, sqlite3.Error) as error:
            busy = isinstance(error, Timeout) or "locked" in str(error)
            cause = f"cannot open the journal: {getattr(error, 'strerror', None) or error}"
            raise InputError(_IN_USE if busy else cause, str(path)) from None
        yield database, contents


def stored_letters(database: sqlite3.Connection, owner: str, alphabet: Alphabet) -> list[int]:
    """The letter of `alphabet` for each that the journal has. An earlier release had others."""
    [(letters,)] = database.execute(f"SELECT alphabet FROM {owner}")
    return list(map(alphabet.index, json.loads(letters)))


def stale(difference: str) -> InputError:
    return InputError(
        f"the journal is stale: {difference}. Something that the answers depend on has changed, "
        f"or they depend on chance; {_ANOTHER_FILE}"
    )


def sealed(*values: object) -> tuple[Any, ...]:
    """`values` with a checksum: SQLite does not notice a changed bit inside a value."""
    return *values, crc32(";".join(map(str, values)).encode())


def unsealed(row: tuple[Any, ...]) -> tuple[Any, ...]:
    if sealed(*row[:-1]) != row:
        raise ValueError("an answer does not match its checksum")
    return row[:-1]


def _logs(path: str) -> list[str]:
    """The endings of the files in which SQLite keeps a part of this database."""
    return [ending for ending in ("-wal", "-journal") if os.path.exists(path + ending)]


def _remove(lock: str) -> None:
    with suppress(OSError):
        os.unlink(lock)


def _create(path: str, layout: Layout[T], identity: str, alphabet: Alphabet) -> None:
    for ending in ("-wal", "-shm", "-journal"):  # of a deleted journal; SQLite would replay them
        Path(path + ending).unlink(missing_ok=True)
    with TemporaryDirectory(prefix="roll-") as folder:
        draft = Path(folder, "journal")
        blank(layout, identity, alphabet, str(draft)).close()
        write_atomically(path, draft.read_bytes())


def _inspected(path: str, layout: Layout[T], identity: str, alphabet: Alphabet) -> tuple[T, str]:
    """The contents and identity, from a copy: merely opening a crashed database rewrites it."""
    with open(path, "rb") as file:
        header = file.read(100)
    application = header[68:72] if header.startswith(b"SQLite format 3\0") else b""
    if application != layout.application:
        if application in _COMMANDS:
            raise InputError(f"this is a journal of `{_COMMANDS[application]}`; {_ANOTHER_FILE}")
        raise InputError(f"this is no journal of roll, or a damaged one; {_ANOTHER_FILE}")
    with TemporaryDirectory(prefix="roll-") as folder:
        copy = os.path.join(folder, "journal")
        for ending in ("", *_logs(path)):
            shutil.copyfile(path + ending, copy + ending)
        try:
            with closing(sqlite3.connect(copy)) as database:
                stored = _checked_owner(database, layout, identity, alphabet)
                return layout.read(database), stored
        except InputError:
            raise
        except (sqlite3.Error, ValueError, TypeError, IndexError) as error:
            cause = f"the journal is damaged ({error}); restore it, or {_ANOTHER_FILE}"
            raise InputError(cause) from None


def _checked_owner(
    database: sqlite3.Connection, layout: Layout[T], identity: str, alphabet: Alphabet
) -> str:
    [(version,)] = database.execute("PRAGMA user_version")
    if version > layout.version:
        raise InputError(
            f"this roll reads version {layout.version} of the journal, not {version}; upgrade roll"
        )
    if database.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
        raise ValueError("it fails SQLite's integrity check")
    owner, own_letters = layout.owner, json.dumps(alphabet.letters)
    [(stored, letters)] = database.execute(f"SELECT identity, alphabet FROM {owner}")
    fits = json.loads(letters) == json.loads(own_letters)
    with suppress(InputError):
        if not fits and identity.startswith("ltl "):  # an earlier release split its letters further
            fits = len(set(stored_letters(database, owner, alphabet))) == len(alphabet)
        elif not fits and owner == "system" and is_unverified(identity, stored):
            fits = set(json.loads(letters)) < set(
                alphabet.letters
            )  # its plugin has more inputs now
    if not fits:
        raise InputError(
            f"the journal is for another alphabet, {letters:.200}, not {own_letters:.200}; "
            + _ANOTHER_FILE
        )
    if stored != identity and not is_unverified(identity, stored):
        raise InputError(
            f"the journal is stale: the {owner}'s code has changed, or its data, or it belongs to "
            f"another {owner}\n  it is for:   {stored}\n  this run has: {identity}\n"
            f"Name another file. If both give the same answers, set the {owner}'s `identity` to "
            "the first."
        )
    return str(stored)


def _storable(identity: str) -> str:
    return identity.encode(errors="backslashreplace").decode()
