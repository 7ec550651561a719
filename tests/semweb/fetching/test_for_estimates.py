"""What a fetch brings so that a day-ahead price can be explained. The reports are synthetic."""

from datetime import date, datetime, timedelta

import pytest

from benchmarks.harness.semo import report
from semweb.fetching.models import FetchedEvent, FetchedReport
from semweb.prices.models import Series
from tests.semweb.fetching.support import DAY, fetch
from tests.support import reference_data

pytestmark = pytest.mark.django_db


def forecast(service, published, load_mw):
    """Of 17:00 and 17:30 on the day that it is published and the two after."""
    noon = published.replace(hour=17, minute=0)
    starts = [noon + timedelta(days=d, minutes=m) for d in range(3) for m in (0, 30)]
    rows = "".join(
        f'<PUB_DailyLoadFcst StartTime="{start.isoformat()}" AggregatedForecast="{load_mw}" '
        f'EndTime="{(start + timedelta(minutes=30)).isoformat()}"/>'
        for start in starts
    )
    name, empty = report("PUB_DailyLoadFcst", published, [], published=published)
    service.publish(name, empty.replace(b"</Out", rows.encode() + b"</Out"))


def test_each_day_keeps_the_forecast_that_its_auction_had(service):
    for day, hour, load_mw in (14, 9, 4000), (14, 10, 4100), (14, 15, 4200), (15, 10, 4300):
        forecast(service, datetime(2024, 1, day, hour), load_mw)
    for day in DAY, DAY + timedelta(days=1):
        assert fetch(["forecasts", "offers"], day).failures == []
    days = Series.objects.get(role="load_forecast").days.filter(trading_day__gte=DAY)
    assert [[point.price for point in day.points] for day in days] == [[4100] * 2, [4300] * 2]


def test_a_first_fetch_brings_the_28_days_before_and_a_later_one_does_not(service):
    for days in range(40):
        forecast(service, datetime(2024, 1, 15, 10) - timedelta(days=days), 4000)
    made = fetch(["forecasts"])
    assert FetchedReport.objects.earliest("day").day == DAY - timedelta(days=29)
    assert {gap["day"] for gap in made.missing} <= {"2024-01-14", "2024-01-15"}
    assert (fetch(["forecasts"]).skipped, len(service.downloads)) == (1, 29)


def test_semopxs_own_result_is_stored_as_an_upload_of_it_is(service, settings):
    name = "MarketResult_SEM-DA_PWR-MRC-D+1_20260419100000_20260419105502.csv"
    listed = {"Date": "2026-04-20T10:00:00", "PublishTime": "2026-04-21T00:00:03"}
    service.publish(name, reference_data("exports/semopx_result.csv").read_bytes(), **listed)
    assert fetch(["auctions"], date(2026, 4, 20)).failures == []
    [day] = Series.objects.prices().get(role="day_ahead_price").days.all()
    assert (max(point.price for point in day.points), FetchedEvent.objects.count()) == (297.16, 0)
