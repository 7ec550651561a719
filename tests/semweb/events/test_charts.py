import pytest
from django.http import QueryDict

from semweb.events import charts, summary
from semweb.events.calendar import days_table, year_calendar
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.events.timeline import timeline
from semweb.prices.store import store_prices
from tests.semweb.events.prices import series_of

pytestmark = pytest.mark.django_db


def found_in(*prices):
    store_prices(series_of("2013-12-31 06:00", *prices), user=None)
    return Found(Selection())


def test_duration_curve_gives_the_share_at_or_above_each_price():
    [curve] = charts.duration_curve(found_in(10, 1000, 30, 20)).panels[0].series
    assert list(zip(curve.x, curve.values, strict=True)) == [
        (25, 1000),
        (50, 30),
        (75, 20),
        (100, 10),
    ]


def test_timeline_shows_periods_for_weeks_and_peaks_beyond():
    rows = timeline(found_in(10, None, 30)).panels[0].table.rows
    assert [row[1:] for row in rows] == [("2013-12-31 06:00", 10), ("2013-12-31 07:00", 30)]
    rows = timeline(found_in(10, None, 30, *[None] * 2400, 600)).panels[0].table.rows
    assert [row[1:] for row in rows] == [("2013-12-31", 30), ("2014-02-19", 600)]


def test_timeline_leaves_out_months_without_prices_and_keeps_its_detail():
    [figure] = timeline(found_in(10, *[None] * 4799, 600)).panels
    times = [row[1] for row in figure.table.rows]
    assert times == ["2013-12-31 06:00", "2014-04-10 07:00"]  # 100 days on, in summer time.
    [gap] = figure.layout["xaxis"]["rangebreaks"]
    # It starts after the first trading day has ended, and ends before either market's next begins.
    assert "2014-01-01 06:00" < gap["bounds"][0] < gap["bounds"][1] < "2014-04-09 23:00"
    assert figure.layout["xaxis"]["ticktext"] == ["31 Dec\n2013", "10 Apr\n2014"]


def test_calendar_puts_each_day_on_its_weekday():
    found = found_in(1000, *[40] * 47, 600)
    assert year_calendar(found, 0).year == 2014
    calendar = year_calendar(found, 2013)
    assert (calendar.year, calendar.years) == (2013, [(2013, 1), (2014, 1)])
    # 1 December 2013 was a Sunday, so six blanks and thirty days come before the 31st.
    assert calendar.months[0].cells.split("<a ")[0].count("<span>") == 36
    assert [row[1:] for row in days_table(found).rows] == [(1000, 1), (600, 1)]


def test_a_months_bar_links_to_that_month_with_the_same_filters():
    found = found_in(1000, *[None] * 4799, 40)
    tally, filters = summary.counts(found.events), QueryDict("solver=&page=3")
    [figure] = charts.monthly_counts(tally, found.trading_days, filters).panels
    assert figure.layout["xaxis"]["categoryarray"] == ["Dec 2013", "Apr 2014"]
    [bars] = figure.data
    assert bars["meta"]["links"] == ["?solver=&first=2013-12-01&last=2013-12-31"]
