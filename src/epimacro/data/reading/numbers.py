"""Numbers with a decimal point or comma, and with any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Iterable

_MISSING = {"", ".", "..", "...", ":", "-", "--", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
WITHHELD = re.compile(r"(<=?|≤) ?\d+|\*+|\[[cxz]\]|x|suppressed")
FLAG = re.compile(r"(?<=[\d:])( [bcdepru]| (be|bp|ep|pe|bep)| ?[(\[][per][)\]]| ?[*†]+)$")
"""A mark after a number, such as Eurostat's p for provisional."""
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": None, "'": None, "$": None, "€": None, "£": None})
_EXPONENT = re.compile(r"[-+]?\d+([.,]\d*)?e[-+]?\d+")


def _written_with(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two are India's: 1,23,456.
    whole = rf"[1-9]\d{{0,2}}([{thousands}]\d{{3}})+|[1-9]\d?([{thousands}]\d\d)+[{thousands}]\d{{3}}|\d+"
    return re.compile(rf"[-+]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)%?")


_STYLES = {"point": _written_with(".", ","), "comma": _written_with(",", ".")}


def bare_number(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip().lower()
    text = FLAG.sub("", text)
    text = re.sub(r"(?<=\d) (?=\d{3}(?!\d)|%)", "", text)
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def is_missing(text: str) -> bool:
    return _is_missing(bare_number(text))


def _is_missing(bare: str) -> bool:
    return bare in _MISSING or WITHHELD.fullmatch(bare) is not None


def is_number(text: str) -> bool:
    return text.isdecimal() or any(style.fullmatch(bare_number(text)) for style in (*_STYLES.values(), _EXPONENT))


def rough_number(text: str) -> float:
    """A cell read alone as a count, which is good enough to compare columns by. NaN if it is none."""
    bare = bare_number(text)
    values = [value for style in _STYLES if math.isfinite(value := value_of(bare, style, True))]
    return max(values, default=math.nan)


def value_of(text: str, style: str, counts: bool) -> float:
    """Infinite if it cannot be read."""
    if _is_missing(text):
        return math.nan
    if _EXPONENT.fullmatch(text):
        return float(text.replace(",", "."))
    if not _STYLES[style].fullmatch(text) or (counts and text.endswith("%")):
        return math.inf
    digits = text.replace(",", "") if style == "point" else text.replace(".", "").replace(",", ".")
    return float(digits[:-1]) / 100 if digits.endswith("%") else float(digits)


def settled_style(texts: Iterable[str]) -> str | None:
    """The style of most of the numbers that can be read in only one."""
    lead = sum(bool(_STYLES["point"].fullmatch(text)) - bool(_STYLES["comma"].fullmatch(text)) for text in texts)
    return "point" if lead > 0 else "comma" if lead < 0 else None
