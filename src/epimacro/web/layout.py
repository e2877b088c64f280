"""Results as the page lays them out: the answer, charts, the table, the rest of the brief, and the folded detail."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

import jinja2

from epimacro._version import __version__
from epimacro.exhibits import Chart, Document
from epimacro.report import page, vega
from epimacro.scenario.resolve import MOST_POLICIES
from epimacro.studies.briefing.document import ON_SCREEN
from epimacro.studies.saved import Saved

# Whichever policy is being edited must be in the table and the charts.
_ROOM = replace(ON_SCREEN, options=MOST_POLICIES + 1, lines=MOST_POLICIES + 1)

# The report's macros, leaving each chart empty. Most are out of view, and their data is most of a report.
_templates = page._templates.overlay(
    loader=jinja2.ChoiceLoader([jinja2.PackageLoader("epimacro.web"), jinja2.PackageLoader("epimacro.report")])
)
_templates.globals = _templates.globals | {"vega": SimpleNamespace(**vars(vega) | {"interactive": lambda _: None})}
_templates.tests = _templates.tests | {"shown": lambda exhibit, lead: any(exhibit is each for each in lead)}


def html(results: Saved[Any, Any], with_detail: bool) -> str:
    """The full report takes longer to put together than a brief, so it waits until it is unfolded."""
    brief = _brief(results)
    opening = brief or results._document
    return _templates.get_template("results.html").render(
        opening=opening,
        lead=_lead(opening),
        has_detail=brief is not None,
        detail=results._document if brief and with_detail else None,
        version=__version__,
    )


def charts(results: Saved[Any, Any], wanted: Collection[str] | None = None) -> dict[str, vega.Spec]:
    """By default, all."""
    found = {each.name: each for each in brief.charts} if (brief := _brief(results)) else {}
    if wanted is None or any(name not in found for name in wanted):
        found |= {each.name: each for each in results._document.charts}
    return {name: vega.interactive(each) for name, each in found.items() if wanted is None or name in wanted}


@lru_cache(maxsize=4)
def _brief(results: Saved[Any, Any]) -> Document | None:
    at_any_length = results._in_brief(solve=False)
    return at_any_length(_ROOM) if at_any_length else None


def _lead(document: Document) -> Sequence[Chart]:
    """As many of the first charts as fill a row. Paths with bands go before any others."""
    first = ([each for each in document.charts if each.band and each.mark == "line"] or document.charts)[:2]
    return first[:1] if any(map(vega.is_wide, first)) else first
