from playwright.sync_api import expect

from tests.semweb.papers import WordFile
from tests.support import reference_data


def test_semo_s_files_give_the_unit_behind_a_spike(page_for, admin, assert_accessible):
    files = [reference_data(f"published/sem_2011{name}.csv") for name in ("", "_msq")]
    page = page_for(admin)
    page.set_default_timeout(120_000)
    page.goto("/uploads/")
    with page.expect_navigation():
        page.set_input_files("input[type=file]", files)
    expect(page.get_by_text("161 units on 120 trading days").first).to_be_visible()
    page.get_by_role("button", name="Confirm and store").click()
    page.get_by_role("link", name="See the events").click()
    page.locator("#calendar a[title^='6 Jan 2011']").click()
    expect(page.get_by_label("Finding")).to_contain_text(
        "€362 of this €456 is uplift. It fits GU_500280 recovering about €20,300 for an hour's "
        "run, which cost the market €1.8m."
    )
    page.locator(".chart[data-drawn]").first.wait_for()
    assert_accessible(page)

    page.get_by_role("button", name="Investigate").click()
    page.get_by_label("Conclusion").fill("One start, paid for by the whole market.")
    page.get_by_label("Status").select_option("closed")
    page.get_by_role("button", name="Save").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download report").click()
    report = download.value.path().read_text(encoding="utf-8")
    assert "GU_500280" in report and "One start, paid for by the whole market." in report


def test_prices_and_forecasts_explain_a_day_ahead_spike(page_for, admin, assert_accessible):
    names = "exports/isem_day_ahead", "forecasts/DemandForecast", "forecasts/WindForecast"
    page = page_for(admin)
    page.set_default_timeout(120_000)
    page.goto("/uploads/")
    with page.expect_navigation():
        page.set_input_files("input[type=file]", [reference_data(f"{name}.csv") for name in names])
    page.get_by_role("button", name="Confirm and store").click()
    page.get_by_role("link", name="See the events").wait_for()
    page.goto("/")
    page.locator("#calendar").get_by_role("link", name="2019").first.click()
    page.locator("#calendar a[title^='2 Jan 2019']").click()
    expect(page.get_by_label("Finding")).to_contain_text(
        "€365 is €255 above the usual €110 for 17:00. High load and low wind explain about €178 "
        "of that, and €77 is unexplained."
    )
    for title in "From the usual price to this one", "Price against net demand":
        page.locator(".chart[data-drawn]", has_text=title).wait_for()
    assert_accessible(page)

    said = page.locator(".finding .headline, .points li, .beside-price h2").all_text_contents()
    said = [text.replace("\xa0", " ") for text in said]
    with page.expect_download() as download:
        page.get_by_role("link", name="For Word").click()
    report = WordFile(download.value.path().read_bytes()).text.replace("\xa0", " ")
    assert len(said) > 8 and [text for text in said if text not in report] == []
