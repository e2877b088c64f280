"""A table's cells as text, the same on a page, in LaTeX and in the terminal."""

from typing import Any

import pandas as pd

from epimacro.exhibits import ROUNDED, SIGNED, Table
from epimacro.wording import about

MISSING = "–"


def cell(value: Any, style: str | None = None) -> str:
    if pd.isna(value):
        return MISSING
    if not pd.api.types.is_number(value) or isinstance(value, bool):
        return str(value)
    if style in (ROUNDED, SIGNED):
        text = ("-" if value < 0 else "+" * (style == SIGNED)) + about(value)
    else:
        text = format(value, style or (",.0f" if 1000 <= abs(value) < 1e15 else ".4g"))
    rounds_to_zero = not any(digit in text for digit in "123456789")
    return text.lstrip("+-") if rounds_to_zero else text


def name_and_unit(heading: str) -> tuple[str, str]:
    name, bracket, unit = heading.rpartition(" (")
    return (name.strip(), unit[:-1]) if bracket and unit.endswith(")") else (heading, "")


def numeric_columns(table: Table) -> list[bool]:
    return [dtype.kind in "fiu" for dtype in table.data.dtypes]


def rows(table: Table) -> list[list[str]]:
    """A name that repeats down the first column is shown once."""
    styles = [table.formats.get(column) for column in table.data.columns]
    lines = [list(map(cell, row, styles)) for row in table.data.itertuples(index=False)]
    if not numeric_columns(table)[0]:
        for line, above in reversed(list(zip(lines[1:], lines, strict=False))):
            line[0] = "" if line[0] == above[0] else line[0]
    return lines
