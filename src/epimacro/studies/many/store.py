"""Finished answers, kept on disk so that memory stays flat and an interrupted command can resume."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from epimacro.errors import InputError
from epimacro.results.files import check_writable
from epimacro.studies.many.jobs import Answer

_FILE_NAME = "unfinished.epimacro.sqlite"


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.unexpected: dict[str, Answer] = {}
        """Failures that may pass. They are never written, so that the next command tries them again."""
        # A log spares each batch a wait for the disk. With one owner it needs no shared memory, which networks lack.
        for setting in ("locking_mode = exclusive", "journal_mode = wal", "synchronous = normal"):
            database.execute(f"pragma {setting}")
        database.execute("create table if not exists answers (key text primary key, answer text)")

    def __contains__(self, key: str) -> bool:
        return self._database.execute("select 1 from answers where key = ?", [key]).fetchone() is not None

    def __getitem__(self, key: str) -> Answer:
        if key in self.unexpected:
            return dict(self.unexpected[key])
        return json.loads(self._database.execute("select answer from answers where key = ?", [key]).fetchone()[0])

    def add(self, answers: Iterable[tuple[str, Answer]]) -> None:
        rows = []
        for key, answer in answers:
            if answer.get("unexpected"):
                self.unexpected[key] = answer
            else:
                self.unexpected.pop(key, None)
                rows.append((key, json.dumps(answer)))
        with self._database:
            self._database.executemany("insert or replace into answers values (?, ?)", rows)


@contextmanager
def store_in(folder: Path | None) -> Iterator[Store]:
    """With no folder, the answers last only as long as the store."""
    path = folder / _FILE_NAME if folder else ""
    if folder:
        check_writable(folder)
    is_new, is_empty = folder is not None and not folder.exists(), False
    try:
        if folder:
            _prepare(folder)
        with closing(sqlite3.connect(path)) as database:
            store = Store(database)
            try:
                yield store
            finally:
                is_empty = database.execute("select 1 from answers").fetchone() is None
    except sqlite3.Error as error:
        raise InputError(
            f"cannot keep finished points in {path or 'a temporary file'}: {error}. Free some space, or stop any other "
            "command that writes to that folder, and run the same command again. Or choose another folder."
        ) from None
    finally:
        if folder and is_empty:
            discard_store(folder)
            if is_new:
                with suppress(OSError):
                    folder.rmdir()


def _prepare(folder: Path) -> None:
    """Make the folder, and drop a store that is damaged: its points can be solved again."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}. Choose another folder.") from None
    with closing(sqlite3.connect(folder / _FILE_NAME)) as database:
        try:
            database.execute("pragma locking_mode = exclusive")
            is_whole = database.execute("pragma quick_check").fetchone() == ("ok",)
        except sqlite3.OperationalError:
            raise  # Locked or unreadable, which is not damage.
        except sqlite3.DatabaseError:
            is_whole = False
    if not is_whole:
        discard_store(folder)


def discard_store(folder: Path) -> None:
    """Once the results are saved, there is nothing to resume."""
    for name in (_FILE_NAME, f"{_FILE_NAME}-wal"):
        with suppress(OSError):
            (folder / name).unlink()
