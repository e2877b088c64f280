"""A file as a header and cells of text. Only the columns that are asked for are kept."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from epimacro.data.reading.findings import Findings
from epimacro.data.reading.frames import Frame
from epimacro.data.reading.header import Kind, header_row, usual_kind
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.text import Delimited, too_many_cells
from epimacro.data.reading.words import key, some
from epimacro.data.reading.workbook import Topic, Worksheet
from epimacro.errors import InputError, shorten, suggest
from epimacro.notes import Note
from epimacro.paths import given_path

MOST_BYTES = 300_000_000
MOST_COLUMNS = 20_000
_ARCHIVE = b"PK\x03\x04"

File = str | os.PathLike[str]
Data: TypeAlias = File | pd.Series | pd.DataFrame


class Sheet(Findings):
    """Columns are known by their position, and rows by their number in the file."""

    def __init__(self, file: Data, hints: Hints, topic: Topic | None = None) -> None:
        self._source: Delimited | Worksheet | Frame
        if isinstance(file, pd.Series | pd.DataFrame):
            self._source = Frame(file)
            name = self._source.name
        elif isinstance(file, str | os.PathLike):
            path = given_path(file, "file")
            name, content = path.name, _content(path)
            if content.startswith(_ARCHIVE):
                self._source = Worksheet(name, content, hints.sheet, topic)
            else:
                self._source = Delimited(name, content, hints)
        else:
            raise InputError(
                f"file = {shorten(file)} must be the path of a CSV or .xlsx file, or a pandas Series or DataFrame.",
                field=("file",),
            )
        super().__init__(name, hints)
        self.separator, self.tab, self.encoding = self._source.separator, self._source.title, self._source.encoding
        self.found["Format"] = self._source.description
        if self.encoding and not self.encoding.startswith("utf") and not hints.encoding:
            self.found["Format"] += "; if names look wrong, give --encoding"
        self._find_table(self._source.opening)
        self.is_johns_hopkins = {"provincestate", "countryregion", "lat"} <= set(map(key, self.header[:12]))

    def _find_table(self, rows: list[list[str]]) -> None:
        at = 0 if isinstance(self._source, Frame) else header_row(rows)
        self._skip = 0 if at is None else at + 1
        body = rows[self._skip :]
        if not any(sum(bool(cell.strip()) for cell in row) > 1 for row in body):
            raise InputError(f"{self.name} has no rows of data. It needs a header and, below it, two or more columns.")
        width = max(map(len, rows[at or 0 :]))
        if width > MOST_COLUMNS:
            raise InputError(f"{self.name} has {width:,} columns, and the limit is {MOST_COLUMNS:,}.")
        names = [f"column {number + 1}" for number in range(width)] if at is None else rows[at]
        for number, row in enumerate(body, start=self._skip + 1):
            if self.separator and any(cell.strip() for cell in row[len(names) :]):
                raise too_many_cells(self.name, number, len(row), len(names))
        self.header = [" ".join(name.split()) for name in names] + [""] * (width - len(names))
        self.sample = pd.DataFrame([row + [""] * (width - len(row)) for row in body], dtype=object)
        """The first rows."""
        if at is None:
            self.note("The file has no header, so its columns are numbered.")
        elif at:
            self.found["Header"] = f"row {at + 1}"

    def stand_for(self, original: "Sheet") -> None:
        """Speak of the file from which this table was rearranged."""
        self.name, self.tab, self.encoding = original.name, original.tab, original.encoding
        self.found, self.notes = original.found, original.notes

    def idle_hints(self) -> list[Note]:
        """Notes on the options that were given and that this file has no use for."""
        unused = {
            "sheet": (self.tab is None, "it is no workbook"),
            "encoding": (self.encoding is None, "it is not text"),
            "weeks": ("Weeks" not in self.found, "its dates are not numbered weeks"),
            "year": ("Year" not in self.found, "its dates have years"),
            "century": ("Century" not in self.found, "it has no years of two digits"),
        }
        return [
            Note(f"--{name} has no effect on {self.name}: {reason}.", "idle", (name,))
            for name, (is_unused, reason) in unused.items()
            if is_unused and getattr(self.hints, name) is not None
        ]

    @cached_property
    def kinds(self) -> "_Kinds":
        """What each column holds, to judge by the first rows."""
        return _Kinds(self.sample)

    def cells(self, columns: Iterable[int]) -> pd.DataFrame:
        frame = self._source.cells(self._skip, len(self.header), list(dict.fromkeys(columns)))
        return frame.set_axis(pd.RangeIndex(len(frame)) + self._skip + 1)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that any has, in whatever letter case and spacing."""
        for name in names:
            found = [column for column, title in enumerate(self.header) if key(title) == key(name)]
            if len(found) > 1:
                raise InputError(f"{self.name} has {len(found)} columns named {shorten(name)}. Rename all but one.")
            if found:
                return found[0]
        return None

    def column(self, name: str, *other_names: str, field: str | None = None) -> int:
        """`field` is the option that gave the name."""
        if (found := self.find(name, *other_names)) is not None:
            return found
        wanted = " or ".join(map(shorten, (name, *other_names)))
        titles = [title for title in self.header if title]
        advice = suggest(name, titles, otherwise=f"Its columns are {some(titles, 15)}.")
        raise InputError(
            f"{self.name} has no column {wanted} in its header, row {max(self._skip, 1)}. {advice}",
            field=[field] if field else [],
        )

    def title(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def cell(self, row: int, column: int) -> str:
        """A cell's place, to begin a message."""
        return f"{self.name}, row {row}, column {shorten(self.title(column))}"


class _Kinds(dict[int, Kind]):
    """Judged on demand, because a wide file has thousands of columns."""

    def __init__(self, sample: pd.DataFrame) -> None:
        self._sample = sample

    def __missing__(self, column: int) -> Kind:
        return self.setdefault(column, usual_kind(self._sample[column]))


def is_workbook(file: Data) -> bool:
    if not isinstance(file, str | os.PathLike) or not (path := given_path(file, "file")).is_file():
        return False
    with suppress(OSError), path.open("rb") as opened:
        return opened.read(len(_ARCHIVE)) == _ARCHIVE
    return False


def _content(path: Path) -> bytes:
    too_large = InputError(f"{path} is larger than the limit for a data file, {MOST_BYTES // 10**6} MB.")
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)  # A pipe does not know its size.
    except OSError as error:
        advice = " Download it first." if re.match(r"https?:", str(path)) else ""
        raise InputError(f"cannot read {path}: {error.strerror}.{advice}") from None
    if len(content) > MOST_BYTES:
        raise too_large
    if not content or content.isspace():
        raise InputError(f"{path} is empty.")
    return content
