"""Every renderer shows the whole of a finding, as text."""

import html
import io
import re

import docx
import pytest
from django.template import Context, Template

from pricing.findings.finding import Evidence, Figure, Finding
from semweb.api.findings import FindingSerializer
from semweb.cli.output import print_finding
from semweb.ui.papers import Paper, as_docx, as_html

FOUND = Finding(
    title="Verdict: Economic",
    headline="<b>A</b> sets the price.",
    tone="warning",
    reasons=("It is the last unit.",),
    figures=(
        Figure(name="Peak", value=1234.567, unit="$/MWh", decimals=2, note="at 17:30", term="smp"),
        Figure(name="Saving", value=-8_717_196.2, currency="USD"),
    ),
    evidence=(
        Evidence(title="Known", sentences=("Demand rose.",)),
        Evidence(title="The test disagrees", sentences=("It blames the day.",), tone="warning"),
    ),
    limits=("No other solver was tried.",),
)
SAID = (
    *("Verdict: Economic", "<b>A</b> sets the price.", "It is the last unit.", "Peak", "1,234.57"),
    *("$/MWh", "at 17:30", "Saving", "\N{MINUS SIGN}$8,717,196", "Known", "Demand rose."),
    *("The test disagrees", "It blames the day.", "No other solver was tried."),
)
PAPER = Paper("A paper", series="Test", file_name="test", finding=FOUND)


def missing(text: str) -> list[str]:
    return [words for words in SAID if words not in text]


def text_of(markup: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def test_a_page_shows_it_all() -> None:
    page = Template("{% load ui %}{% finding found titled=True %}{% endfinding %}")
    assert not missing(text_of(page.render(Context({"found": FOUND}))))


def test_a_paper_shows_it_all_in_both_formats() -> None:
    assert not missing(text_of(as_html(PAPER)))
    body = docx.Document(io.BytesIO(as_docx(PAPER))).element.body
    assert not missing("".join(node.text or "" for node in body.xpath(".//w:t")))
    assert PAPER.tone == "warning"


def test_the_terminal_shows_it_all(capsys: pytest.CaptureFixture[str]) -> None:
    print_finding(FOUND)
    assert not missing(capsys.readouterr().out)


def test_the_api_gives_it_back_whole() -> None:
    assert Finding.model_validate(FindingSerializer(FOUND).data) == FOUND
