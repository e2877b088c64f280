"""A document as one HTML file that needs no network."""

from contextlib import suppress
from functools import cache

import jinja2
import vl_convert
from markupsafe import Markup

from epimacro.cache import cache_folder
from epimacro.errors import InputError
from epimacro.exhibits import Document
from epimacro.report import cells, vega
from epimacro.results.files import write_files

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("epimacro.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {"cells": cells, "vega": vega, "kind": lambda exhibit: type(exhibit).__name__}


@cache
def chart_library() -> str:
    """Vega and Vega-Lite as one script. Bundling them takes over a second, so the result is kept."""
    folder, name = cache_folder(), f"vega-{vl_convert.__version__}.js"
    with suppress(OSError):
        return (folder / name).read_text(encoding="utf-8")
    script = vl_convert.javascript_bundle().replace("</script", r"<\/script").replace("<!--", r"<\!--")
    with suppress(InputError):
        write_files(folder, {name: script.encode()})
    return script


def render(document: Document, version: str) -> str:
    library = Markup(chart_library()) if document.charts else ""
    return _templates.get_template("report.html").render(document=document, version=version, library=library)


def render_opening(document: Document) -> str:
    """The answer and its table, for a notebook."""
    return _templates.get_template("opening.html").render(document=document)
