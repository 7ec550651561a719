from playwright.sync_api import expect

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
