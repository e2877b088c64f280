"""Where a table starts, below any titles, and what its columns hold."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Literal

from epimacro.data.reading.dates import is_date
from epimacro.data.reading.numbers import is_missing, is_number
from epimacro.data.reading.words import DATE, DEATHS, PLACE_LEVELS, says

Kind = Literal["empty", "date", "number", "text"]
Rows = Sequence[Sequence[str]]

_MOST_TITLE_ROWS = 60
_COLUMNS_JUDGED = 80


@lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind:
    return "empty" if is_missing(text) else "date" if is_date(text) else "number" if is_number(text) else "text"


def usual_kind(cells: Iterable[str]) -> Kind:
    """What most of the filled cells hold."""
    kinds = Counter(kind for kind in map(kind_of, cells) if kind != "empty")
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="empty")


def header_row(rows: Rows) -> int | None:
    """The row with the most names above columns of numbers or dates. None if the table has no header."""
    rows = [row[:_COLUMNS_JUDGED] for row in rows[: 3 * _MOST_TITLE_ROWS]]
    filled = [index for index, row in enumerate(rows) if sum(bool(cell.strip()) for cell in row) > 1]
    body = [rows[index] for index in filled if "number" in map(kind_of, rows[index])]
    kinds = [usual_kind(column) for column in zip_longest(*body[len(body) // 3 :], fillvalue="")]

    def score(index: int) -> tuple[int, int]:
        cells = zip(rows[index], kinds, strict=False)
        names = {cell for cell, kind in cells if kind in ("number", "date") and kind_of(cell) not in (kind, "empty")}
        known = sum(any(says(word, cell) for word in (DATE, DEATHS, *PLACE_LEVELS)) for cell in rows[index])
        return len(names), known

    best = max(filled[:_MOST_TITLE_ROWS], key=score, default=None)
    if best is None:
        return None
    is_data = any(kind == kind_of(cell) == "date" for cell, kind in zip(rows[best], kinds, strict=False))
    return None if is_data else best
