import io

from openpyxl import load_workbook
from playwright.sync_api import expect

from semweb.jobs.queue import cancel
from semweb.mio.comparisons import start_comparison
from semweb.mio.demo import add_morning_ramp
from semweb.mio.models import MioComparison


def test_an_analyst_compares_the_two_rules(ramp, page, run_jobs):
    page.goto(ramp.get_absolute_url())
    page.get_by_role("link", name="Multi-interval pricing").click()
    page.get_by_label("12X ramp").check()
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".job")).to_be_visible()
    run_jobs()
    expect(page.locator(".finding")).to_contain_text("loads pay generators €1,565 (73.2%) less")
    expect(page.locator(".finding")).to_contain_text("pays €20.00 in compensation")
    interval = page.locator("#interval")
    expect(interval.locator("tbody tr").nth(1).locator("td")).to_have_text(["C", "A", "C", "B"])
    expect(interval).to_contain_text("Ramp: B")
    interval.get_by_role("link", name="Earlier").click()
    prices = ["€20.00/MWh", "€50.00/MWh", "€20.00/MWh", "€20.00/MWh"]
    expect(interval.locator("tbody tr").first.locator("td")).to_have_text(prices)
    expect(interval).to_contain_text("B +8 MW owed €20.00")
    expect(page.locator("#losses tbody tr")).to_contain_text(["B20.0045.0020.0020.00"])
    page.locator("#option").get_by_role("link", name="12X ramp").click()
    expect(page.get_by_role("heading", name="The two sequences: 12x ramp")).to_be_visible()


def test_a_half_hourly_run_says_that_demand_is_interpolated(solved_case, analyst_client, run_jobs):
    run = solved_case("merit_order")
    assert f"/mio/new/?run={run.pk}" in analyst_client.get(run.get_absolute_url()).text
    url = start_comparison(run, user=None).get_absolute_url()
    run_jobs()
    assert "Five-minute demand is interpolated" in analyst_client.get(url).text
    book = load_workbook(io.BytesIO(analyst_client.get(f"{url}?export=xlsx").content))
    assert book["Intervals"].max_row == 1 + 6 * run.version.periods


def test_a_repeat_is_the_same_comparison_unless_that_was_cancelled(ramp, analyst):
    first = start_comparison(ramp, user=analyst)
    assert start_comparison(ramp, user=analyst) == first
    assert start_comparison(ramp, user=analyst, options={"price_pass": 1}) != first
    cancel(first.job, user=analyst)
    assert start_comparison(ramp, user=analyst) != first


def test_a_bad_option_is_named_and_nothing_is_queued(ramp, analyst_client):
    fields = {"rule": "incremental", "timing": "hybrid", "price_pass": 2, "window_intervals": 11}
    response = analyst_client.post(f"/mio/new/?version={ramp.pk}", fields | {"ramp_multiplier": 0})
    assert "ramp_multiplier" in response.text and not MioComparison.objects.exists()


def test_on_the_demo_morning_the_two_rules_differ(db, run_jobs):
    add_morning_ramp({})
    run_jobs()
    incremental, highest, single, _ = (v.totals for v in MioComparison.objects.get().variants.all())
    assert incremental.compensation > 0 and incremental.loads_pay != highest.loads_pay
    assert incremental.production_cost < single.production_cost
    assert incremental.shortfall_mwh == incremental.surplus_mwh == 0
