"""A document's charts and tables as files for a paper or a briefing."""

from collections.abc import Iterable

import vl_convert

from epimacro import progress
from epimacro.errors import InputError, shorten, suggest
from epimacro.exhibits import Document
from epimacro.report import vega
from epimacro.report.latex import latex_table

_DRAW = {
    "pdf": vl_convert.vegalite_to_pdf,
    "svg": lambda spec: vl_convert.vegalite_to_svg(spec).encode(),
    "png": lambda spec: vl_convert.vegalite_to_png(spec, scale=2.5),
}
FORMATS = (*_DRAW, "latex", "excel")
_OTHER_NAMES = {"tex": ["latex"], "xlsx": ["excel"], "all": list(FORMATS)}


def parse_formats(names: Iterable[str]) -> list[str]:
    """Each name may itself be a list with commas."""
    words = [word.strip().lower() for name in names for word in name.split(",")]
    formats = [each for word in words for each in _OTHER_NAMES.get(word, [word])]
    for name in formats:
        if name not in FORMATS:
            raise InputError(f"format = {shorten(name)} is not a format. {suggest(name, [*FORMATS, 'all'])}")
    return list(dict.fromkeys(formats))


def exported(document: Document, formats: Iterable[str]) -> dict[str, bytes]:
    """Each file's content, by its path within the output folder."""
    files: dict[str, bytes] = {}
    for name in parse_formats(formats):
        progress.step(f"Exporting {name}")
        if name == "latex":
            files |= {
                f"tables/{table.name}.tex": latex_table(table, document.notes).encode() for table in document.tables
            }
        elif name == "excel":
            from epimacro.report.workbook import workbook

            files["tables/tables.xlsx"] = workbook(document.tables, document.notes)
        else:
            for done, chart in enumerate(document.charts):
                progress.count(done, len(document.charts))
                files[f"charts/{chart.name}.{name}"] = _DRAW[name](vega.standalone(chart, document.notes))
    return files
