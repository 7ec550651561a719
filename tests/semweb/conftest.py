import io
from functools import cache

import pytest


@cache
def _blank_picture():
    from PIL import Image

    file = io.BytesIO()
    Image.new("1", (4, 1)).save(file, "png")
    return file.getvalue()


@pytest.fixture(autouse=True)
def _frozen_without_drawing(monkeypatch):
    """Closing a record writes its Word file, whose charts take seconds to draw.

    Here each is a blank picture. Open records' papers, and tests/system, draw real ones.
    """
    from semweb.records import revisions

    write = revisions.as_docx

    def as_docx(paper):
        with monkeypatch.context() as patch:
            patch.setattr("semweb.ui.papers.word.picture", lambda *chart: _blank_picture())
            return write(paper)

    monkeypatch.setattr(revisions, "as_docx", as_docx)
