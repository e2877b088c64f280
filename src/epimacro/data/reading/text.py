"""Delimited text in any encoding."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from itertools import islice

import pandas as pd

from epimacro.data.reading.hints import Hints
from epimacro.data.reading.places import is_known_place
from epimacro.data.reading.words import FAMILIAR, key, says
from epimacro.decoding import code_page_of, encoding_of
from epimacro.errors import InputError

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_OPENING_BYTES = 1_000_000
_OPENING_ROWS = 300
_EUROSTAT_HEADER = re.compile(rb"(\w+(?:,\w+)*)\\\w+(?= ?\t)")
"""Such as `sex,unit,geo\\time`: commas between the labels, and tabs between the dates."""
_OTHER_FORMATS = {
    rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf": "is compressed. Unpack it first.",
    rb"\xd0\xcf\x11\xe0": "is an old or a password-protected Excel file. Save it as .xlsx or CSV.",
    rb"%PDF": "is a PDF. Give a CSV or .xlsx file.",
    rb"(?i)\s*<(!doctype|html|\?xml)": "is a web page or XML. Download the raw CSV or .xlsx file.",
    rb'\s*(\{\s*"|\[\s*[{\[])': "is JSON. Give a CSV or .xlsx file.",
    rb"version https://git-lfs": "is a Git LFS pointer. Download the file that it points to.",
}


class Delimited:
    title = None

    def __init__(self, name: str, content: bytes, hints: Hints) -> None:
        self._name, self._hints, encoding = name, hints, hints.encoding
        for start, problem in _OTHER_FORMATS.items():
            if re.match(start, content[:200]):
                raise InputError(f"{name} {problem}")
        self.encoding = encoding or ("utf-8" if content.isascii() and b"\0" not in content else _encoding(content))
        if self.encoding != "utf-8":
            content = self._decoded(content, guessed=not encoding).encode(errors="replace")
        if b"\0" in (content := content.removeprefix(b"\xef\xbb\xbf").rstrip(b"\x1a\0")):
            raise InputError(f"{name} is not a text file. Give a CSV or .xlsx file.")
        self._content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content
        if joined := _EUROSTAT_HEADER.match(self._content):
            self._content = (joined[1] + self._content[joined.end() :]).replace(b",", b"\t")
        self.separator = max(SEPARATORS, key=self._regular_rows)
        if not self._regular_rows(self.separator):
            self._content, self.separator = re.sub(rb"(?<=\S) +(?=\S)", b"\t", self._content), "\t"
        self.opening = self._rows(self.separator)

    @property
    def description(self) -> str:
        return f"text ({self.encoding.removesuffix('-sig')}), separated by {SEPARATORS[self.separator]}"

    def _decoded(self, content: bytes, guessed: bool) -> str:
        if guessed and self.encoding == "cp1252":
            text = content.decode(errors="surrogateescape")
            stray_bytes = len(text) - len(content.decode(errors="ignore"))
            if len(content) - len(text) > 2 * stray_bytes:
                self.encoding = "utf-8"  # With a few letters pasted in from Windows.
                return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), text)
            self.encoding = code_page_of(content, self._is_familiar)
        return content.decode(self.encoding, errors="replace")

    def _is_familiar(self, cell: str) -> bool:
        named = (self._hints.place, self._hints.column, self._hints.date_column, *self._hints.where)
        return any(key(cell) == key(name) for name in named if name) or says(FAMILIAR, cell) or is_known_place(cell)

    def _rows(self, separator: str) -> list[list[str]]:
        opening = self._content[:_OPENING_BYTES]
        if len(self._content) > _OPENING_BYTES:
            opening = opening.rpartition(b"\n")[0]
        reader = csv.reader(io.StringIO(opening.decode(errors="replace")), delimiter=separator, skipinitialspace=True)
        try:
            return list(islice(reader, _OPENING_ROWS))
        except csv.Error:
            return []

    def _regular_rows(self, separator: str) -> int:
        """How many rows have the usual number of cells."""
        return max(Counter(len(row) for row in self._rows(separator) if len(row) > 1).values(), default=0)

    def cells(self, skip: int, width: int, columns: Collection[int]) -> pd.DataFrame:
        # Unwanted columns are cut to a byte and not left out, because pandas would then let overlong rows pass.
        types = {column: object if column in columns else "S1" for column in range(width)}
        try:
            frame = pd.read_csv(
                io.BytesIO(self._content),
                sep=self.separator,
                names=range(width),
                index_col=False,
                skiprows=skip,
                dtype=types,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                encoding_errors="replace",
            )
        except pd.errors.ParserError as error:
            if found := re.search(r"in line (\d+), saw (\d+)", str(error)):
                raise too_many_cells(self._name, int(found[1]), int(found[2]), width) from None
            row = re.search(r"row (\d+)", str(error))
            where = f", row {int(row[1]) + 1}," if row else ""
            raise InputError(f"{self._name}{where} opens a quote and never closes it. Is the file whole?") from None
        return frame[list(columns)]


def too_many_cells(name: str, row: int, cells: int, width: int) -> InputError:
    return InputError(
        f"{name}, row {row}, has {cells} cells and the header has {width}. "
        "Put quotes around any name or number that holds the separator."
    )


def _encoding(content: bytes) -> str:
    # The extra byte ends any sequence that the last letter of a Windows-1252 file seems to start.
    return encoding_of(content + b"\n")
