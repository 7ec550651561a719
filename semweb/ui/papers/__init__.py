"""Papers, described once as data, and written as a page, an HTML file or a Word file."""

from semweb.ui.papers.files import DOCX, as_docx, as_html, paper_download
from semweb.ui.papers.parts import (
    Block,
    Blocks,
    Bullets,
    Conclusion,
    Facts,
    Heading,
    Notice,
    Paper,
    Remark,
    Section,
    Sheet,
    finding_blocks,
)

__all__ = [
    "DOCX",
    "Block",
    "Blocks",
    "Bullets",
    "Conclusion",
    "Facts",
    "Heading",
    "Notice",
    "Paper",
    "Remark",
    "Section",
    "Sheet",
    "as_docx",
    "as_html",
    "finding_blocks",
    "paper_download",
]
