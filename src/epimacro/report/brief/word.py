"""A brief as a Word file to edit: styled paragraphs and real tables, with only the charts as pictures."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import cast

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle
from docx.table import Table

from epimacro.exhibits import Document
from epimacro.report.brief import layout
from epimacro.report.brief.layout import ACCENT, INK, MUTED, RULE
from epimacro.results.seal import BLANK, sealed

# Each style's size, colour and weight, and its space above and below. Lengths are in points.
_STYLES = {
    "Normal": (10, INK, False, 0, 4),
    "Title": (19, INK, True, 0, 2),
    "Subtitle": (8.5, MUTED, False, 0, 6),
    "Finding": (11, INK, False, 0, 4),
    "Heading 1": (12, ACCENT, True, 8, 2),
    "Heading 2": (9, INK, True, 4, 1),
    "List Bullet": (9.5, INK, False, 0, 2),
    "Caption": (8.5, MUTED, False, 3, 4),
    "Table Text": (8.5, INK, False, 0.7, 0.7),
    "Footer": (8, MUTED, False, 0, 0),
}
_STYLE_OF = {
    "title": "Title",
    "subtitle": "Subtitle",
    "finding": "Finding",
    "heading": "Heading 1",
    "paragraph": "Normal",
    "caption": "Caption",
}


def word_of(document: Document, scale: float, charts: Mapping[str, bytes], footer: str) -> bytes:
    """`charts` are PNGs, by name."""
    file = _blank(scale, footer)
    file.core_properties.title = layout.printable(document.title)
    for block in layout.blocks_of(document):
        if block["kind"] == "table":
            _add_table(file, block)
        elif block["kind"] == "charts":
            _add_charts(file, block, charts, scale)
        elif block["kind"] == "points":
            for lead, rest in block["items"]:
                point = file.add_paragraph(style="List Bullet")
                point.add_run(lead).bold = True
                point.add_run(rest)
        else:
            for text in [" ".join(block["texts"])] if block["kind"] == "paragraph" else block["texts"]:
                file.add_paragraph(text, _STYLE_OF[block["kind"]])
    buffer = io.BytesIO()
    file.save(buffer)
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = BLANK
    return sealed(buffer.getvalue())


def _blank(scale: float, footer: str) -> WordFile:
    file = docx.Document()
    file.core_properties.author = file.core_properties.comments = ""
    page = file.sections[0]
    page.page_width, page.page_height, page.footer_distance = Mm(210), Mm(297), Mm(10)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(layout.MARGIN_MM)
    for name, (size, colour, bold, above, below) in _STYLES.items():
        found = file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = cast(ParagraphStyle, found)
        # The blank file's theme would override the font, and it spaces and underlines its titles.
        for unwanted in style.element.xpath("w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr"):
            unwanted.getparent().remove(unwanted)
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.italic = "Times New Roman", Pt(round(2 * size * scale) / 2), bold, False
        font.color.rgb = RGBColor.from_string(colour.upper())
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(above * scale), Pt(below * scale), 1
    page.footer.paragraphs[0].text = footer
    return file


def _grid(file: WordFile, rows: int, widths_mm: Sequence[float]) -> Table:
    table = file.add_table(rows, len(widths_mm))
    table.autofit = False
    for column, width in zip(table.columns, widths_mm, strict=True):
        column.width = Mm(width)
        for cell in column.cells:
            cell.width, cell.paragraphs[0].style = Mm(width), "Table Text"
            cell.paragraphs[0].paragraph_format.keep_with_next = True
    return table


def _add_table(file: WordFile, block: layout.Grid) -> None:
    file.add_paragraph(block["title"], "Heading 2")
    table = _grid(file, 1 + len(block["rows"]), [share * layout.TEXT_WIDTH_MM for share in block["widths"]])
    table.style = _ruled(file)
    for cell, (name, unit) in zip(table.rows[0].cells, block["headings"], strict=True):
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        cell.paragraphs[0].add_run(name).bold = True
        cell.paragraphs[0].add_run(f"\n({unit})" if unit else "").font.color.rgb = RGBColor.from_string(MUTED.upper())
    for row, texts in zip(table.rows[1:], block["rows"], strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.paragraphs[0].add_run(text)
    for column, is_number in zip(table.columns, block["numeric"], strict=True):
        for cell in column.cells if is_number else ():
            cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _ruled(file: WordFile) -> str:
    """A table style with thin lines between rows, and narrow margins."""
    name = "Brief Table"
    if name not in file.styles:
        properties = OxmlElement("w:tblPr")
        line = {"val": "single", "sz": "4", "color": RULE}
        parts = {
            "tblBorders": {"bottom": line, "insideH": line},
            "tblCellMar": {side: {"w": "25", "type": "dxa"} for side in ("left", "right")},
        }
        for part, sides in parts.items():
            properties.append(group := OxmlElement(f"w:{part}"))
            for side, values in sides.items():
                group.append(OxmlElement(f"w:{side}", {qn(f"w:{key}"): value for key, value in values.items()}))
        file.styles.add_style(name, WD_STYLE_TYPE.TABLE).element.append(properties)
    return name


def _add_charts(file: WordFile, block: layout.Figures, charts: Mapping[str, bytes], scale: float) -> None:
    count = len(block["names"])
    table = _grid(file, 1, [layout.TEXT_WIDTH_MM / count] * count)
    for cell, title, name in zip(table.rows[0].cells, block["titles"], block["names"], strict=True):
        cell.paragraphs[0].text, cell.paragraphs[0].style = title, "Heading 2"
        width = Mm(scale * (layout.TEXT_WIDTH_MM / count - 4))
        cell.add_paragraph(style="Table Text").add_run().add_picture(io.BytesIO(charts[name]), width=width)
    legend = file.add_paragraph(style="Table Text")
    for text, colour in block["legend"]:
        legend.add_run("■\N{NO-BREAK SPACE}").font.color.rgb = RGBColor.from_string(colour.lstrip("#").upper())
        legend.add_run(f"{text}    ")
