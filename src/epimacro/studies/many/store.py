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
        database.execute("pragma synchronous = normal")
        database.execute("create table if not exists answers (key text primary key, answer text)")

    def __contains__(self, key: str) -> bool:
        return self._database.execute("select 1 from answers where key = ?", [key]).fetchone() is not None

    def __getitem__(self, key: str) -> Answer:
        return json.loads(self._database.execute("select answer from answers where key = ?", [key]).fetchone()[0])

    def add(self, answers: Iterable[tuple[str, Answer]]) -> None:
        with self._database:
            rows = [(key, json.dumps(answer)) for key, answer in answers]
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
            folder.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path)) as database:
            store = Store(database)
            try:
                yield store
            finally:
                is_empty = database.execute("select 1 from answers").fetchone() is None
    except (sqlite3.Error, FileExistsError) as error:
        raise InputError(
            f"cannot keep finished points in {path or 'a temporary file'}: {error}. Delete it, or free some space."
        ) from None
    finally:
        if folder and is_empty:
            discard_store(folder)
            if is_new:
                with suppress(OSError):
                    folder.rmdir()


def discard_store(folder: Path) -> None:
    """Once the results are saved, there is nothing to resume."""
    (folder / _FILE_NAME).unlink(missing_ok=True)
