"""Tables as one Excel workbook, with numbers as numbers and text as text."""

import io
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from epimacro.exhibits import Table

_HEADER_ROW = 3


def workbook(tables: Sequence[Table], notes: Sequence[str]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        _fill(book.create_sheet(table.name[:31]), table, notes)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Worksheet, table: Table, notes: Sequence[str]) -> None:
    def put(row: int, column: int, value: Any) -> Any:
        cell = sheet.cell(row, column, None if pd.isna(value) else value)
        if isinstance(value, str):
            cell.data_type = "s"  # Otherwise text that starts with = is saved as a formula.
        return cell

    put(1, 1, table.title).font = Font(bold=True, size=13)
    for column, (title, values) in enumerate(table.data.items(), start=1):
        heading = put(_HEADER_ROW, column, title)
        heading.font = Font(bold=True)
        if added := table.added_units[column - 1]:
            unit = put(_HEADER_ROW - 1, column, added)
            unit.font, unit.alignment = Font(italic=True), Alignment(wrap_text=True, horizontal="right")
        heading.alignment = Alignment(wrap_text=True, horizontal="right" if values.dtype.kind in "fiu" else "left")
        for row, value in enumerate(values, start=_HEADER_ROW + 1):
            put(row, column, value).number_format = _number_format(table.formats.get(title, ""))
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 2, 14), 80)
    small_print = [text for text in (table.caption, *notes) if text]
    for row, text in enumerate(small_print, start=_HEADER_ROW + len(table.data) + 2):
        put(row, 1, text)
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"


def _number_format(style: str) -> str:
    if fixed := re.search(r"\.(\d)f", style):
        return ("#,##0." + "0" * int(fixed[1])).rstrip(".")
    return "0.0E+00" if style.endswith("e") else "General"
