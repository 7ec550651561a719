"""Checking that a page, a paper or a command shows the whole of a finding."""

import csv
import html
import io
import re

import openpyxl

from pricing.findings.finding import Finding
from tests.semweb.papers import WordFile


def squeezed(text):
    return " ".join(text.split())


def text_of(response):
    """What a reader sees, of a page, an HTML paper or a Word file."""
    assert response.status_code == 200
    if "wordprocessing" in response["Content-Type"]:
        return squeezed(WordFile(response.content).text)
    markup = re.sub(r"<(script|style)\b.*?</\1>", "", response.text, flags=re.DOTALL)
    return squeezed(html.unescape(re.sub(r"<[^>]*>", "", markup)))


def explanation(client, path):
    return Finding.model_validate(client.get(f"/api/v1/{path}").json()["explanation"])


def missing(found, text, *, figures=True):
    """The sentences and figures of a finding that a text lacks."""
    said = [found.headline, *found.reasons, *found.limits]
    said += [sentence for part in found.evidence for sentence in part.sentences]
    said += [figure.shown for figure in found.figures if figures and figure.value is not None]
    return [words for words in said if squeezed(words) not in squeezed(text)]


def exported(client, url):
    """Each column of a page's CSV, by its heading."""
    content = client.get(f"{url}{'&' if '?' in url else '?'}export=csv").content
    heads, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return dict(zip(heads, zip(*rows, strict=True), strict=True))


def numbers_in_workbook(client, url):
    content = client.get(f"{url}{'&' if '?' in url else '?'}export=xlsx").content
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = (cell for sheet in book for row in sheet.values for cell in row)
    return {round(cell, 2) for cell in cells if isinstance(cell, int | float)}
