"""The pages whose forms appear only in a state that the sample does not have."""

import json
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import SimpleUploadedFile

from pricing.markets import market_abroad
from pricing.published.series import PricePoint, PriceSeries
from scheduler.files import day_from_tables
from scheduler.schedule import FIRST_METHOD
from semweb.accounts.users import add_user
from semweb.days.store import store_day
from semweb.jobs.queue import enqueue
from semweb.prices.store import store_prices
from semweb.proposals import workflow as proposals
from semweb.queries import workflow as queries
from semweb.reports.planning import create_report, start_report
from semweb.runs.comparison import compare_url
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from semweb.uploads.drafts import hand_in
from tests.conftest import run_queued_jobs
from tests.semweb.events.prices import series_of
from tests.semweb.jobs.handlers import save
from tests.semweb.proposals.support import YEAR, draft
from tests.semweb.queries.support import version


def further_pages(made):
    admin, run = made.admin, StoredRun.objects.get(pk=made.run)
    made.further_time = f"{run.version.inputs.period_start(2):%Y-%m-%dT%H:%M}"
    made.newcomer = add_user("invited", "analyst", by=None)

    corrected = version(400, name="Repriced", current=True)
    query = queries.record_query(corrected.day, "Dear", "Too high.", user=admin)
    queries.attach(query, version(110, name="Repriced", current=False), user=admin)
    made.corrected_day = json.dumps(version(120, name="Other").inputs.to_tables(), default=str)

    other = queue_run(
        run.version, user=admin, rules=run.rules.with_factors({"under_generation": 9})
    )
    tables = corrected.inputs.to_tables()
    tables["day"]["trading_day"] = str(corrected.day.trading_day + timedelta(days=1))
    tables["offers"][-1]["price"] += 1
    next_day = store_day(day_from_tables(tables), "Next day", user=admin).version.day
    start_report(date(2011, 1, 1), date(2011, 12, 31), user=None)  # The sample's would now cite it.
    run_queued_jobs()
    query.refresh_from_db()
    StoredRun.objects.filter(pk=made.base_run).update(solver_version=FIRST_METHOD)

    unsent, sent = (proposals.create(draft({"price_cap": 30}), user=admin) for _ in range(2))
    proposals.submit(sent, user=admin)
    enqueue(save, user=admin, time_limit_seconds=5)
    stopped = create_report(**YEAR, user=admin)

    start, finland = (
        datetime(2024, 1, 5, 12, tzinfo=UTC),
        market_abroad("FI", "EUR", ZoneInfo("Europe/Helsinki")),
    )
    abroad = PriceSeries("FI", 60, (PricePoint(start, start.date(), finland, 90.0),))
    store_prices(abroad, user=admin, source="")

    store_prices(series_of("2016-03-01 12:00", 50), user=None, synthetic=True)  # Of the demo.

    files = [SimpleUploadedFile(f"{name}.json", b"{") for name in "ab"]
    faulty = hand_in(files, user=admin)
    runs = [f"/runs/{made.base_run}/", compare_url([run, other])]
    records = (query, unsent, sent, stopped, faulty)
    return [
        f"/investigations/{made.investigation}/",
        f"/uploads/{made.upload}/",
        *runs,
        *(record.get_absolute_url() for record in records),
        f"/proposals/{unsent.pk}/edit/",
        f"/days/{next_day.pk}/carry-over/?run={query.original_run_id}",
        f"/days/{next_day.pk}/screens/",
    ]
