from playwright.sync_api import expect

from semweb.investigations import studying
from tests.semweb.investigations.support import investigated


def test_from_the_front_page_to_a_verdict_in_three_clicks(page, solved_case, run_jobs, monkeypatch):
    solved_case("short_of_capacity", "lr-classic")
    page.goto("/")
    page.get_by_role("link", name="2 Mar 2015, 06:30").first.click()
    page.get_by_role("button", name="Investigate", exact=True).first.click()
    finding = page.get_by_role("region", name="Finding")
    expect(finding).to_contain_text("No verdict yet")

    store, shown_early = studying._Recorder.store, []

    def store_and_look(recorder, found):
        store(recorder, found)
        if found.verdict and not shown_early:
            expect(finding).to_contain_text("at least 15 MWh goes unmet", timeout=20_000)
            shown_early.append(page.locator(".steps .waiting").count())

    monkeypatch.setattr(studying._Recorder, "store", store_and_look)
    run_jobs()
    assert shown_early == [2]
    expect(page.get_by_role("link", name="Download report")).to_be_visible(timeout=20_000)
    expect(page.locator(".steps .done")).to_have_count(4)


def test_a_click_on_a_period_explains_its_price(page, solved_case):
    page.goto(solved_case("ramp_sets_price").get_absolute_url())
    plot = page.locator(".nsewdrag").first
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2)
    expect(page.locator(".sum")).to_have_text(
        "20 - (100 - 20) = -60".replace("-", "\N{MINUS SIGN}")
    )
    # No line may end between the sign and the amount.
    expect(page.locator(".finding .nowrap")).to_have_text("\N{MINUS SIGN}€60.00")


def test_the_report_stands_alone_and_prints(page, solved_case, tmp_path):
    page.goto(investigated(solved_case("missed_start", "published")).get_absolute_url())
    with page.expect_download() as download:
        page.get_by_role("link", name="Download report").click()
    file = tmp_path / download.value.suggested_filename
    download.value.save_as(file)
    fetched = []
    page.goto("about:blank")  # Or the site may still be fetching its icon.
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(file.as_uri())
    expect(page.get_by_role("region", name="Finding")).to_contain_text("Solver artefact")
    expect(page.locator(".main-svg").first).to_be_visible()
    assert fetched == [file.as_uri()]
    assert page.locator("a[href^='/']").count() == 0
    assert page.pdf().startswith(b"%PDF")
