"""Each kind of Word paper as LibreOffice lays it out, against the same paper as a page."""

import re
import shutil
import subprocess

import lxml.html
import pytest
from PIL import Image

from semweb.ui.papers import Paper, as_docx
from tests.semweb.routes import store_sample
from tests.support import require

PAPERS = {
    "published_price": "/events/2011-01-06/report.{kind}",
    "investigation": "/investigations/{investigation}/report.{kind}",
    "proposal": "/proposals/{proposal}/{kind}/",
    "query": "/queries/{query}/{kind}/",
    "annual_report": "/reports/{report}/{kind}/",
    "market_note": "/notes/{market_note}/{kind}/",
}
PASSAGES = "//main//*[self::h1 or self::h2 or self::h3 or self::p or self::li or self::tr"
PASSAGES += " or self::dt or self::dd or @class='crumbs' or @class='subtitle'][not(ancestor::nav)]"
MARGIN_POINTS, A4_POINTS = 56.7, 595.3


@pytest.fixture
def _frozen_without_drawing():
    """Here the charts of closed records are drawn too."""


def output_of(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300)
    return done.stdout


def letters(text):
    """Without the spaces, since lines break where they will."""
    return re.sub(r"[\s\N{WORD JOINER}]", "", text)


def sheets_of(pdf):
    """The text of each sheet, cell by cell, without the footer, which must number it."""
    sheets = output_of("pdftotext", "-raw", pdf, "-").split("\f")[:-1]
    parts = [sheet.strip().rpartition("\n") for sheet in sheets]
    for number, (_, _, footer) in enumerate(parts, 1):
        assert footer.endswith(f"Page {number} of {len(sheets)}"), pdf.name
    return [body for body, _, _ in parts]


def faults_in(pdf, page):
    sheets = [letters(sheet) for sheet in sheets_of(pdf)]
    printed, place, passages = "".join(sheets), 0, page.xpath(PASSAGES)
    assert len(passages) > 20
    for passage in passages:
        if passage.getprevious() is not None and passage.getprevious().text == "Report made":
            continue  # The two were made a moment apart.
        if (found := printed.find(words := letters(passage.text_content()), place)) < 0:
            yield f"is missing or out of order: {passage.text_content()}"
        else:
            place = found + len(words)
    for entry in page.xpath("//nav//a"):
        heading = letters(entry.text_content())
        listed = re.search(rf"{re.escape(heading)}\.{{3,}}(\d)", printed)
        if not listed or not re.search(
            rf"{re.escape(heading)}(?!\.\.)", sheets[int(listed[1]) - 1]
        ):
            yield f"has the wrong page in its contents for {entry.text_content()}"
    if sheets[-1] == letters(passages[-1].text_content()):
        yield "ends on a sheet that holds only the colophon"

    boxes = output_of("pdftotext", "-bbox", pdf, "-")
    for left, right, word in re.findall(r'xMin="(.*?)".*xMax="(.*?)".*>(.*)</word>', boxes):
        if float(left) < MARGIN_POINTS - 2 or float(right) > A4_POINTS - MARGIN_POINTS + 2:
            yield f"has “{word}” in the margin"

    output_of("pdfimages", "-png", pdf, pdf.with_suffix(""))
    pictures = [Image.open(path) for path in pdf.parent.glob(f"{pdf.stem}-*.png")]
    drawn = sum(picture.mode == "RGB" and picture.getcolors(50) is None for picture in pictures)
    if not 0 < drawn == len(charts := page.find_class("chart")):
        yield f"draws {drawn} of {len(charts)} charts"


@pytest.mark.slow
def test_each_word_paper_prints_what_its_page_says(client_for, tmp_path):
    for program in "soffice", "pdftotext", "pdfimages":
        require(shutil.which(program), f"{program} is not on the PATH")
    made = store_sample()
    client, pages = client_for(made.analyst), {}
    for name, path in PAPERS.items():
        word, page = (client.get(path.format(kind=k, **vars(made))) for k in ("docx", "html"))
        assert (word.status_code, page.status_code) == (200, 200)
        (tmp_path / f"{name}.docx").write_bytes(word.content)
        pages[name] = lxml.html.fromstring(page.text)
    # Some of these paragraphs bring a sign to the very end of a line.
    sums = [f"{'i' * shift} " + "\N{MINUS SIGN}€1,000 +£1,000 " * 8 for shift in range(1, 20)]
    paper = Paper("Signs", series="", file_name="", finding="Synthetic.", summary=sums)
    (tmp_path / "signs.docx").write_bytes(as_docx(paper))

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    output_of("soffice", profile, *convert, *tmp_path.glob("*.docx"))

    faults = [
        f"{name} {fault}"
        for name, page in pages.items()
        for fault in faults_in(tmp_path / f"{name}.pdf", page)
    ]
    assert not faults, "\n".join(faults)
    lines = [
        *map(letters, output_of("pdftotext", "-layout", tmp_path / "signs.pdf", "-").split("\n"))
    ]
    assert sum(line.count("\N{MINUS SIGN}€") + line.count("+£") for line in lines) == 16 * len(sums)
