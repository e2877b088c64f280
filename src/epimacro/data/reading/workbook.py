"""One sheet of an Excel workbook, as text."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Callable, Collection, Sequence
from itertools import islice
from typing import Any

import pandas as pd

from epimacro.data.reading.header import kind_of
from epimacro.data.reading.words import key, some
from epimacro.errors import InputError, shorten, suggest

MOST_UNPACKED_BYTES = 100_000_000
MOST_CELLS = 5_000_000
_OPENING_ROWS = 300

Topic = Callable[[Sequence[str]], list[str]]
"""Picks, from the titles of sheets, those that may hold what is wanted."""


class Worksheet:
    separator = encoding = None

    def __init__(self, name: str, content: bytes, wanted: str | None, topic: Topic | None) -> None:
        import openpyxl

        self._name = name
        try:
            with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it does not know.
                self._check_archive(content)
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                sheet = self._choose({each.title: each for each in book.worksheets}, wanted, topic)
                self._rows = self._read(sheet)
        except InputError:
            raise
        except Exception:  # A damaged workbook raises whatever its XML or zip parser does.
            raise InputError(f"{name} is damaged. Download it again, or save it as CSV.") from None
        self.title: str | None = sheet.title
        self.description = f"Excel workbook, sheet {shorten(sheet.title)}"
        self.opening = self._rows[:_OPENING_ROWS]

    def cells(self, skip: int, width: int, columns: Collection[int]) -> pd.DataFrame:
        rows = [[row[column] if column < len(row) else "" for column in columns] for row in self._rows[skip:]]
        return pd.DataFrame(rows, columns=list(columns), dtype=object)

    def _check_archive(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{self._name} is an archive and no .xlsx file. Unpack it, or save it as CSV.")
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{self._name} unpacks to more than the limit for a workbook, "
                    f"{MOST_UNPACKED_BYTES // 10**6} MB. Save the sheet as CSV."
                )

    def _choose(self, sheets: dict[str, Any], wanted: str | None, topic: Topic | None) -> Any:
        if wanted is not None:
            if named := [sheet for title, sheet in sheets.items() if key(title) == key(wanted)]:
                return named[0]
            raise InputError(
                f"{self._name} has no sheet {shorten(wanted)}. {suggest(wanted, sheets)}", field=("sheet",)
            )
        tables = [title for title, sheet in sheets.items() if self._holds_table(sheet)] or list(sheets)[:1]
        on_topic = topic(tables) if topic else []
        if len(tables) > 1 and len(on_topic) != 1:
            raise InputError(
                f"{self._name} has tables on several sheets: {some(tables)}. Give --sheet NAME.", field=("sheet",)
            )
        return sheets[(on_topic or tables)[0]]

    def _holds_table(self, sheet: Any) -> bool:
        rows = self._read(sheet, _OPENING_ROWS)
        numeric = [row for row in rows if "number" in map(kind_of, row) and sum(map(bool, row)) > 1]
        return len(numeric) > 1 or any(len(row) > 4 for row in numeric)

    def _read(self, sheet: Any, most_rows: int | None = None) -> list[list[str]]:
        sheet.reset_dimensions()  # Some programs record a wrong size.
        rows, size = [], 0
        for row in islice(sheet.iter_rows(values_only=True), most_rows):
            if (size := size + len(row) + 1) > MOST_CELLS:
                raise InputError(f"{self._name} has more than the limit of {MOST_CELLS:,} cells. Save it as CSV.")
            rows.append(list(map(cell_text, row)))
        return rows


def cell_text(value: object) -> str:
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        # An exponent marks a true number, whose point cannot be a thousands separator.
        return str(int(value)) if value.is_integer() else repr(value) if "e" in repr(value) else f"{value!r}e0"
    return "" if value is None else str(value)
