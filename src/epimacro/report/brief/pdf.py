"""A brief as a PDF, set by Typst, which is also what measures whether it fits."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files

import typst

from epimacro.exhibits import Document
from epimacro.report.brief import layout
from epimacro.report.latex_text import in_latin
from epimacro.results.seal import BLANK, sealed

MOST_PAGES = 2
_SHRINK = 0.93
_PROBE = b"#set document(date: datetime.today())\n#sys.inputs.letters"


def fitted(versions: Iterable[Document]) -> tuple[Document, float]:
    """The first that fits, and the scale of its type. That is under 1 only if even the last is too long."""
    for document in versions:
        if _pages(document, 1) <= MOST_PAGES:
            return document, 1
    scale = _SHRINK
    while _pages(document, scale) > MOST_PAGES:
        scale *= _SHRINK
    return document, scale


def pdf_of(document: Document, scale: float, charts: Mapping[str, bytes], footer: str) -> bytes:
    """`charts` are PDFs, by name."""
    content = _compiler(document, scale, charts, footer).compile(format="pdf")
    assert isinstance(content, bytes)
    # A comment before the last lines moves nothing that the file's index points to.
    body, mark, end = content.rpartition(b"startxref")
    return sealed(body + b"%" + BLANK + b"\n" + mark + end)


def spellings(text: str) -> dict[str, str]:
    """Each run of letters in it that no font on this machine has, in Latin ones."""
    pattern = _pattern(text)
    return {run: in_latin(run) for run in re.findall(pattern, text)} if pattern else {}


def _pattern(text: str) -> str:
    lacking = _lacking("".join(sorted({letter for letter in text if not letter.isascii()})))
    return f"[{lacking}]+" if lacking else ""


@cache
def _lacking(letters: str) -> str:
    """Typst draws an empty box for a letter that it lacks, but refuses to in an archival PDF."""
    try:
        typst.compile(_PROBE, font_paths=_fonts(), sys_inputs={"letters": " ".join(letters)}, pdf_standards="a-2b")
    except typst.TypstError:
        half = len(letters) // 2
        return _lacking(letters[:half]) + _lacking(letters[half:]) if half else letters
    return ""


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def text_of(blocks: Sequence[layout.Block]) -> str:
    return json.dumps(blocks, ensure_ascii=False)


def _pages(document: Document, scale: float) -> int:
    return int(_compiler(document, scale, None, "").query("<last-page>", field="value", one=True))


def _compiler(document: Document, scale: float, charts: Mapping[str, bytes] | None, footer: str) -> typst.Compiler:
    """Without `charts` it leaves their space empty, for drawing them takes far longer than all the rest."""
    blocks = layout.blocks_of(document)
    brief = {
        "title": layout.printable(document.title),
        "footer": footer,
        "blocks": blocks,
        "scale": scale,
        "has_charts": charts is not None,
        "lacking": _pattern(text_of(blocks)),
        "spelt": spellings(text_of(blocks)),
        "colours": [layout.INK, layout.MUTED, layout.RULE, layout.ACCENT],
        "margin": layout.MARGIN_MM,
        "gutter": layout.GUTTER_MM,
        "chart_height": layout.CHART_HEIGHT_MM,
    }
    inputs = {"brief": json.dumps(brief)} | {name: json.dumps(list(each)) for name, each in (charts or {}).items()}
    template = files("epimacro.report").joinpath("templates/brief.typ").read_bytes()
    return typst.Compiler(template, font_paths=_fonts(), sys_inputs=inputs)
