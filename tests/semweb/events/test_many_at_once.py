import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from pricing.rules import Rules
from semweb.events import remembered
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.investigations import published
from semweb.investigations.models import StoredInvestigation
from semweb.prices.models import Series
from semweb.prices.store import store_prices
from semweb.rulesets.models import RuleSet
from semweb.runs.store import set_verdict
from tests.conftest import run_queued_jobs
from tests.semweb.events.prices import series_of

pytestmark = pytest.mark.django_db
EXPORT = "/investigations/?export=csv"


def store(start, *prices, name="SMPEP2"):
    store_prices(series_of(start, *prices, name=name), user=None)


def test_investigating_all_reads_no_more_often_for_more_events(analyst_client):
    def reads():
        with CaptureQueriesContext(connection) as made:
            analyst_client.post("/events/investigate/?unusual=no", {"all": ""})
        # SQLite takes new rows some dozens at a time.
        return sum(not query["sql"].startswith('INSERT INTO "investigations') for query in made)

    store("2015-03-02 06:00", *[600, 40] * 25)
    few = reads()
    store("2015-04-02 06:00", *[600, 40] * 250)
    assert reads() <= few and StoredInvestigation.objects.count() == 275
    run_queued_jobs()
    assert not StoredInvestigation.objects.filter(first_headline="").exists()
    store("2015-04-02 06:00", *[50] * 500, name="Shadow price EP2")
    published.queue_outdated_answers()
    run_queued_jobs()
    assert StoredInvestigation.objects.filter(cause="Uplift").count() == 250


def test_an_export_answers_again_only_where_the_data_has_changed(analyst_client, monkeypatch):
    for start in "2015-03-02 06:00", "2015-06-02 06:00":
        store(start, 600)
        store(start, None, 40, name="Shadow price EP2")
    analyst_client.post("/events/investigate/", {"all": ""})
    asked, answers_of = [], published.answers_of
    monkeypatch.setattr(
        published, "answers_of", lambda some: asked.extend(some) or answers_of(some)
    )
    assert b"Uplift" not in analyst_client.get(EXPORT).getvalue() and asked == []
    store("2015-06-02 06:00", 50, name="Shadow price EP2")
    assert analyst_client.get(EXPORT).getvalue().count(b"Uplift") == 1
    assert [str(study.trading_day) for study in asked] == ["2015-06-02"]


def test_a_search_that_is_remembered_follows_every_change(solved_case, monkeypatch):
    monkeypatch.setattr(remembered, "LEAST_DAYS", 1)
    monkeypatch.setattr(remembered, "_kept", {})

    def check():
        for selection in Selection(), Selection(kind="high_price", order="oldest"):
            assert remembered.found_for(selection).episodes == Found(selection).episodes
        return remembered.found_for(Selection()).runs

    store("2015-03-02 06:00", 600, 400, 40, 700)
    assert check() is check()
    run = solved_case("short_of_capacity", "mip")
    lower = Rules().changed({"high_price": 300}).model_dump(mode="json")
    for change in (
        lambda: store_prices(
            series_of("2015-03-02 06:00", 650), user=None, replace=True, logged=False
        ),
        lambda: set_verdict(run, "undetermined"),
        lambda: set_verdict(run, "infeasible"),
        lambda: RuleSet.objects.create(name="Lower", applies_from="2015-01-01", rules_json=lower),
        lambda: Series.objects.update(role="load"),
    ):
        check()
        change()
    assert check()[0].verdict == "infeasible"
