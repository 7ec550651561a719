"""A paper as a Word file, with real headings, tables, captions, contents and page numbers."""

import io
import re
from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import Any

from django.utils import timezone
from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Emu, Inches, Pt
from docx.text.paragraph import Paragraph

from semweb.ui.charts import Chart, Figure, HeatMap, Panel
from semweb.ui.exports import fit_for_xml
from semweb.ui.papers.outline import Item, outline
from semweb.ui.papers.parts import Paper
from semweb.ui.papers.pictures import WIDTH_INCHES, picture
from semweb.ui.papers.word_styles import (
    TABLE_STYLE,
    TEXT_WIDTH,
    blank_document,
    element,
    field,
    shading,
)
from semweb.ui.tables import Table
from semweb.ui.unit_names import named

_STYLES = {"conclusion": "Conclusion", "notice": "Notice"}
_CHARACTER_POINTS = dict.fromkeys("fijlrtI.,:;'/()- ", 2.6) | dict.fromkeys("mwMW%", 7.4)
_BOLD, _PADDING_POINTS = 1.09, 12
_AFTER_A_SIGN = re.compile(r"(?<=[+\N{MINUS SIGN}])(?=[€£$])")
_UNBROKEN_ROWS = 14  # A table with no more stays on one page.


def word_file(paper: Paper) -> bytes:
    document, items = blank_document(paper.tone, brief=paper.brief), outline(paper)
    about = document.core_properties
    about.title, about.subject = _text(paper.title)[:255], _text(paper.series)[:255]
    about.author = about.last_modified_by = "semweb"
    about.comments, about.language = "", "en-IE"
    about.created = about.modified = timezone.now()
    _footer(document, paper)
    for text, style in (
        *((paper.series, "Series"), (paper.title, "Title"), (paper.subtitle, "Subtitle")),
        *((notice, "Notice") for notice in paper.notices),
    ):
        if text:
            _paragraph(document, text, style)
    if paper.conclusion:
        _add(document, Item("remark", paper.conclusion))
    _paragraph(document, named(str(paper.finding)), "Finding")
    for item, following in zip_longest(items.summary, items.summary[1:]):
        _add(document, item, following)
    if items.contents:
        _contents(document, items.contents)
    for item, following in zip_longest(items.body, items.body[1:]):
        _add(document, item, following)
        # A chart seldom fits under the contents, and LibreOffice would leave its heading there.
        if items.contents and item is items.body[0] and following and following.kind == "chart":
            document.paragraphs[-1].paragraph_format.page_break_before = True
    _colophon(document, paper)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _text(text: str) -> str:
    return fit_for_xml(text.replace("\r\n", "\n"))


def _paragraph(document: Document, text: str, style: str = "Normal") -> Paragraph:
    """LibreOffice would end a line between an amount and its sign, unless they are joined."""
    first, *rest = _AFTER_A_SIGN.split(_text(text))
    paragraph = document.add_paragraph(first, style)
    for part in rest:
        # Tiny, since a font that lacks the character may show a box.
        paragraph.add_run("\N{WORD JOINER}").font.size = Pt(1)
        paragraph.add_run(part)
    return paragraph


def _add(document: Document, item: Item, following: Item | None = None) -> None:
    block, next_kind = item.block, following.kind if following else ""
    match item.kind:
        case "section" | "heading":
            _heading(document, item)
        case "text" if next_kind in ("table", "chart", "facts", "bullets", "conclusion"):
            _paragraph(document, block).paragraph_format.keep_with_next = True
        case "text":
            _paragraph(document, block)
        case "remark":
            if block.by:
                _paragraph(document, block.by, "Note")
            _paragraph(document, block.text, "Quote")
        case "bullets":
            bullets = [_paragraph(document, text, "List Bullet") for text in block.items]
            if bullets:
                bullets[-1].paragraph_format.space_after = Pt(9)
        case "facts":
            _grid(document, block.pairs, right=(), headed=False)
        case "table":
            _caption(document, item)
            _table(document, block)
        case "chart":
            _caption(document, item)
            _chart(document, block)
        case _:
            _paragraph(document, block.text, _STYLES[item.kind])


def _heading(document: Document, item: Item) -> None:
    level = 1 if item.kind == "section" else 2
    heading = _paragraph(document, item.block.text, f"Heading {level}")._p
    if item.number:
        number = len(document.element.body)
        heading.insert(1, element("bookmarkStart", id=number, name=item.anchor))
        heading.append(element("bookmarkEnd", id=number))


def _contents(document: Document, headings: list[Item]) -> None:
    """Cross-references, whose pages Word and LibreOffice fill in when they open the file.

    LibreOffice would leave the pages of a TOC field blank, and we cannot lay the pages out here.
    """
    _paragraph(document, "Contents", "TOC Heading")
    for item in headings:
        line = document.add_paragraph(style="toc 1" if item.kind == "section" else "toc 2")
        entry = line.add_run(f"{item.number}\t{_text(item.block.text)}\t")
        line._p.append(element("hyperlink", entry.element, anchor=item.anchor))
        with field(line, rf"PAGEREF {item.anchor} \h"):
            line.add_run(" ")
    compatibility = document.settings.element.find(qn("w:compat"))
    compatibility.addprevious(element("updateFields", val="true"))


def _footer(document: Document, paper: Paper) -> None:
    line = document.sections[0].footer.paragraphs[0]
    name = " ".join(_text(paper.title).split())
    line.add_run(name if len(name) < 100 else f"{name[:98]}…")
    for words, code in (("\tPage ", "PAGE"), (" of ", "NUMPAGES")):
        line.add_run(words)
        with field(line, code):
            line.add_run("1")


