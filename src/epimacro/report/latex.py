"""A table as LaTeX that fits the page. It needs only the booktabs package.

One that is too wide or too long goes on below or in further floats, under the same number.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from epimacro.exhibits import Table
from epimacro.report import cells
from epimacro.report.latex_layout import (
    COLUMN_GAP,
    LEADING,
    PAGE_LINES,
    PAGE_WIDTH,
    TYPE_SIZE,
    Column,
    lines_of,
    rows_with_heights,
    side_by_side,
)
from epimacro.report.latex_text import MACRO, breakable, escape

_MOST_WAITING = 12
"""LaTeX stops if too many floats are waiting for a page."""
_RULES = 2
"""The height in lines of a table's rules, and of the space below it."""


@dataclass(frozen=True)
class _Block:
    source: str
    lines: float


def latex_table(table: Table, notes: Sequence[str]) -> str:
    rows, numeric = cells.rows(table), cells.numeric_columns(table)
    columns = [
        Column(title, [row[at].replace("-", "−") if numeric[at] else row[at] for row in rows], numeric[at])
        for at, title in enumerate(table.headings)
    ]
    blocks = [block for part in side_by_side(columns) for block in _tabulars(part)]
    pages: list[list[_Block]] = [[]]
    for block in [*blocks, *_small_print([table.caption, *notes])]:
        if pages[-1] and sum(each.lines for each in [*pages[-1], block]) > PAGE_LINES:
            pages.append([])
        pages[-1].append(block)
    floats = "".join(_float(table, page, number) for number, page in enumerate(pages))
    macro = MACRO + "\n" if r"\unicodeor" in floats else ""
    return "% Needs \\usepackage{booktabs}.\n" + macro + floats


def _float(table: Table, blocks: Sequence[_Block], number: int) -> str:
    title = escape(table.title)
    caption = rf"\caption{{{title}}}\label{{tab:{table.name}}}"
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        caption if number == 0 else rf"\tablename~\thetable, continued: {title}\par",
        rf"\smallskip\fontsize{{{TYPE_SIZE}}}{{{LEADING}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{COLUMN_GAP / 2 * TYPE_SIZE:g}pt}}",
        "\\par\\smallskip\n".join(block.source for block in blocks),
        r"\end{table}",
    ]
    return "\n".join(lines) + ("\n\\clearpage\n" if number % _MOST_WAITING == _MOST_WAITING - 1 else "\n")


def _tabulars(columns: Sequence[Column]) -> Iterator[_Block]:
    """One for each page's worth of rows, each with the headings."""
    headings = [lines_of(column.title, column.width) for column in columns]
    layout = "".join(
        "r" if column.is_numeric else f"p{{{column.width / PAGE_WIDTH:.3f}\\linewidth}}" if column.wraps else "l"
        for column in columns
    )
    opening = [rf"\begin{{tabular}}{{@{{}}{layout}@{{}}}}", r"\toprule"]
    opening += [" & ".join(map(_heading, headings, columns)) + r" \\", r"\midrule"]
    closing = [r"\bottomrule", r"\end{tabular}"]
    body: list[str] = []
    used = above = max(map(len, headings)) + _RULES
    for row, height in rows_with_heights(columns):
        if body and used + height > PAGE_LINES:
            yield _Block("\n".join([*opening, *body, *closing]), used)
            body, used = [], above
        # \raggedright takes over \\ in the last column.
        body.append(" & ".join(map(_cell, row, columns)) + (r" \tabularnewline" if columns[-1].wraps else r" \\"))
        used += height
    yield _Block("\n".join([*opening, *body, *closing]), used)


def _cell(text: str, column: Column) -> str:
    return rf"\raggedright {breakable(text)}" if column.wraps else escape(text)


def _heading(lines: Sequence[str], column: Column) -> str:
    stacked = r"\\".join(escape(line.strip()) for line in lines)
    side = "r" if column.is_numeric else "l"
    return stacked if len(lines) == 1 else rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _small_print(texts: Sequence[str]) -> Iterator[_Block]:
    for text in filter(None, texts):
        lines = lines_of(text, PAGE_WIDTH)
        for start in range(0, len(lines), PAGE_LINES):
            kept = lines[start : start + PAGE_LINES]
            yield _Block(rf"\parbox{{\linewidth}}{{\raggedright {breakable(''.join(kept))}\strut}}", len(kept) + 0.3)
