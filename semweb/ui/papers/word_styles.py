"""An empty Word document with our styles, and the markup that python-docx has no call for."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from semweb.ui.papers.pictures import colour_of

TEXT_WIDTH = Cm(17)
TABLE_STYLE = "Paper Table"
HEADING_NUMBERS = 90  # An id that the template's own lists leave free.

# Size in points, colour, bold, space before and after, and whether it stays with what follows.
_PARAGRAPHS = {
    "Normal": (10, "ink", False, 0, 6, False),
    "Title": (21, "ink", True, 0, 4, True),
    "Subtitle": (10.5, "muted", False, 0, 12, True),
    "Series": (10, "accent", True, 0, 3, True),
    "Heading 1": (14, "ink", True, 16, 6, True),
    "Heading 2": (11, "ink", True, 12, 4, True),
    "TOC Heading": (12, "ink", True, 14, 4, True),
    "toc 1": (10, "ink", False, 3, 0, False),
    "toc 2": (9, "muted", False, 0, 0, False),
    "Caption": (9, "ink", True, 8, 3, True),
    "List Bullet": (10, "ink", False, 0, 3, False),
    "Finding": (11.5, "ink", True, 6, 9, False),
    "Conclusion": (10, "ink", False, 8, 9, False),
    "Notice": (9, "warning", True, 0, 8, False),
    "Quote": (10, "ink", False, 0, 8, False),
    "Note": (8.5, "muted", False, 0, 3, True),
    "Table Text": (8.5, "ink", False, 0, 0, False),
    "After Table": (4, "ink", False, 0, 0, False),
    "Footer": (8, "muted", False, 0, 0, False),
    "Colophon": (8, "muted", False, 10, 0, False),
}


def hex_of(name: str) -> str:
    return colour_of(f"var(--{name})").removeprefix("#").upper()


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    made.extend(children)
    return made


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=hex_of(colour))


@contextmanager
def field(paragraph: Paragraph, code: str) -> Iterator[None]:
    """What is added inside is the value that shows until Word works the field out again."""
    instruction = element("instrText")
    instruction.text = code
    for part in (_field_mark("begin"), instruction, _field_mark("separate")):
        paragraph.add_run().element.append(part)
    yield
    paragraph.add_run().element.append(_field_mark("end"))


def _field_mark(kind: str) -> Any:
    return element("fldChar", fldCharType=kind)


def blank_document(tone: str, *, brief: bool) -> Document:
    """On A4. A brief paper's headings are smaller, and have no numbers."""
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.bottom_margin = Cm(2)
    page.top_margin, page.footer_distance = Cm(1.8), Cm(1)
    styles: Any = document.styles
    for language in styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-IE")
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    smaller = {"Title": (17, *_PARAGRAPHS["Title"][1:]), "Heading 1": (11, "ink", True, 9, 3, True)}
    for name, look in (_PARAGRAPHS | smaller if brief else _PARAGRAPHS).items():
        _restyle(styles, name, *look)
    _call_out(
        styles["Finding"], *(("muted", "sunken") if tone == "neutral" else (tone, f"{tone}-soft"))
    )
    _call_out(styles["Conclusion"], "accent", "sunken")
    _call_out(styles["Quote"], "line-strong", "surface")
    for name, indent in (("toc 1", 0), ("toc 2", 0.7)):
        layout = styles[name].paragraph_format
        layout.left_indent = Cm(indent)
        layout.tab_stops.add_tab_stop(Cm(0.7 + 1.3 * indent))
        layout.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    styles["Footer"].paragraph_format.tab_stops.clear_all()
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    styles.element.append(_table_style())
    if not brief:
        _number_headings(document)
    return document


def _restyle(styles: Any, name: str, size: float, colour: str, bold: bool, *spacing: float) -> None:
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    if name != "Normal":
        style.base_style = styles["Normal"]
    # The template's theme fonts and rules would otherwise win over ours.
    for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        old.getparent().remove(old)
    font, layout = style.font, style.paragraph_format
    font.name, font.size, font.bold = "Arial", Pt(size), bold
    font.color.rgb = RGBColor.from_string(hex_of(colour))
    before, after, layout.keep_with_next = spacing
    layout.space_before, layout.space_after = Pt(before), Pt(after)
    layout.line_spacing = 1.0 if name == "Table Text" else 1.1


def _call_out(style: Any, edge: str, fill: str) -> None:
    def side(name: str, colour: str, size: int, space: int) -> Any:
        return element(name, val="single", sz=size, space=space, color=hex_of(colour))

    top, bottom, right = (side(name, fill, 4, 4) for name in ("top", "bottom", "right"))
    style.paragraph_format.left_indent, style.paragraph_format.right_indent = Pt(9), Pt(5)
    style.paragraph_format.keep_together = style.name != "Quote"
    spacing = style.element.pPr.find(qn("w:spacing"))
    spacing.addprevious(element("pBdr", top, side("left", edge, 24, 6), bottom, right))
    spacing.addprevious(shading(fill))


def _table_style() -> Any:
    rule = f'w:val="single" w:sz="4" w:color="{hex_of("line-strong")}"'
    margins = {"top": 40, "left": 70, "bottom": 40, "right": 70}
    padding = "".join(f'<w:{side} w:w="{size}" w:type="dxa"/>' for side, size in margins.items())
    return parse_xml(
        f'<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="PaperTable">'
        f'<w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/><w:tblPr>'
        f"<w:tblBorders><w:top {rule}/><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders>"
        f"<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr></w:style>"
    )


def _number_headings(document: Document) -> None:
    """Word numbers the headings itself, so a section that a reader adds gets its place."""
    levels = []
    for level, (name, pattern) in enumerate((("Heading 1", "%1"), ("Heading 2", "%1.%2"))):
        style: Any = document.styles[name]
        numbering = style.element.pPr.get_or_add_numPr()
        numbering.get_or_add_ilvl().val, numbering.get_or_add_numId().val = level, HEADING_NUMBERS
        parts = {"start": 1, "numFmt": "decimal", "pStyle": style.style_id, "lvlText": pattern}
        indent = element("pPr", element("ind", left=567, hanging=567))
        levels.append(
            element("lvl", *(element(tag, val=v) for tag, v in parts.items()), indent, ilvl=level)
        )
    lists = document.part.numbering_part.element
    kind = element("multiLevelType", val="multilevel")
    lists.insert(0, element("abstractNum", kind, *levels, abstractNumId=HEADING_NUMBERS))
    lists.append(
        element("num", element("abstractNumId", val=HEADING_NUMBERS), numId=HEADING_NUMBERS)
    )