def _colophon(document: Document, paper: Paper) -> None:
    """It takes the last paragraph or row with it, so that it never has a page to itself."""
    *_, before, last = document.iter_inner_content()
    held = [last] if isinstance(last, Paragraph) else []
    if not isinstance(before, Paragraph):  # `last` is only the space under this table.
        held += [line for cell in before.rows[-1].cells for line in cell.paragraphs]
    for line in held:
        line.paragraph_format.keep_with_next = True
    _paragraph(document, paper.colophon, "Colophon")


def _caption(document: Document, item: Item) -> None:
    caption = document.add_paragraph(style="Caption")
    if item.number:
        caption.add_run(f"{item.label} ")
        with field(caption, rf"SEQ {item.label} \* ARABIC"):
            caption.add_run(item.number)
        caption.add_run(". ")
    caption.add_run(_text(item.block.title))


def _chart(document: Document, chart: Chart) -> None:
    panels = [panel for panel in chart.panels if not isinstance(panel, Figure)]
    drawn = [panel for panel in panels if _has_values(panel)]
    notes = [chart.note, *(f"{p.title}: {p.empty}" for p in panels if not _has_values(p))]
    if any(notes):
        note = _paragraph(document, " ".join(filter(None, notes)), "Note")
        note.paragraph_format.keep_with_next = bool(drawn)
    if drawn:
        shape = document.add_picture(io.BytesIO(picture(chart.axis, drawn)), Inches(WIDTH_INCHES))
        shape._inline.attrib.update({"distL": "0", "distR": "0"})
        shape._inline.docPr.set("descr", _text(chart.title))
    # Only the browser can draw a figure that is given in Plotly's own terms.
    for panel in chart.panels:
        if isinstance(panel, Figure):
            _table(document, panel.table)


def _has_values(panel: Panel | HeatMap) -> bool:
    if isinstance(panel, HeatMap):
        return bool(panel.rows)
    return any(len(series.values) for series in panel.series)


def _table(document: Document, table: Table) -> None:
    rows, columns = list(table.rows), table.columns
    if not rows:
        _paragraph(document, "None.")
        return
    right = {
        at
        for at, column in enumerate(columns)
        if column.decimals is not None or any(type(row[at]) in (int, float) for row in rows)
    }
    head = [f"{column.name}\n{column.unit}".strip() for column in columns]
    texts = [[c.show(value) for c, value in zip(columns, row, strict=True)] for row in rows]
    _grid(document, [head, *texts], right=right, marked={at + 1 for at in table.marked})


def _grid(
    document: Document,
    rows: Sequence[Sequence[str]],
    *,
    right: Collection[int],
    marked: Collection[int] = (),
    headed: bool = True,
) -> None:
    if not rows:
        return
    widths = _widths(rows, headed)
    grid: Any = document.add_table(0, len(widths), TABLE_STYLE)
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    style_id = document.styles["Table Text"].style_id
    for place, texts in enumerate(rows):
        row, is_head = grid.add_row(), headed and place == 0
        row._tr.get_or_add_trPr().extend(map(element, ("cantSplit", "tblHeader")[: 1 + is_head]))
        stays = place < len(rows) - 1 and (len(rows) <= _UNBROKEN_ROWS or place < 3)
        for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            [paragraph] = cell.paragraphs
            paragraph._p.style = style_id  # By name, each cell would search all the styles.
            name, newline, unit = _text(text).partition("\n") if is_head else (_text(text), "", "")
            paragraph.add_run(name).bold = is_head or (not headed and at == 0) or None
            if unit:
                paragraph.add_run(newline + unit)
            if stays:
                paragraph.paragraph_format.keep_with_next = True
            if at in right:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            elif at - 1 in right:
                paragraph.paragraph_format.left_indent = Pt(4)
            if is_head or place in marked:
                cell._tc.get_or_add_tcPr().append(shading("sunken" if is_head else "warning-soft"))
            if is_head:
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
    document.add_paragraph(style="After Table")


def _points(text: str) -> float:
    """About how wide it is in the table's type."""
    return sum(_CHARACTER_POINTS.get(c, 5.9 if c.isupper() else 4.8) for c in text)


def _widths(rows: Sequence[Sequence[str]], headed: bool) -> list[Emu]:
    """Each column gets room for its longest word. The rest goes to cells that wrap, then heads."""
    least, wanted, roomy = [], [], []
    for texts in zip(*rows, strict=True):
        head = max(map(_points, re.split(r"\s|(?<=-)", texts[0]))) * _BOLD if headed else 0
        word = max(_points(word) for text in texts for word in re.split("[ \n]|(?<=[a-z]-)", text))
        longest = max(map(_points, texts[headed:]), default=0)
        least.append(min(max(head, word, longest if longest <= 56 else 0), 130) + _PADDING_POINTS)
        wanted.append(max(min(longest, 400) + _PADDING_POINTS, least[-1]))
        name = max(map(_points, texts[0].split("\n"))) * _BOLD
        roomy.append(max(name + _PADDING_POINTS, wanted[-1]))
    sizes = least
    for aim in wanted, roomy:
        share = min(max(TEXT_WIDTH.pt - sum(sizes), 0) / (sum(aim) - sum(sizes) or 1), 1)
        sizes = [low + share * (high - low) for low, high in zip(sizes, aim, strict=True)]
    if not headed:
        names = min(wanted[0] * _BOLD, TEXT_WIDTH.pt / 3)
        sizes = [names, TEXT_WIDTH.pt - names]
    return [Emu(int(TEXT_WIDTH * size / sum(sizes))) for size in sizes]
