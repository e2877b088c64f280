"""Numbers with a decimal point or comma, and with any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from epimacro.errors import InputError, shorten

if TYPE_CHECKING:
    from epimacro.data.reading.sheet import Sheet
    from epimacro.numerics.arrays import Floats

LARGEST = 1e15
_MISSING = {"", ".", "..", "...", ":", "-", "--", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_WITHHELD = re.compile(r"(<=?|≤) ?\d+|\*+|\[[cxz]\]|x|suppressed")
_FLAG = re.compile(r"(?<=[\d:])( [bcdepru]| (be|bp|ep|pe|bep)| ?[(\[][per][)\]]| ?[*†]+)$")
"""A mark after a number, such as Eurostat's p for provisional."""
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": None, "'": None, "$": None, "€": None, "£": None})
_EXPONENT = re.compile(r"[-+]?\d+([.,]\d*)?e[-+]?\d+")


def _written_with(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two are India's: 1,23,456.
    whole = rf"[1-9]\d{{0,2}}([{thousands}]\d{{3}})+|[1-9]\d?([{thousands}]\d\d)+[{thousands}]\d{{3}}|\d+"
    return re.compile(rf"[-+]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)%?")


_STYLES = {"point": _written_with(".", ","), "comma": _written_with(",", ".")}


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip().lower()
    text = _FLAG.sub("", text)
    text = re.sub(r"(?<=\d) (?=\d{3}(?!\d)|%)", "", text)
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def is_missing(text: str) -> bool:
    return _is_missing(_bare(text))


def _is_missing(bare: str) -> bool:
    return bare in _MISSING or _WITHHELD.fullmatch(bare) is not None


def is_number(text: str) -> bool:
    return text.isdecimal() or any(style.fullmatch(_bare(text)) for style in (*_STYLES.values(), _EXPONENT))


def rough_number(text: str) -> float:
    """A cell read alone as a count, which is good enough to compare columns by. NaN if it is none."""
    bare = _bare(text)
    values = [value for style in _STYLES if math.isfinite(value := _value(bare, style, True))]
    return max(values, default=math.nan)


def read_numbers(sheet: "Sheet", cells: pd.DataFrame, counts: bool = False) -> "Floats":
    """Some cells of a sheet, with NaN for those that are missing. `counts` says that they count people."""
    codes, texts = pd.factorize(cells.to_numpy().ravel(order="F"))
    marked = {text: _bare(text) for text in texts if not text.isdecimal()}
    style = sheet.hints.decimal or _decimal_style(sheet, cells, set(marked.values()), counts)
    values = np.array([_value(marked[text], style, counts) if text in marked else float(text) for text in texts])
    numbers = values[codes].reshape(cells.shape, order="F")
    if (abs(values) > LARGEST).any():
        row, column = np.argwhere(abs(numbers) > LARGEST)[0]
        text = cells.iat[row, column]
        problem = "is not a count" if counts else "is not a number"
        if is_number(text) and "%" not in text:
            problem = f"is too large, or does not fit the file's decimal {style}"
        where = sheet.cell(cells.index[row], cells.columns[column])
        raise InputError(f"{where}: {shorten(text)} {problem}. Correct it, or delete the row.")
    if withheld := [text for text, bare in marked.items() if _WITHHELD.fullmatch(bare)]:
        sheet.note(f"Some counts are withheld, as in {shorten(withheld[0])}. They were read as missing.", "caveat")
    if flagged := [text for text in marked if _FLAG.search(text.strip().lower()) and is_number(text)]:
        sheet.note(f"Some numbers carry a flag, as in {shorten(flagged[0].strip())}. They were read without it.")
    return numbers


def _value(text: str, style: str, counts: bool) -> float:
    """Infinite if it cannot be read."""
    if _is_missing(text):
        return math.nan
    if _EXPONENT.fullmatch(text):
        return float(text.replace(",", "."))
    if not _STYLES[style].fullmatch(text) or (counts and text.endswith("%")):
        return math.inf
    digits = text.replace(",", "") if style == "point" else text.replace(".", "").replace(",", ".")
    return float(digits[:-1]) / 100 if digits.endswith("%") else float(digits)


def _settled(texts: Iterable[str]) -> str | None:
    """The style of most of the numbers that can be read in only one."""
    lead = sum(bool(_STYLES["point"].fullmatch(text)) - bool(_STYLES["comma"].fullmatch(text)) for text in texts)
    return "point" if lead > 0 else "comma" if lead < 0 else None


def _decimal_style(sheet: "Sheet", cells: pd.DataFrame, texts: set[str], counts: bool) -> str:
    if style := _settled(texts):
        return style
    # What is left, such as 1.234, is either a whole number or has three decimals.
    doubtful = sorted(text for text in texts if re.fullmatch(r"[-+]?\d+[.,]\d{3}%?", text))
    if not doubtful:
        return "point"
    marks = {mark for text in doubtful for mark in ".," if mark in text}
    if style := _settled(map(_bare, pd.unique(sheet.sample[cells.columns].to_numpy().ravel()))):
        return style
    if counts and len(marks) == 1 and not all(text.endswith("000") for text in doubtful):
        sheet.note(f"Counts are whole, so {doubtful[0]} was read as {re.sub('[.,]', '', doubtful[0])}.", "assumed")
        return "comma" if marks == {"."} else "point"
    if style := _settled(map(_bare, pd.unique(sheet.sample.to_numpy().ravel()))):
        return style
    if sheet.separator == "," and not counts:
        return "point"
    raise InputError(
        f"{sheet.name}: {doubtful[0]} may have a thousands separator or three decimals. "
        "Give --decimal point or --decimal comma.",
        field=("decimal",),
    )
