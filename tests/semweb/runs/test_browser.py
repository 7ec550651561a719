"""The main job, as an analyst does it."""

from playwright.sync_api import expect

from scheduler.files import read_day
from semweb.days.store import store_day
from semweb.runs.running import queue_run
from tests.days import make_day, running, unit
from tests.support import reference_data


def test_re_run_the_outage_day_and_read_the_comparison(page_for, analyst, run_jobs):
    for file in reference_data("ireland").glob("*.json"):
        store_day(read_day(file), file.stem, user=None)
    analyst.set_password("a long enough password")
    analyst.save()
    page = page_for(None)
    page.goto("/days/")
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill("a long enough password")
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name="2015-01-19_outages").click()

    page.get_by_label("Solver").select_option("lr-classic")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    run_jobs()
    page.locator(".finding").wait_for()

    page.get_by_role("link", name="Change settings").click()
    page.get_by_label("Solver").select_option("mip")
    page.get_by_text("Solver settings").click()
    page.get_by_label("Gap, %").fill("2")
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_role("link", name="Add a new run").click()
    page.get_by_label("Under-generation").fill("10000")
    # 10,000 x 5 x the day's highest offer of 249.71.
    expect(page.locator("#id_under_generation_helptext")).to_have_text("€12,485,500.00/MWh")
    page.get_by_role("button", name="Run", exact=True).click()
    page.wait_for_url("**/runs/compare/**")
    run_jobs()

    finding = page.locator(".finding", has_text="All three runs reach the price cap")
    finding.wait_for()
    settings = page.get_by_role("row").filter(has_text="Under-generation factor")
    expect(settings.get_by_role("cell")).to_have_text(["73", "73", "10,000"])

    page.locator(".chart[data-drawn] .panel").first.focus()
    for _ in range(24):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".tip strong")).to_have_text("17:30 to 18:00")
    values = page.locator(".tip b").all_inner_texts()
    assert values[:3] == ["1,000.00 €/MWh"] * 3
    assert values[3:6] == ["91,144.15 €/MWh", "91,144.15 €/MWh", "12,485,500.00 €/MWh"]
    # Demand is 135.4 MW above all that is available, so no run can be less short.
    assert all(float(value.removesuffix(" MW")) >= 135.4 for value in values[6:9])


def test_a_waiting_run_can_be_cancelled(page, stored_case):
    page.goto(stored_case("merit_order").get_absolute_url())
    page.get_by_label("Offer stack at").select_option("1")
    page.locator(".chart[data-drawn]", has_text="Offer stack at 06:00").wait_for()
    page.get_by_role("button", name="LR against MIP").click()
    expect(page.get_by_role("button", name="Cancel")).to_have_count(2)
    page.get_by_role("button", name="Cancel").first.click()
    expect(page.get_by_text("Cancelled before it ended.")).to_be_visible()


def test_a_heat_map_lines_up_with_the_charts_above_it(page_for, analyst, run_jobs):
    name = "<b>A unit with a long name</b> 2"
    day = make_day([90, 120, 80], running("A", 100, 20), unit(name, 50, 90))
    run = queue_run(store_day(day, user=None).version, user=analyst)
    run_jobs()
    page = page_for(analyst)
    for width in 1280, 390:
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(run.get_absolute_url())
        expect(page.locator(".chart:not([data-drawn])")).to_have_count(0)
        boxes = [area.bounding_box() for area in page.locator(".nsewdrag").all()]
        assert len(boxes) > 2
        assert len({(round(box["x"]), round(box["width"])) for box in boxes}) == 1
        label = page.locator(".ytick text", has_text="<b>A")
        assert label.bounding_box()["x"] >= page.locator(".panel").first.bounding_box()["x"]
