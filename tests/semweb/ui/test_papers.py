import io
import subprocess
import sys
from datetime import UTC, datetime

import numpy as np
import pytest
from PIL import Image

from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Figure, HeatMap, Level, Panel, Series, TimeAxis
from semweb.ui.papers import (
    Bullets,
    Conclusion,
    Facts,
    Heading,
    Paper,
    Remark,
    Section,
    as_docx,
    as_html,
)
from semweb.ui.papers.pictures import picture
from semweb.ui.tables import Column, Link, Table
from tests.semweb.papers import WordFile

ODD = r"<b>A & B</b> {{ x }} $\frac{ $"
HOURS = TimeAxis(datetime(2015, 1, 19, 6, tzinfo=UTC), 30, 4, 3)


def paper_of(*blocks, title="A title", **more):
    sections = [Section("First", blocks), Section("Empty", []), Section("Last", ["The end."])]
    return Paper(title, series="Test", file_name="t", finding="Found.", sections=sections, **more)


def test_both_formats_number_the_same_headings_tables_and_figures():
    rows = (row for row in [(Link("Peaker", "/units/7/"), 1234.5), ("Hydro", None)])
    paper = paper_of(
        Heading("Prices"),
        Table("By unit", [Column("Unit"), Column("SMP", "€/MWh", 2)], rows),
        Chart("The day", HOURS, [Panel("SMP", "€/MWh", [Series("SMP", [20, 30, 1000, 40])])]),
    )
    word, html = WordFile(as_docx(paper)), as_html(paper)
    assert (word.headings, word.pictures) == (["First", "Prices", "Last"], 1)
    assert word.tables["By unit"] == [
        ["Unit", "SMP €/MWh"],
        ["Peaker", "1,234.50"],
        ["Hydro", "\N{EN DASH}"],
    ]
    for text in ("Table 1. By unit", "Figure 1. The day", "1,234.50"):
        assert text in word.text and text in html
    assert "1.1\tPrices" in word.text and 'href="#section_1_1"' in html
    assert "/units/7/" not in html
    fields = word.document.element.xpath("//w:instrText/text()")
    assert [code.split()[0] for code in fields] == [*["PAGEREF"] * 3, "SEQ", "SEQ"]
    footer = word.document.sections[0].footer.paragraphs[0]._p
    assert footer.xpath(".//w:instrText/text()") == ["PAGE", "NUMPAGES"]


def test_a_brief_paper_has_no_contents_or_numbers():
    paper = paper_of(Table("Only", [Column("A")], [(1,)]), brief=True)
    for text in (WordFile(as_docx(paper)).text, as_html(paper)):
        assert (
            "Only" in text and "Table 1" not in text and "Contents\n" not in text.replace("<", "\n")
        )


def test_users_text_stays_text():
    panel = Panel(ODD, ODD, [Series(ODD, [1], style="bar", x=[ODD])], [Level(ODD, 1)])
    paper = paper_of(
        *(ODD, Heading(ODD), Conclusion(ODD), Remark(f"{ODD}\r\nA bell: \a", ODD)),
        *(Bullets([ODD]), Facts([(ODD, ODD)]), Table(ODD, [Column(ODD)], [(ODD,)])),
        Chart(ODD, Axis(ODD, "category"), [panel]),
        title=ODD,
    )
    word = WordFile(as_docx(paper))
    # The heading is in the contents too.
    assert word.text.count(ODD) == 14
    assert f"{ODD} A bell: \ufffd" in word.text
    assert "<b>A & B" not in as_html(paper)


def pixels_of(colour, axis, panel):
    image = np.array(Image.open(io.BytesIO(picture(axis, [panel]))).convert("RGB"))
    return (image == colour).all(axis=2)


def test_a_picture_draws_bars_in_proportion_and_in_the_pages_colours():
    panel = Panel("Slack", "MW", [Series("Slack", [10, None, 30, 0], palette.RED, "bar")])
    heights = pixels_of((0xD5, 0x5E, 0x00), HOURS, panel).sum(axis=0)
    assert heights[heights > 0][20] * 3 == pytest.approx(heights.max(), rel=0.02)


@pytest.mark.parametrize(
    ("axis", "panel"),
    [
        (HOURS, Panel("", "", [Series("A", [20, 1000], palette.RED, width=5)], scale="price")),
        (HOURS, Panel("", "", [Series("A", [5, -5, 2, 1], palette.RED, "area")])),
        (HOURS, HeatMap("", "", {"A": [1, None]}, {"A": [1, None]}, (palette.BLUE, palette.RED))),
        (
            Axis(kind="date"),
            Panel("", "", [Series("A", [1], palette.RED, "dots", x=["2015-01-19"])]),
        ),
        (
            Axis(kind="log"),
            Panel("", "", [Series("A", [1, 9], palette.RED, "line", x=[0.1, 73])], scale="log"),
        ),
        (Axis(), Panel("", "", [Series("A", [9], palette.RED, "bar", x=[0], bar_widths=[50])])),
    ],
)
def test_every_kind_of_panel_is_drawn(axis, panel):
    below_the_key = pixels_of((0xD5, 0x5E, 0x00), axis, panel)[70:]
    assert below_the_key.sum() > 50


def test_a_lone_date_is_drawn_among_days_and_not_years():
    def drawn(*days):
        dots = Series("A", [1] * len(days), palette.RED, "dots", x=days)
        image = Image.open(io.BytesIO(picture(Axis(kind="date"), [Panel("", "", [dots])])))
        return np.array(image)[-40:]  # The dates under the axis.

    assert (drawn("2015-01-19T12:00") == drawn("2015-01-19", "2015-01-20")).all()


def test_word_gets_words_or_a_table_where_there_is_no_picture():
    figure = Figure([], {}, Table("Data", [Column("Day")], [("Monday",)]))
    chart = Chart("Odd", HOURS, [Panel("Slack", "MW", [], empty="None in use."), figure])
    word = WordFile(as_docx(paper_of(chart)))
    assert (word.pictures, word.tables["Odd"]) == (0, [["Day"], ["Monday"]])
    assert "Slack: None in use." in word.text


def test_the_libraries_for_word_load_only_on_use():
    code = "import sys, semweb.ui.papers; print({'docx', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
