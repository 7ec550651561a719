"""A paper as a file to send on."""

from dataclasses import replace

from django.http import HttpResponse
from django.template.loader import render_to_string

from semweb.ui.exports import XLSX, download, to_xlsx
from semweb.ui.papers.outline import outline
from semweb.ui.papers.parts import Paper, Sheet
from semweb.ui.tables import Table

DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def as_html(paper: Paper) -> str:
    """One file, with its styles, scripts and charts inside it."""
    context = {"paper": paper, "outline": outline(paper)}
    return render_to_string("ui/papers/file.html", context)


def as_docx(paper: Paper) -> bytes:
    # python-docx and Matplotlib take a second to import, which no other page should pay.
    from semweb.ui.papers.word import word_file

    return word_file(paper)


def as_xlsx(paper: Paper) -> bytes:
    """A sheet for each numbered table, then the figures behind the charts and the words."""
    blocks = [block for section in paper.sections for block in section.blocks]
    tables = [block for block in blocks if isinstance(block, Table)]
    sheets = [replace(table, title=f"{n} {table.title}") for n, table in enumerate(tables, 1)]
    return to_xlsx([*sheets, *(block.table for block in blocks if isinstance(block, Sheet))])


def paper_download(paper: Paper, kind: str) -> HttpResponse:
    """`kind` is "html", "docx" or "xlsx"."""
    if kind == "xlsx":
        return download(as_xlsx(paper), f"{paper.file_name}.xlsx", XLSX)
    if kind == "docx":
        return download(as_docx(paper), f"{paper.file_name}.docx", DOCX)
    return download(as_html(paper), f"{paper.file_name}.html", "text/html; charset=utf-8")
