"""A document's charts and tables as files for a paper or a briefing."""

from collections.abc import Iterable
from pathlib import PurePosixPath

from epimacro import progress
from epimacro.errors import InputError, shorten, suggest
from epimacro.exhibits import Document
from epimacro.report import vega
from epimacro.report.drawing import drawn
from epimacro.report.latex import latex_table

_PICTURES = ("pdf", "svg", "png")
FORMATS = (*_PICTURES, "latex", "excel")
BRIEF = "brief"
"""It is not among "all", and is drawn from a document of its own."""
_OTHER_NAMES = {"tex": ["latex"], "xlsx": ["excel"], "all": list(FORMATS)}


def parse_formats(names: Iterable[str]) -> list[str]:
    """Each name may itself be a list with commas."""
    words = [word.strip().lower() for name in names for word in name.split(",")]
    formats = [each for word in words for each in _OTHER_NAMES.get(word, [word])]
    for name in formats:
        if name not in (*FORMATS, BRIEF):
            raise InputError(f"format = {shorten(name)} is not a format. {suggest(name, [*FORMATS, 'all', BRIEF])}")
    return list(dict.fromkeys(formats))


def exported(document: Document, formats: Iterable[str]) -> dict[str, bytes]:
    """Each file's content, by its path within the output folder, in the order of the formats."""
    names = [name for name in parse_formats(formats) if name != BRIEF]
    if names:
        progress.step(f"Exporting {', '.join(names)}")
    charts = {
        f"charts/{chart.name}.{name}": (name, vega.standalone(chart, document.notes))
        for name in names
        if name in _PICTURES
        for chart in document.charts
    }
    files = dict(zip(charts, drawn(list(charts.values())), strict=True))
    if "latex" in names:
        files |= {f"tables/{table.name}.tex": latex_table(table, document.notes).encode() for table in document.tables}
    if "excel" in names:
        from epimacro.report.workbook import workbook

        files["tables/tables.xlsx"] = workbook(document.tables, document.notes)
    place = {{"latex": ".tex", "excel": ".xlsx"}.get(name, f".{name}"): index for index, name in enumerate(names)}
    return dict(sorted(files.items(), key=lambda file: place[PurePosixPath(file[0]).suffix]))
