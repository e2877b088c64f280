"""The page's own files, by name. A request picks from this list, and never names a path."""

from functools import cache
from importlib.resources import files

from epimacro.report.drawing import chart_library

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}


@cache
def _shipped() -> dict[str, bytes]:
    own = {each.name: each.read_bytes() for each in (files("epimacro.web") / "static").iterdir()}
    return own | {"report.css": (files("epimacro.report") / "templates" / "style.css").read_bytes()}


def asset(name: str) -> tuple[bytes, str] | None:
    """A file's content and media type."""
    content = chart_library().encode() if name == "vega.js" else _shipped().get(name)
    return None if content is None else (content, _MEDIA_TYPES.get(name.rpartition(".")[2], "text/plain"))
