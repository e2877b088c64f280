"""A document as the blocks that go down a brief's pages, which the PDF and the Word file both follow."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, TypedDict

from epimacro.exhibits import Chart, Document, Led, Table
from epimacro.report import cells, vega

MARGIN_MM, TEXT_WIDTH_MM, CHART_HEIGHT_MM, GUTTER_MM = 18, 174, 46, 6
PIXELS_A_MM = 4.2
"""Sets the size of a chart's lettering."""
INK, MUTED, RULE, ACCENT = "1c2128", "59616c", "c3c8d0", "0072b2"

# Neither format can hold these.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# Unmarked, a name that is written from right to left would take the next number with it.
_END_OF_NAME = re.compile("(?<=[\u0590-\u08ff])(?=”|:$)")


class Words(TypedDict):
    kind: Literal["title", "subtitle", "finding", "heading", "paragraph", "caption"]
    texts: list[str]


class Points(TypedDict):
    kind: Literal["points"]
    items: list[tuple[str, str]]
    """The opening of each in bold, and the rest."""


class Grid(TypedDict):
    kind: Literal["table"]
    title: str
    headings: list[tuple[str, str]]
    """Each column's name and its unit."""
    numeric: list[bool]
    widths: list[float]
    """Shares of the page's."""
    rows: list[list[str]]


class Figures(TypedDict):
    kind: Literal["charts"]
    titles: list[str]
    names: list[str]
    legend: list[tuple[str, str]]
    """Each entry's text and colour."""


Block = Words | Points | Grid | Figures


def blocks_of(document: Document) -> list[Block]:
    blocks: list[Block] = [
        *_words("title", [document.title]),
        *_words("subtitle", [document.subtitle]),
        *_words("finding", document.answer),
        *_table(document.headline),
    ]
    for section in document.sections:
        blocks += [*_words("heading", [section.title]), *_words("paragraph", section.text)]
        blocks += _charts([each for each in section.exhibits if isinstance(each, Chart)])
        blocks += (block for each in section.exhibits if isinstance(each, Table) for block in _table(each))
        leads = [point.lead if isinstance(point, Led) else "" for point in section.points]
        items = [(printable(a), printable(b[len(a) :])) for a, b in zip(leads, section.points, strict=True)]
        blocks += [Points(kind="points", items=items)] * bool(items)
    return blocks


def chart_width_mm(side_by_side: int) -> float:
    return (TEXT_WIDTH_MM - GUTTER_MM * (side_by_side - 1)) / side_by_side


def chart_specs(document: Document, spelt: Callable[[str], str]) -> dict[str, vega.Spec]:
    """A section's charts share one row. `spelt` is for the names beside bars, a chart's only text from users."""
    rows = [[each for each in section.exhibits if isinstance(each, Chart)] for section in document.sections]
    height = round(PIXELS_A_MM * CHART_HEIGHT_MM)
    return {
        chart.name: vega.in_print(_relabelled(chart, spelt), round(PIXELS_A_MM * chart_width_mm(len(row))), height)
        for row in rows
        for chart in row
    }


def _relabelled(chart: Chart, spelt: Callable[[str], str]) -> Chart:
    if chart.mark != "bar":
        return chart
    return replace(chart, data=chart.data.assign(**{chart.y: chart.data[chart.y].map(spelt)}))


def printable(text: str) -> str:
    return _END_OF_NAME.sub("\N{LEFT-TO-RIGHT MARK}", _UNPRINTABLE.sub(" ", text))


def _words(
    kind: Literal["title", "subtitle", "finding", "heading", "paragraph", "caption"], texts: Sequence[str]
) -> list[Block]:
    kept = [printable(text) for text in texts if text]
    return [Words(kind=kind, texts=kept)] if kept else []


def _table(table: Table) -> Iterator[Block]:
    numeric = cells.numeric_columns(table)
    rows = [
        [text.replace("-", "−") if is_number else printable(text) for text, is_number in zip(row, numeric, strict=True)]
        for row in cells.rows(table)
    ]
    headings = [cells.name_and_unit(printable(heading)) for heading in table.headings]

    def letters(at: int) -> float:
        words = max(map(len, " ".join(headings[at]).split())) + 1
        longest = max((len(row[at]) for row in rows), default=0)
        return max(words, min(longest, 20 if any(numeric) else 60), 0 if numeric[at] else 12) + 2

    needs = [letters(at) for at in range(len(numeric))]
    widths = [need / sum(needs) for need in needs]
    yield Grid(kind="table", title=printable(table.title), headings=headings, numeric=numeric, widths=widths, rows=rows)
    yield from _words("caption", [table.caption])


def _charts(charts: Sequence[Chart]) -> Iterator[Block]:
    if charts:
        legend = {printable(name): colour for chart in charts for name, colour in vega.colours(chart).items()}
        titles, names = [printable(chart.title) for chart in charts], [chart.name for chart in charts]
        yield Figures(kind="charts", titles=titles, names=names, legend=list(legend.items()))
        yield from _words("caption", [" ".join(dict.fromkeys(chart.caption for chart in charts)).strip()])
