"""A document as one HTML file that needs no network."""

import jinja2
from markupsafe import Markup

from epimacro.exhibits import Document
from epimacro.report import cells, vega
from epimacro.report.drawing import chart_library

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("epimacro.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def footer(version: str) -> str:
    return f"This is a research model for comparing policies, not a forecast. Made with epimacro {version}."


_templates.globals |= {"cells": cells, "vega": vega, "footer": footer, "kind": lambda exhibit: type(exhibit).__name__}


def render(document: Document, version: str, brief: Document | None = None) -> str:
    """With a `brief`, that comes first, and the document is folded away below it."""
    library = Markup(chart_library()) if document.charts or (brief and brief.charts) else ""
    template = _templates.get_template("report.html")
    return template.render(document=document, brief=brief, version=version, library=library)


def render_failure(cause: str) -> str:
    """Stands in for a report that could not be drawn, so that no earlier one is left beside new results."""
    return _templates.get_template("failure.html").render(cause=cause)


def render_opening(document: Document) -> str:
    """The answer and its table, for a notebook."""
    return _templates.get_template("opening.html").render(document=document)
