import csv
import json
from datetime import date
from itertools import pairwise

import pytest
from django.template.loader import render_to_string
from hypothesis import given
from hypothesis import strategies as st

from scheduler.day.clock import day_start
from semweb.ui.charts import Axis, Chart, Figure, HeatMap, Level, Panel, Series, TimeAxis
from semweb.ui.charts.scale import SpikeScale
from semweb.ui.papers import Paper, Section, as_html
from semweb.ui.papers.outline import outline
from semweb.ui.tables import Column, Table

HOSTILE = '=1<a href="https://example.com">x</a></script>'
PRICES = [50.0 + period for period in range(48)]
PRICES[23] = 1000.0


@pytest.mark.parametrize(
    ("day", "periods", "night"),
    [
        (date(2015, 3, 28), 46, ["00:30", "02:00", "02:30"]),
        (date(2015, 10, 24), 50, ["00:30", "01:00 IST", "01:30 IST", "01:00 GMT", "01:30 GMT"]),
    ],
)
def test_the_time_axis_follows_a_clock_change(day, periods, night):
    clock = TimeAxis(day_start(day), 30, periods).spec()["clock"]
    assert clock[0] == clock[periods] == "06:00"
    assert clock[37 : 37 + len(night)] == night


def test_a_spike_leaves_most_of_the_height_to_the_rest_of_the_day():
    scale = SpikeScale.fit([*PRICES, 199_903.2])
    assert scale.position(97) == 97
    assert scale.position(97) / scale.position(199_903.2) > 0.6
    assert 1000 in scale.ticks()


def test_an_ordinary_day_keeps_a_linear_axis():
    assert SpikeScale.fit(PRICES[:20]) is None
    assert SpikeScale.fit([0, 0]) is None


@given(st.lists(st.integers(-(10**9), 10**9).map(lambda cents: cents / 100), min_size=2))
def test_the_spike_scale_keeps_prices_in_order(prices):
    scale = SpikeScale.fit(prices)
    positions = [scale.position(price) if scale else price for price in sorted(set(prices))]
    assert all(lower < higher for lower, higher in pairwise(positions))


def charts():
    axis = TimeAxis(day_start(date(2015, 1, 19)), 30, 60, 48)
    price = Panel("Price", "€/MWh", [Series(HOSTILE, PRICES)], [Level(HOSTILE, 900)], scale="price")
    bars = Series(HOSTILE, [1, 2], x=[HOSTILE, "b"], style="bar")
    figure = Figure(
        [{"type": "bar", "x": [HOSTILE], "y": [1], "text": [HOSTILE]}],
        {},
        Table("Units", [Column("Unit")], [[HOSTILE]]),
    )
    links = [f"#period-{period}" for period in range(1, 61)]
    return [
        Chart("Prices", axis, [price], period_links=links),
        Chart("Commitment", axis, [HeatMap("", "MW", {HOSTILE: [5] * 60, "B": [None] * 60})]),
        Chart("Bars", Axis(HOSTILE, "category"), [Panel("Count", "", [bars]), figure]),
    ]


def test_no_markup_reaches_plotly():
    for chart in charts():
        for panel in chart.spec()["panels"]:
            assert "<a" not in json.dumps([panel["data"], panel["layout"]])


def paper():
    sections = [Section("Charts", charts())]
    return Paper("Report", series="Test", file_name="report", finding="None.", sections=sections)


def test_a_paper_that_is_sent_on_has_no_links_to_the_site():
    assert "#period-24" not in as_html(paper())


@pytest.fixture
def report(page, tmp_path):
    """The paper with its links kept, as the site shows it."""
    context = {"paper": paper(), "outline": outline(paper(), links=True)}
    file = tmp_path / "report.html"
    file.write_text(render_to_string("ui/papers/file.html", context), "utf-8")
    page.goto(file.as_uri())
    page.locator(".chart[data-drawn]").nth(2).wait_for()
    return page


def test_a_report_stands_alone_with_linked_charts(report, assert_accessible):
    assert report.locator("h1").inner_text() == "Report"
    assert report.locator(".chart a").count() == 0
    report.locator(".nsewdrag").first.scroll_into_view_if_needed()
    area = report.locator(".nsewdrag").first.bounding_box()

    def at(period):
        return area["x"] + area["width"] * (period - 0.5) / 60, area["y"] + 40

    report.mouse.move(*at(24))
    assert "17:30 to 18:00" in report.locator(".tip").inner_text()
    assert "1,000.00 €/MWh" in report.locator(".tip").inner_text()
    assert report.locator(".cursor:visible").count() == 2

    report.mouse.click(*at(24))
    report.wait_for_url("**/*#period-24")

    report.mouse.move(*at(11))
    report.mouse.down()
    report.mouse.move(*at(20), steps=3)
    report.mouse.up()
    report.get_by_role("button", name="Reset zoom").first.wait_for()
    heat_map = report.locator(".js-plotly-plot").nth(1)
    assert heat_map.evaluate("plot => plot.layout.xaxis.range") == [10, 20]
    assert report.url.endswith("#periods=11-20")
    report.reload()
    report.get_by_role("button", name="Reset zoom").first.wait_for()

    report.locator(".panel").first.focus()
    for key in ("Home", "ArrowRight", "Enter"):
        report.keyboard.press(key)
    report.wait_for_url("**/*#period-12")

    with report.expect_download() as download:
        report.get_by_role("button", name="Download data").nth(0).click()
    rows = list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["Period", "Start", f"Price: {HOSTILE} (€/MWh)"]
    assert rows[24] == ["24", "2015-01-19T17:30+00:00", "1000"]

    with report.expect_download() as download:
        report.get_by_role("button", name="Download data").nth(2).click()
    rows = list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert rows[1][1] == rows[-1][0] == f"'{HOSTILE}"
    assert_accessible(report)
