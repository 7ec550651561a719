from datetime import timedelta

from playwright.sync_api import expect

from scheduler.tables import Source
from semweb.days.models import StoredDay
from semweb.runs.models import StoredRun
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.pricing.readers.offer_reports import START, reports, write, xml


def load(*sources, **answers):
    return store_all(read_files(sources, Answers(**answers)), None)


def test_uploaded_offers_make_a_benchmark_beside_the_day_ahead_price(
    page_for, admin, run_jobs, tmp_path
):
    hours = "".join(f"{START + timedelta(hours=h):%Y-%m-%dT%H:%M}Z,{70 + h}\n" for h in range(24))
    load(Source("auction.csv", f"Time,Day-ahead price\n{hours}".encode()))
    page = page_for(admin)
    page.goto("/uploads/")
    page.locator("input[type=file]").first.set_input_files(list(write(tmp_path / "o").iterdir()))
    expect(page.locator("#assumptions")).to_contain_text("has met no real offer report")
    expect(page.locator(".understood")).to_contain_text("Northern offers are in euro.")
    page.get_by_text("Change how this is read").click()
    page.get_by_label("On and off times are in").select_option("minutes")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.locator("#assumptions")).to_contain_text("times are in minutes")
    page.get_by_role("button", name="Store").first.click()
    page.get_by_role("link", name="Benchmark 2025-06-12").first.click()
    expect(page.locator("#assumptions")).to_contain_text("wind units are left out")
    page.get_by_role("button", name="LR against MIP").click()
    run_jobs()
    page.goto(StoredRun.objects.filter(solver="mip").get().get_absolute_url())
    expect(page.locator(".notice")).to_contain_text("not the market's price")
    # 47 periods at 30 and one at 242, against the mean of 70 to 93.
    expect(page.locator("main")).to_contain_text("€34.42/MWh, and the day-ahead market €81.50/MWh")


def test_the_next_day_starts_where_the_stored_run_ended(db, run_jobs):
    tables = reports()
    load(*(Source(n, xml(n, rows).encode()) for n, rows in tables.items()), queue_runs=True)
    run_jobs()
    for row in tables["PUB_DailyCommercialOfferData"]:
        del row["StartTime"], row["EndTime"]
    load(*(Source(n, xml(n, rows, date="2025-06-13").encode()) for n, rows in tables.items()))
    day = StoredDay.objects.get(name="Benchmark 2025-06-13").current.inputs
    assert "stored run of the day before" in day.day.assumptions
    # PEAK last ran from 17:00 to 17:30.
    assert [(u.initial_mw, u.initial_hours) for u in day.units] == [(200, None), (0, 5.5)]
