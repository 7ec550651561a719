"""A paper as a file to send on."""

from django.http import HttpResponse
from django.template.loader import render_to_string

from semweb.ui.exports import download
from semweb.ui.papers.outline import outline
from semweb.ui.papers.parts import Paper

DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def as_html(paper: Paper) -> str:
    """One file, with its styles, scripts and charts inside it."""
    context = {"paper": paper, "outline": outline(paper)}
    return render_to_string("ui/papers/file.html", context)


def as_docx(paper: Paper) -> bytes:
    # python-docx and Matplotlib take a second to import, which no other page should pay.
    from semweb.ui.papers.word import word_file

    return word_file(paper)


def paper_download(paper: Paper, kind: str) -> HttpResponse:
    """`kind` is "html" or "docx"."""
    if kind == "docx":
        return download(as_docx(paper), f"{paper.file_name}.docx", DOCX)
    return download(as_html(paper), f"{paper.file_name}.html", "text/html; charset=utf-8")
