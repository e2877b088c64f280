"""A table in a terminal of any width. No number is ever cut or folded."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from epimacro.exhibits import Table
from epimacro.report import cells

_GAP = 2
_LONGEST_WORD = 24
"""Longer words of text may be folded."""
_NARROWEST_TEXT = 14


@dataclass(frozen=True)
class _Column:
    title: str
    texts: list[str]
    is_numeric: bool
    width: int

    @property
    def full_width(self) -> int:
        return _widest([self.title, *self.texts])

    def padded(self, line: str) -> str:
        space = " " * (self.width - cell_len(line))
        return space + line if self.is_numeric else line + space


def print_grid(table: Table, screen: Console) -> None:
    """Columns that do not fit go in further tables, each with the rows' names. A pipe gets them all in one."""
    rows, numeric = cells.rows(table), cells.numeric_columns(table)
    columns = [
        _narrowest(title, [row[index] for row in rows], numeric[index]) for index, title in enumerate(table.headings)
    ]
    room = screen.width if screen.is_terminal else max(screen.width, _span(columns))
    named = max(numeric.index(True), 1) if any(numeric) else 1
    names, rest = columns[:named], columns[named:]
    if _span(names) > room or any(_span([*names, column]) > room for column in rest):
        _print_stacked(names, rest, screen)
        return
    for index, part in enumerate(_parts(names, rest, room)):
        if index:
            screen.print()
        _print_part(_widened([*names, *part], room), screen)


def _narrowest(title: str, texts: list[str], is_numeric: bool) -> _Column:
    if is_numeric:
        # A heading has three lines at most, unless that would make it much wider than its numbers.
        width = max(_widest([*texts, *title.split()]), min(len(title) // 3 + 1, 12))
    else:
        words = [word for text in (title, *texts) for word in text.split()]
        figures = [word for word in words if not any(map(str.isalpha, word))]
        width = max(min(_widest(words), _LONGEST_WORD), _widest(figures), min(_widest(texts), _NARROWEST_TEXT))
    return _Column(title, texts, is_numeric, width)


def _widest(texts: list[str]) -> int:
    return max(map(cell_len, texts), default=0)


def _span(columns: list[_Column]) -> int:
    return sum(column.width + _GAP for column in columns) - _GAP


def _parts(names: list[_Column], rest: list[_Column], room: int) -> list[list[_Column]]:
    """As few as fit, and as even as they can be, so that no column is left alone in the last."""

    def packed(width: int) -> list[list[_Column]]:
        parts: list[list[_Column]] = [[]]
        for column in rest:
            if parts[-1] and _span([*names, *parts[-1], column]) > width:
                parts.append([])
            parts[-1].append(column)
        return parts

    fewest = len(packed(room))
    return next(parts for width in range(room + 1) if len(parts := packed(width)) == fewest)


def _widened(columns: list[_Column], room: int) -> list[_Column]:
    """Text shares out the spare room, the column that needs least first."""
    spare, widths = max(room - _span(columns), 0), [column.width for column in columns]
    needs = sorted((each.full_width - each.width, at) for at, each in enumerate(columns) if not each.is_numeric)
    for served, (need, at) in enumerate(needs):
        share = min(need, spare // (len(needs) - served))
        widths[at], spare = widths[at] + share, spare - share
    return [replace(column, width=width) for column, width in zip(columns, widths, strict=True)]


def _print_part(columns: list[_Column], screen: Console) -> None:
    for line in _lines([column.title for column in columns], columns, screen, from_bottom=True):
        screen.print(line, style="bold", soft_wrap=True)
    screen.print(("-" if screen.options.ascii_only else "─") * _span(columns), soft_wrap=True)
    for row in zip(*(column.texts for column in columns), strict=True):
        screen.print("\n".join(_lines(row, columns, screen)), soft_wrap=True)


def _lines(row: Sequence[str], columns: list[_Column], screen: Console, from_bottom: bool = False) -> list[str]:
    blocks = [
        [line.plain.strip() for line in Text(text).wrap(screen, max(column.width, 1), overflow="fold")]
        for text, column in zip(row, columns, strict=True)
    ]
    height = max(map(len, blocks))
    aligned = []
    for block, column in zip(blocks, columns, strict=True):
        blank = [""] * (height - len(block))
        aligned.append([column.padded(line) for line in (blank + block if from_bottom else block + blank)])
    return [(" " * _GAP).join(line).rstrip() for line in zip(*aligned, strict=True)]


def _print_stacked(names: list[_Column], rest: list[_Column], screen: Console) -> None:
    for index in range(len(names[0].texts)):
        screen.print(", ".join(filter(None, (column.texts[index] for column in names))), style="bold")
        for column in rest:
            screen.print(f"  {column.title}: {column.texts[index]}")
