"""A table as LaTeX. It needs the booktabs package."""

import re
from collections.abc import Sequence

from epimacro.exhibits import Table
from epimacro.report import cells

_ESCAPES = str.maketrans(
    {
        **{letter: "\\" + letter for letter in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a row's closing \\, these would be read as its options.
        "[": "{[}",
        "*": "{*}",
        "–": "--",
        "−": "$-$",
        "±": r"$\pm$",
        "“": "``",
        "”": "''",
    }
)
_LONG_TEXT = 40


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def latex_table(table: Table, notes: Sequence[str]) -> str:
    numeric, rows = cells.numeric_columns(table), cells.rows(table)
    long = [any(len(row[index]) > _LONG_TEXT for row in rows) for index in range(len(numeric))]
    paragraph = rf"p{{{0.55 / max(sum(long), 1):.2f}\linewidth}}"
    layout = "".join("r" if number else paragraph if text else "l" for number, text in zip(numeric, long, strict=True))

    def line(row: Sequence[str]) -> str:
        texts = (text.replace("-", "−") if number else text for text, number in zip(row, numeric, strict=True))
        return " & ".join(map(escape, texts)) + r" \\"

    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}[htbp]",
        r"\centering\small",
        rf"\caption{{{escape(table.title)}}}\label{{tab:{table.name}}}",
        rf"\begin{{tabular}}{{{layout}}}",
        r"\toprule",
        " & ".join(map(_heading, table.data.columns, numeric)) + r" \\",
        r"\midrule",
        *map(line, rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    if small_print := " ".join(text for text in (table.caption, *notes) if text):
        lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {escape(small_print)}}}")
    return "\n".join([*lines, r"\end{table}", ""])


def _heading(title: str, numeric: bool) -> str:
    """Numbers are narrow, so their headings break before a unit or after a comma."""
    parts = re.split(r" (?=\()|(?<=,) ", title) if numeric else [title]
    return escape(title) if len(parts) == 1 else r"\shortstack[r]{" + r"\\".join(map(escape, parts)) + "}"
