"""The SQLite file of a study: making it, locking it, and saying what is wrong with it."""

import contextlib
import datetime
import json
import operator
import os
import sqlite3
import threading
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError

if TYPE_CHECKING:
    from filelock import FileLock

FORMAT = 1
SUFFIX = ".mode"
_MAGIC = b"SQLite format 3\0"
_APPLICATION = b"MODE"
_PATIENCE_SECONDS = 20.0
_SCHEMA = f"""
PRAGMA application_id = {int.from_bytes(_APPLICATION)};
PRAGMA user_version = {FORMAT};
CREATE TABLE cases (id INTEGER PRIMARY KEY, digest TEXT NOT NULL, details BLOB NOT NULL, arrays BLOB NOT NULL);
CREATE TABLE scopes (id INTEGER PRIMARY KEY, case_id INTEGER NOT NULL REFERENCES cases, details BLOB NOT NULL);
CREATE TABLE plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT, scope_id INTEGER NOT NULL REFERENCES scopes, x BLOB NOT NULL,
    number INTEGER, details BLOB
);
CREATE TABLE solves (id INTEGER PRIMARY KEY, case_id INTEGER NOT NULL REFERENCES cases, details BLOB NOT NULL);
CREATE TABLE results (id INTEGER PRIMARY KEY, scope_id INTEGER NOT NULL REFERENCES scopes, details BLOB NOT NULL);
CREATE TABLE searches (id INTEGER PRIMARY KEY, scope_id INTEGER NOT NULL REFERENCES scopes, details BLOB NOT NULL);
CREATE TABLE rounds (
    id INTEGER PRIMARY KEY, search_id INTEGER NOT NULL REFERENCES searches, parent_id INTEGER REFERENCES rounds,
    details BLOB NOT NULL
);
CREATE TABLE steps (id INTEGER PRIMARY KEY, round_id INTEGER NOT NULL REFERENCES rounds, details BLOB NOT NULL);
CREATE TABLE analyses (id INTEGER PRIMARY KEY, details BLOB NOT NULL);
"""


def packed(details: object) -> bytes:
    """Compressed, which also gives it a checksum. NumPy's numbers become Python's."""
    return zlib.compress(json.dumps(details, default=operator.methodcaller("item")).encode())


def unpacked(blob: bytes) -> Any:
    return json.loads(zlib.decompress(blob))


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")


def is_study(path: Path) -> bool:
    return not path.is_dir() and (
        path.suffix.lower() == SUFFIX or (path.is_file() and _head(path)[68:72] == _APPLICATION)
    )


class Database:
    """Any thread may use it. After a failed write, `failure` holds the message and nothing more is written."""

    def __init__(self, path: Path, lock: "FileLock | None" = None) -> None:
        self.path, self._lock, self._guard = path, lock, threading.RLock()
        self.failure: str | None = None
        self._closed = False
        _check_head(path)
        # A reader too must be able to undo the half-written step of a writer that was killed.
        mode = "rw" if os.access(path, os.W_OK) else "ro"
        with self.sound():
            self._connection = sqlite3.connect(
                f"{path.resolve().as_uri()}?mode={mode}",
                _PATIENCE_SECONDS,
                uri=True,
                check_same_thread=False,
                isolation_level=None,
            )

    @classmethod
    def for_writing(cls, path: Path, fill: Callable[[sqlite3.Connection], None]) -> "Database":
        """Of an existing study, or of a new one that `fill` has given its case."""
        from filelock import FileLock, Timeout

        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file for the study, such as {path / 'study.mode'}.")
        real = path.resolve()
        if not real.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}. Make it, or name another file.")
        if not is_new(path):
            _check_head(path)
        lock = FileLock(real.with_name(f".{real.name}.lock"), timeout=0, thread_local=False)
        try:
            if path.exists() and not os.access(path, os.W_OK):
                raise PermissionError(0, "it is read-only")
            lock.acquire()
            if is_new(path):
                _create(real, fill)
            return cls(path, lock)
        except BaseException as error:
            _release(lock)
            # The library also times out where it cannot make its file.
            if isinstance(error, Timeout) and Path(lock.lock_file).exists():
                raise InputError(f"{path} is in use by another command. Wait for it, or name another study.") from None
            if isinstance(error, OSError | sqlite3.Error):
                reason = "its folder is read-only" if isinstance(error, Timeout) else _reason(error)
                raise InputError(f"{path}: cannot be written ({reason}). Name a study elsewhere.") from None
            raise

    @contextlib.contextmanager
    def sound(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # SQLite, zlib, zipfile and NumPy each raise several kinds.
            if "locked" in str(error):
                raise InputError(f"{self.path} is locked by another program. Close it there.") from None
            raise InputError(
                f"{self.path}: the study is damaged ({error}). It is left as it is. Use a backup, or a new study."
            ) from None

    def contents(self) -> dict[str, list[Any]]:
        """Every row of every table, at one moment."""
        tables = ("cases", "scopes", "plans", "solves", "results", "searches", "rounds", "steps", "analyses")
        with self._guard, self.sound(), self._connection as connection:
            connection.execute("BEGIN")
            if (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise ValueError(" ".join(verdict.split()))
            return {name: connection.execute(f"SELECT * FROM {name} ORDER BY id").fetchall() for name in tables}

    @contextlib.contextmanager
    def step(self) -> Iterator[None]:
        """What is written inside is kept whole or not at all. The work itself goes on in either case."""
        with self._guard:
            if self._closed or self._connection.in_transaction:
                yield
                return
            self.write("BEGIN IMMEDIATE")
            try:
                yield
                self.write("COMMIT")
            finally:
                with contextlib.suppress(sqlite3.Error):
                    self._connection.rollback()

    def write(self, statement: str, *values: object) -> int:
        """The id of the row that it made."""
        if self.failure or self._closed:
            return 0
        try:
            return self._connection.execute(statement, values).lastrowid or 0
        except sqlite3.Error as error:
            self.failure = (
                f"{self.path}: cannot be written ({error}). It keeps what it held until then, and nothing later. "
                "Free some space, or copy it elsewhere, and run the command again."
            )
            return 0

    def close(self) -> None:
        with self._guard:
            self._closed = True
            self._connection.close()
            if self._lock:
                _release(self._lock)


def is_new(path: Path) -> bool:
    return not path.exists() or (path.is_file() and not path.stat().st_size)


def _create(path: Path, fill: Callable[[sqlite3.Connection], None]) -> None:
    """Under another name, so that a study is whole from the moment it exists."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.unlink(missing_ok=True)
        with contextlib.closing(sqlite3.connect(partial)) as connection:
            connection.executescript(f"PRAGMA journal_mode = OFF; BEGIN; {_SCHEMA}")
            fill(connection)
            connection.commit()
        # That of a deleted study would be played into this one.
        path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _release(lock: "FileLock") -> None:
    if lock.is_locked:
        with contextlib.suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(100)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def _check_head(path: Path) -> None:
    head = _head(path)
    if not head.startswith(_MAGIC) or head[68:72] != _APPLICATION:
        raise InputError(f"{path} is no study, or a damaged one. It is left as it is. Name a study, or a new file.")
    if (version := int.from_bytes(head[60:64])) > FORMAT:
        raise InputError(
            f"{path} has the format {version}, from a newer MODE; this one reads up to {FORMAT}. Upgrade MODE."
        )


def _reason(error: Exception) -> str:
    return error.strerror or str(error) if isinstance(error, OSError) else str(error)
