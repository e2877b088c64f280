"""What the page is sent of a run or a search, and the files that it can download."""

from collections.abc import Collection
from types import SimpleNamespace

from epimacro._version import __version__
from epimacro.report import page, vega
from epimacro.report.export import exported
from epimacro.settings.tables import Table
from epimacro.studies.optimize import frontier
from epimacro.studies.optimize.results import SearchResults
from epimacro.studies.run.results import Results
from epimacro.studies.saved import Saved
from epimacro.web.reproduce import code

MEDIA_TYPES = {
    "report.html": "text/html",
    "tables.xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

# The report's templates, leaving each chart empty. Most are out of view, and their data is most of a report.
_templates = page._templates.overlay()
_templates.globals = _templates.globals | {"vega": SimpleNamespace(**vars(vega) | {"interactive": lambda _: None})}


def run_view(request: Table, results: Results, wanted: Collection[str]) -> dict[str, object]:
    """`wanted` names the charts to send now."""
    return {"html": _body(results), "charts": charts(results, wanted), **code("run", request, results._scenario)}


def search_view(request: Table, results: SearchResults) -> dict[str, object]:
    return {
        "summary": results.to_dict(),
        "html": _body(results),
        "charts": charts(results),
        "objectives": results._record.context["objectives"],
        "parameters": results._parameters_set,
        "number_column": frontier.NUMBER,
        **code("optimize", request, results._scenario),
    }


def charts(results: Saved, wanted: Collection[str] | None = None) -> dict[str, vega.Spec]:
    chosen = (each for each in results._document.charts if wanted is None or each.name in wanted)
    return {each.name: vega.interactive(each) for each in chosen}


def file_of(results: Saved, name: str) -> bytes:
    """`name` is a key of MEDIA_TYPES."""
    if name == "report.html":
        return results._report()[name]
    (workbook,) = exported(results._document, ["excel"]).values()
    return workbook


def _body(results: Saved) -> str:
    """The report itself, less its head and scripts."""
    whole = _templates.get_template("report.html").render(document=results._document, version=__version__, library="")
    return whole.partition("<main>")[2].rpartition("</main>")[0]
