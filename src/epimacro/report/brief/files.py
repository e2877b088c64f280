"""A brief's files, from the longest of its versions that fits."""

from collections.abc import Iterable, Sequence

from epimacro import progress
from epimacro.exhibits import Document
from epimacro.report import page
from epimacro.report.brief import layout, pdf
from epimacro.report.brief.word import word_of
from epimacro.report.drawing import drawn

_PICTURES = {"pdf": "pdf", "docx": "png"}
_WRITERS = {"pdf": pdf.pdf_of, "docx": word_of}


def brief_files(versions: Iterable[Document], formats: Sequence[str], version: str) -> dict[str, bytes]:
    """By file name. `versions` run from the fullest to the shortest, and `formats` are "pdf" and "docx"."""
    progress.step("Writing the brief")
    document, scale = pdf.fitted(versions)
    if "pdf" in formats and pdf.spellings(pdf.text_of(layout.blocks_of(document))):
        progress.step("No font here has some of its letters, so brief.pdf spells them in Latin ones. Install a font.")
    specs = layout.chart_specs(document, _drawable)
    pictures = iter(drawn([(_PICTURES[each], spec) for each in formats for spec in specs.values()]))
    footer = page.footer(version)
    return {
        f"brief.{each}": _WRITERS[each](document, scale, {name: next(pictures) for name in specs}, footer)
        for each in formats
    }


def _drawable(text: str) -> str:
    for run, latin in sorted(pdf.spellings(text).items(), key=lambda each: -len(each[0])):
        text = text.replace(run, latin)
    return text
