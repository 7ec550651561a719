from playwright.sync_api import expect

from semweb.runs.running import queue_run


def test_events_appear_as_their_runs_end(page, stored_case, run_jobs):
    queue_run(stored_case("costly_start"), user=None)
    with page.expect_response(lambda response: response.status == 204):
        page.goto("/")
    expect(page.get_by_text("The first days are being solved")).to_be_visible()
    run_jobs()
    page.locator(".finding", has_text="The price rose to €800.00/MWh").wait_for()
    page.locator(".chart[data-drawn]").first.wait_for()
    expect(page.locator("[data-live]")).to_have_count(0)
