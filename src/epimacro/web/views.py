"""What the page is sent of each study, and the files that it can download."""

from collections.abc import Collection
from typing import Any

from epimacro.report.export import exported
from epimacro.settings.tables import Table
from epimacro.studies.compare.results import Comparison
from epimacro.studies.optimize import frontier
from epimacro.studies.optimize.results import SearchResults
from epimacro.studies.run.results import Results
from epimacro.studies.saved import Saved
from epimacro.studies.sweep.results import SweepResults
from epimacro.web.layout import charts, html
from epimacro.web.ranges import usual_ranges
from epimacro.web.reproduce import code, question_code
from epimacro.web.signals import signals

MEDIA_TYPES = {
    "report.html": "text/html",
    "tables.xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "scenario.toml": "application/toml",
    "brief.pdf": "application/pdf",
    "brief.docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
_NO_BRIEF = [name for name in MEDIA_TYPES if not name.startswith("brief")]
FILES = {"run": list(MEDIA_TYPES), "optimize": list(MEDIA_TYPES), "sweep": _NO_BRIEF, "compare": _NO_BRIEF}


def run_view(request: Table, results: Results, wanted: Collection[str], with_detail: bool) -> dict[str, object]:
    """`wanted` names the charts to send now."""
    return {
        **_view("run", results, wanted, with_detail),
        "signals": signals(results._record.data),
        "ranges": usual_ranges(results._scenario),
        **code("run", request, results._scenario),
    }


def search_view(request: Table, results: SearchResults) -> dict[str, object]:
    return {
        **_view("optimize", results),
        "summary": results.to_dict(),
        "objectives": results._record.context["objectives"],
        "parameters": results._parameters_set,
        "number_column": frontier.NUMBER,
        **code("optimize", request, results._scenario),
    }


def sweep_view(request: Table, results: SweepResults) -> dict[str, object]:
    return {**_view("sweep", results), **code("sweep", request, results._scenario)}


def comparison_view(question: Table, results: Comparison) -> dict[str, object]:
    return {**_view("compare", results), **question_code(question)}


def _view(
    study: str, results: Saved[Any, Any], wanted: Collection[str] | None = None, with_detail: bool = True
) -> dict[str, object]:
    return {"html": html(results, with_detail), "charts": charts(results, wanted), "files": FILES[study]}


def file_of(results: Saved[Any, Any], name: str, title: str | None) -> bytes:
    """`name` is a report, a workbook or a brief. `title` is the brief's."""
    if name == "report.html":
        return results._report()[name]
    if name.startswith("brief."):
        return results.brief(name.removeprefix("brief."), title)
    (workbook,) = exported(results._document, ["excel"]).values()
    return workbook
