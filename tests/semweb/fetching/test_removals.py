"""What is removed can be fetched again, and what was uploaded is not a fetch's to replace."""

import re

import pytest

from scheduler.tables import Source
from semweb.fetching import news
from semweb.prices.models import ImbalanceDay, PriceDay, Series
from semweb.prices.store import remove_series
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.semweb.fetching.support import EVENING, fetch, publish, stack
from tests.semweb.fetching.test_fetching import prices

pytestmark = pytest.mark.django_db


def test_a_removed_series_is_fetched_again(service):
    publish(service, [70, 80])
    fetch()
    remove_series(Series.objects.get(name="ImbalancePrice"), user=None)
    assert fetch().fetched == 2
    points = Series.objects.get(name="ImbalancePrice").days.get().points
    assert [point.price for point in points] == [70, 80]


def test_an_uploaded_stack_stays_until_an_admin_removes_it(service, admin_client):
    store_all(read_files([Source(*stack(EVENING, 55))], Answers()), None)
    publish(service, [70, 80])
    [failure] = fetch().failures
    assert "An uploaded one differs, and is kept" in str(failure)
    assert prices() == [(55, 70), (80, 80)]

    day = ImbalanceDay.objects.get()
    admin_client.post(f"{day.period_url(day.periods.first().start_time)}remove/")
    assert prices() == [(80, 80)]
    assert (fetch().failures, prices()) == ([], [(70, 70), (80, 80)])
    assert admin_client.get(day.get_absolute_url()).context["corrections"] == []

    page = admin_client.post(f"{day.get_absolute_url()}remove/", follow=True)
    assert "Removed 2 stacks" in page.text and ImbalanceDay.objects.get().period_count == 0
    assert not any(row.series.is_ours for row in PriceDay.objects.all())


def test_only_the_events_that_a_page_showed_are_marked_seen(service, analyst, analyst_client):
    publish(service, [price for n in range(7) for price in (600 + n, 70, 70, 70, 70, 70, 70)])
    fetch()
    assert news.unseen(analyst).count() == 7
    for left in [601, 600], []:
        page = analyst_client.get("/").text
        analyst_client.post(re.search(r'hx-post="(/news/seen/\?ids=[0-9,]+)"', page)[1])
        assert [event.price for event in news.unseen(analyst)] == left
