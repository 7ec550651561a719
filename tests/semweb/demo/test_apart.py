import pytest
from django.apps import apps

from semweb.days.models import DayVersion, StoredDay
from semweb.demo import load_demo, loading
from semweb.events.causes import answers_to
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.investigations import review
from semweb.investigations.published import open_investigation
from semweb.jobs.claims import claim_next
from semweb.jobs.execution import call_handler
from semweb.jobs.models import ACTIVE, Job
from semweb.prices.store import store_prices
from semweb.runs.selection import latest_year, stored_days
from semweb.storage.tables import stored_tables
from tests.semweb.events.prices import series_of

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
LISTS = ("/", "/days/", "/runs/", "/investigations/", "/imbalance/", "/mio/", "/price-series/")
LISTS += ("/proposals/", "/queries/", "/reports/")
KEPT = {"jobs.Job", "accounts.LogEntry", "submissions.Submission"}


def rows():
    tables = (table for table in stored_tables(apps) if table._meta.label not in KEPT)
    return {
        table._meta.label: list(table._base_manager.order_by("pk").values()) for table in tables
    }


def test_the_demo_keeps_out_of_the_way_and_goes_without_a_trace(admin_client, admin, solved_case):
    store_prices(series_of("2013-02-25 17:00", 600), user=None)
    own = solved_case("short_of_capacity", "mip")
    before = rows()
    load_demo()
    assert not call_handler(claim_next("test"), lambda _: None)  # A run, with its investigation.
    for job in Job.objects.filter(handler="demo.add"):
        versions = DayVersion.objects.in_bulk(job.args["ids"].values())
        days = {key: versions[pk] for key, pk in job.args["ids"].items()}
        loading.import_string(loading.ADDITIONS[job.args["path"]])(days)
    spike = next(e for e in Found(Selection()).episodes if e.series and e.series.synthetic)
    review.add_note(open_investigation(*answers_to([spike]), admin), "On the demo", user=admin)

    hidden = {url: admin_client.get(url).text for url in LISTS}
    assert "Show it" in admin_client.get("/").text and "Nov 2015" not in "".join(hidden.values())
    assert "Leave it out" in admin_client.get("/?demo=show").text
    for url in LISTS:
        assert admin_client.get(url).text.count("<tr") > hidden[url].count("<tr"), url
    assert [day.name for day in stored_days("2000-01-01", "2030-01-01")] == [own.day.name]
    assert latest_year()["last_day"] == own.day.trading_day

    admin_client.post("/demo/remove/")
    assert not Job.objects.filter(status__in=ACTIVE).exists()
    after = rows()
    assert [label for label in before if before[label] != after[label]] == []
    admin_client.post("/demo/load/")
    assert not call_handler(claim_next("test"), lambda _: None)
    assert StoredDay.objects.count() == 15
