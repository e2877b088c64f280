"""What the page is sent of a run or a search, and the files that it can download."""

from typing import Any

from epimacro._version import __version__
from epimacro.api.optimize import SearchResults
from epimacro.api.run import Results
from epimacro.api.saved import Saved
from epimacro.report import frontier, page
from epimacro.report.export import exported
from epimacro.scenario.reading import Table
from epimacro.web.reproduce import code

MEDIA_TYPES = {
    "report.html": "text/html",
    "tables.xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def run_view(request: Table, results: Results) -> dict[str, Any]:
    return {"summary": results.to_dict(), "html": _body(results), **code("run", request, results._scenario)}


def search_view(request: Table, results: SearchResults) -> dict[str, Any]:
    return {
        "summary": results.to_dict(),
        "html": _body(results),
        "objectives": results._record.context["objectives"],
        "number_column": frontier.NUMBER,
        **code("optimize", request, results._scenario),
    }


def file_of(results: Saved, name: str) -> bytes:
    """`name` is a key of MEDIA_TYPES."""
    if name == "report.html":
        return results._report()[name]
    (workbook,) = exported(results._document, ["excel"]).values()
    return workbook


def _body(results: Saved) -> str:
    """The report itself, less its head and scripts."""
    report = page._templates.get_template("report.html")
    whole = report.render(document=results._document, version=__version__, library="")
    return whole.partition("<main>")[2].rpartition("</main>")[0]
