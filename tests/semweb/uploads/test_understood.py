"""The preview says what was understood of a file, takes answers and remembers them."""

import pytest
from playwright.sync_api import expect

from scheduler.files import read_day
from scheduler.tables import open_sources
from semweb.days.models import StoredDay
from semweb.runs.models import StoredRun
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files
from tests.scheduler.files.test_as_they_come import SAVED, saved, with_column
from tests.support import reference_data


def hand_in(page, *paths):
    page.goto("/uploads/")
    with page.expect_navigation():
        page.set_input_files("input[type=file]", paths)


@pytest.mark.parametrize(
    "name", [path.name for path in sorted(SAVED.iterdir()) if path.suffix in ("", ".xlsx", ".ods")]
)
def test_an_upload_reads_a_sample_as_a_command_does(db, tmp_path, name):
    path, choices = saved(tmp_path, name), {"rate of GBP": "1.25"}
    reading = read_files(open_sources(path), Answers(choices=choices))
    if name.startswith("formula"):
        assert "without its result" in reading.faults[0].message
    else:
        assert [item.day for item in reading.items] == [read_day(path, choices=choices)]


def test_questions_are_answered_in_the_preview_and_remembered(
    page_for, admin, tmp_path, assert_accessible
):
    page = page_for(admin)
    files = sorted(saved(tmp_path, "sterling_header", units=with_column("Ramping", 120)).iterdir())
    hand_in(page, *files)
    expect(page.get_by_label("Finding")).to_contain_text("2 more answers are needed")
    assert_accessible(page)
    page.get_by_label("EUR for 1 GBP").fill("1.2")
    page.get_by_label("Column Ramping in units").select_option("ramp_up_mw_per_min")
    page.get_by_role("button", name="Update the preview").click()
    page.get_by_text("Every other choice").click()
    page.get_by_label("Unit of Ramping in units").select_option("MW/h")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.locator(".understood")).to_contain_text("converted from MW/h to MW/min")
    page.get_by_role("button", name="Confirm and store").click()
    expect(page.get_by_text("Stored as version 1.")).to_be_visible()
    day = StoredDay.objects.get().current.inputs
    assert (day.units[0].ramp_up_mw_per_min, day.offers[0].price) == (2, -15)

    hand_in(page, *files)
    expect(page.get_by_label("Finding")).to_contain_text("One more answer")  # Rates change.
    expect(page.get_by_text("converted from MW/h")).to_contain_text("Remembered")


def test_real_offers_are_loaded_on_their_own_clock_and_found_short(page_for, admin, run_jobs):
    page = page_for(admin)
    hand_in(page, reference_data("new_england/ne_2025-06-24.json"))
    expect(page.locator(".warning li", has_text="PFLOOR")).to_contain_text("41 of this kind")
    page.get_by_text("Change how this is read").click()
    page.get_by_label("The day starts at").fill("00:00")
    page.get_by_label("The day's time zone").fill("America/New_York")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.locator(".understood")).to_contain_text("starts at 00:00 New York time")
    page.get_by_label("Queue a policy run").uncheck()
    page.get_by_role("button", name="Confirm and store").click()
    page.get_by_role("link", name="ne_2025-06-24").first.click()
    expect(page.locator("main")).to_contain_text("24 Jun 2025 from 00:00 New York time")
    page.get_by_role("button", name="LR against MIP").click()
    run_jobs()
    page.goto(StoredRun.objects.get(solver="mip").get_absolute_url())
    page.get_by_role("button", name="Investigate").click()
    page.wait_for_url("**/investigations/*/")
    run_jobs()
    page.reload()
    for words in "Infeasible", "7,487.9\xa0MWh", "short from 16:00 to 20:00":
        expect(page.get_by_label("Finding")).to_contain_text(words)
