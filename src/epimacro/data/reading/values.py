"""Columns of numbers, read in the one style that they all fit."""

import re

import numpy as np
import pandas as pd

from epimacro.data.reading.numbers import FLAG, WITHHELD, bare_number, is_number, settled_style, value_of
from epimacro.data.reading.sheet import Sheet
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Floats

LARGEST = 1e15


def read_numbers(sheet: Sheet, cells: pd.DataFrame, counts: bool = False) -> Floats:
    """Some cells of a sheet, with NaN for those that are missing. `counts` says that they count people."""
    codes, texts = pd.factorize(cells.to_numpy().ravel(order="F"))
    marked = {text: bare_number(text) for text in texts if not text.isdecimal()}
    style = sheet.hints.decimal or _decimal_style(sheet, cells, set(marked.values()), counts)
    values = np.array([value_of(marked[text], style, counts) if text in marked else float(text) for text in texts])
    numbers = values[codes].reshape(cells.shape, order="F")
    if (abs(values) > LARGEST).any():
        row, column = np.argwhere(abs(numbers) > LARGEST)[0]
        text = cells.iat[row, column]
        problem = "is not a count" if counts else "is not a number"
        if is_number(text) and "%" not in text:
            problem = f"is too large, or does not fit the file's decimal {style}"
        where = sheet.cell(cells.index[row], cells.columns[column])
        raise InputError(f"{where}: {shorten(text)} {problem}. Correct it, or delete the row.")
    if withheld := [text for text, bare in marked.items() if WITHHELD.fullmatch(bare)]:
        sheet.note(f"Some counts are withheld, as in {shorten(withheld[0])}. They were read as missing.", "caveat")
    if flagged := [text for text in marked if FLAG.search(text.strip().lower()) and is_number(text)]:
        sheet.note(f"Some numbers carry a flag, as in {shorten(flagged[0].strip())}. They were read without it.")
    return numbers


def _decimal_style(sheet: Sheet, cells: pd.DataFrame, texts: set[str], counts: bool) -> str:
    if style := settled_style(texts):
        return style
    # What is left, such as 1.234, is either a whole number or has three decimals.
    doubtful = sorted(text for text in texts if re.fullmatch(r"[-+]?\d+[.,]\d{3}%?", text))
    if not doubtful:
        return "point"
    marks = {mark for text in doubtful for mark in ".," if mark in text}
    if style := settled_style(map(bare_number, pd.unique(sheet.sample[cells.columns].to_numpy().ravel()))):
        return style
    if counts and len(marks) == 1 and not all(text.endswith("000") for text in doubtful):
        sheet.note(f"Counts are whole, so {doubtful[0]} was read as {re.sub('[.,]', '', doubtful[0])}.", "assumed")
        return "comma" if marks == {"."} else "point"
    if style := settled_style(map(bare_number, pd.unique(sheet.sample.to_numpy().ravel()))):
        return style
    if sheet.separator == "," and not counts:
        return "point"
    raise InputError(
        f"{sheet.name}: {doubtful[0]} may have a thousands separator or three decimals. "
        "Give --decimal point or --decimal comma.",
        field=("decimal",),
    )
