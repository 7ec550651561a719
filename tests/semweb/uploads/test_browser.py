from playwright.sync_api import expect

from semweb.days.models import StoredDay
from tests.scheduler.files.samples import workbook


def drop(page, name, content):
    with page.expect_navigation():
        page.set_input_files("input[type=file]", {"name": name, "mimeType": "", "buffer": content})


def test_a_broken_workbook_is_mended_and_its_event_appears(
    page_for, admin, run_jobs, assert_accessible
):
    page = page_for(admin)
    page.goto("/uploads/")
    drop(page, "March.xlsx", workbook(demand=[["Period", "Demand"], [1, 900], [2, "2OOO"]]))
    problem = page.locator(".bad .problems li")
    for words in (
        "March.xlsx",
        "sheet demand",
        "row 3",
        "column schedule_demand_mw",
        "Enter a number",
    ):
        expect(problem).to_contain_text(words)
    assert_accessible(page)

    # The units can give 1,650 MW.
    drop(page, "March.xlsx", workbook(demand=[["Period", "Demand"], [1, 900], [2, 2000]]))
    expect(page.get_by_text("3 units and 2 periods. A new day.")).to_be_visible()
    expect(page.locator(".chart[data-drawn]")).to_have_count(2)
    assert not StoredDay.objects.exists()
    page.get_by_role("button", name="Confirm and store").click()
    expect(page.get_by_text("Stored as version 1.")).to_be_visible()
    run_jobs()

    page.get_by_role("link", name="See the events").click()
    expect(page.get_by_label("Finding")).to_contain_text(
        "cap of €1,000.00/MWh at 06:30 on 14 Mar 2015"
    )
    expect(page.locator("#events tr", has_text="Under-generation").first).to_contain_text("350")
    page.locator(".calendar .event").click()
    page.get_by_role("button", name="Investigate").click()
    page.wait_for_url("**/investigations/*/")


def test_of_many_files_only_the_broken_ones_are_mended_or_left_out(page_for, admin):
    page, broken = page_for(admin), workbook(demand=[["Period", "Demand"], [1, "many"]])
    page.goto("/uploads/")
    week = {"Mon.xlsx": workbook(), "Tue.xlsx": broken, "Wed.xlsx": broken}
    files = [{"name": name, "mimeType": "", "buffer": data} for name, data in week.items()]
    with page.expect_navigation():
        page.set_input_files("input[type=file]", files)
    drop(page, "Tue.xlsx", workbook())
    expect(page.locator("tr", has=page.locator(".badge.bad"))).to_contain_text(["Wed.xlsx"])
    page.get_by_role("button", name="Leave out Wed.xlsx").click()
    page.get_by_role("link", name="Tue", exact=True).click()
    expect(page.get_by_role("heading", name="Tue", exact=True)).to_be_visible()
    page.get_by_role("button", name="Confirm and store").click()
    expect(page.get_by_text("Stored as version 1.")).to_have_count(2)
    assert sorted(StoredDay.objects.values_list("name", flat=True)) == ["Mon", "Tue"]


def test_the_price_column_is_asked_for_and_a_mark_opens_its_event(page_for, admin):
    page = page_for(admin)
    page.goto("/uploads/")
    drop(page, "history.csv", b"When,A,B\n26/02/2013 05:00,1,40\n26/02/2013 05:30,2,1000\n")
    expect(page.get_by_label("Finding")).to_contain_text("not clear which column")
    page.get_by_label("B", exact=True).select_option("Other price")
    page.get_by_role("button", name="Apply the roles").click()
    page.get_by_role("button", name="Confirm and store").click()
    page.get_by_role("link", name="B", exact=True).click()
    mark = page.locator(".chart", has_text="Timeline").locator(".scatterlayer .point")
    mark.hover(force=True)
    expect(page.locator(".hovertext")).to_contain_text("1,000.00")
    mark.click(force=True)
    expect(page.get_by_role("heading", level=1)).to_have_text("Trading day 25 Feb 2013")


def test_the_preview_asks_where_a_files_name_and_headers_disagree(page_for, admin):
    page = page_for(admin)
    page.goto("/uploads/")
    forecast = b"StartTime,LoadForecastNI,AggregatedForecast\n2024-07-10 16:00,100,1000\n"
    drop(page, "WindForecast.csv", forecast)
    expect(page.get_by_role("heading", name="Wind forecast (NI)")).to_be_visible()
    page.get_by_label("Which does it hold?").select_option("Load forecast, as its headers say")
    page.get_by_role("button", name="Apply", exact=True).click()
    expect(page.get_by_role("heading", name="Load forecast (NI)")).to_be_visible()
