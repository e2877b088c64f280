"""Cutting a table into pieces that each fit the page of LaTeX's `article` class. Lengths are in ems of its type."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from epimacro.report.latex_text import pieces, width

TYPE_SIZE, LEADING, COLUMN_GAP = 8, 10, 1.0
"""The first two in points, whatever the document's own size."""
# The narrowest text is 345 points, and the shortest 548. Small type is 6% wider for its size.
PAGE_WIDTH = 345 / TYPE_SIZE / 1.07
PAGE_LINES = 44
"""With room left for the caption and the rules."""
_LONGEST_CELL = 24
_SHORT_TEXT = 9.0


@dataclass(frozen=True)
class Column:
    title: str
    texts: Sequence[str]
    is_numeric: bool
    width: float = 0

    @cached_property
    def full_width(self) -> float:
        return max(map(width, [self.title, *self.texts]))

    @property
    def wraps(self) -> bool:
        return not self.is_numeric and self.full_width > self.width


def side_by_side(columns: Sequence[Column]) -> list[list[Column]]:
    """Columns that do not fit go in further parts, each with those that name the rows."""
    narrow = [replace(column, width=_least_width(column)) for column in columns]
    named = max(next((at for at, column in enumerate(narrow) if column.is_numeric), 1), 1)
    while named > 1 and _span(narrow[:named]) > 0.7 * PAGE_WIDTH:
        named -= 1
    names, rest = narrow[:named], narrow[named:]

    def packed(room: float) -> list[list[Column]]:
        parts: list[list[Column]] = [[]]
        for column in rest:
            if parts[-1] and _span([*names, *parts[-1], column]) > room:
                parts.append([])
            parts[-1].append(column)
        return parts

    fewest = len(packed(PAGE_WIDTH))
    even = next(parts for step in range(41) if len(parts := packed(PAGE_WIDTH * step / 40)) == fewest)
    return [_widened([*names, *part]) for part in even]


def _least_width(column: Column) -> float:
    words = [column.title] if column.is_numeric else [column.title, *column.texts]
    unbroken = max((width(piece) for text in words for word in text.split() for piece in pieces(word)), default=1)
    longest = max(map(width, column.texts), default=0)
    if column.is_numeric:
        return max(unbroken, longest, min(width(column.title) / 3, 7))
    return max(unbroken, min(longest, _SHORT_TEXT))


def _span(columns: Sequence[Column]) -> float:
    return sum(column.width + COLUMN_GAP for column in columns) - COLUMN_GAP


def _widened(columns: Sequence[Column]) -> list[Column]:
    """Text shares out the spare room, the column that needs least first. What is left goes to the headings."""
    spare, widths = max(PAGE_WIDTH - _span(columns), 0), [column.width for column in columns]
    for is_numeric in (False, True):
        needs = [(each.full_width - each.width, at) for at, each in enumerate(columns) if each.is_numeric == is_numeric]
        for served, (need, at) in enumerate(sorted(needs)):
            share = max(min(need + 0.01, spare / (len(needs) - served)), 0)
            widths[at], spare = widths[at] + share, spare - share
    return [replace(column, width=wide) for column, wide in zip(columns, widths, strict=True)]


def lines_of(text: str, room: float) -> list[str]:
    """The text as lines of this width. Joined, they give it back."""
    lines, used = [""], 0.0
    for word in text.split():
        for piece in pieces(word):
            if lines[-1] and used + width(piece) > room:
                lines.append("")
                used = 0
            lines[-1] += piece
            used += width(piece)
        lines[-1] += " "
        used += width(" ")
    return lines


def rows_with_heights(columns: Sequence[Column]) -> Iterator[tuple[list[str], int]]:
    """A row that could fill a page goes on in the next."""
    for row in zip(*(column.texts for column in columns), strict=True):
        blocks = [
            lines_of(text, column.width) if column.wraps else [text] for text, column in zip(row, columns, strict=True)
        ]
        for start in range(0, max(map(len, blocks)), _LONGEST_CELL):
            kept = [block[start : start + _LONGEST_CELL] for block in blocks]
            yield ["".join(block).strip() for block in kept], max(map(len, kept))
