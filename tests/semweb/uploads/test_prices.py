"""Price histories through the upload page."""

from datetime import UTC

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from semweb.prices.models import Series
from tests.pricing.readers.test_exports import EXPORTS as SYNTHETIC
from tests.pricing.readers.test_saved_files import EVENTS, EXPORTS, FILES, TWINS, told
from tests.semweb.uploads.test_browser import drop
from tests.support import reference_data

RESULTS = (
    "Time,Run type,SMP,Shadow price,Load,Average SMP\n"
    "2013-07-01 17:30,EP2,700,70,4000,900\n2013-07-01 18:00,EP2,1000,1000,4100,900\n"
)


@pytest.fixture
def upload(client, admin):
    def upload(name, content):
        client.force_login(admin)
        page = client.post("/uploads/", {"files": SimpleUploadedFile(name, content)}).url
        assert "Confirm and store" in client.get(page).text
        client.post(page)
        prices = Series.objects.prices()
        return [[point for day in series.days.all() for point in day.points] for series in prices]

    return upload


def high(stored):
    return [told(point) for points in stored for point in points if point.price > 500]


@pytest.mark.parametrize("name", [*TWINS, *EVENTS])
def test_saved_files(upload, name):
    twins = [("2013-02-11 05:30", 1000), ("2013-02-11 17:30", 612.45), ("2013-02-12 17:30", 701.3)]
    assert high(upload(name, (FILES / name).read_bytes())) == EVENTS.get(name, twins)


@pytest.mark.parametrize("name", SYNTHETIC)
def test_other_publishers_forms(upload, name):
    content, start, _ = SYNTHETIC[name]
    assert high(upload("export", content.encode())) == [(start, 700)]


@pytest.mark.parametrize("name", EXPORTS)
def test_publishers_exports(upload, name):
    points = upload(name, reference_data(f"exports/{name}").read_bytes())[0]
    assert (len(points), *told(max(points, key=lambda point: point.price))) == EXPORTS[name]


def test_demand_is_stored_as_context(upload):
    assert upload("a.csv", reference_data("exports/eirgrid_demand.csv").read_bytes()) == []
    assert Series.objects.get().role == "load"


def test_the_back_up_price_is_stored_and_marked(upload):
    text = b"StartTime,ImbalancePrice,DefaultPriceUsage,MarketBackupPrice\n"
    [points] = upload("a.csv", text + b"2023-11-21T10:35,50,N,90\n2023-11-21T10:40,,Y,91\n")
    assert [(point.price, point.backup) for point in points] == [(50, False), (91, True)]


def test_columns_that_the_market_calls_the_same_join_one_series(upload):
    upload("a.csv", RESULTS.encode())
    upload("b.csv", b"Time,SMPEP2,SMPEA\n2013-07-02 17:30,60,61\n")
    assert {s.label: s.days.count() for s in Series.objects.filter(role="smp")} == {
        "SMP, ex-post": 2,
        "SMP, ex-ante": 1,
    }


def test_roles_and_times_are_changed_in_the_preview_and_remembered(
    page_for, admin, assert_accessible
):
    page = page_for(admin)
    page.goto("/uploads/")
    drop(page, "results.csv", RESULTS.encode())
    smp = page.locator("#series tr", has_text="SMP, ex-post").first
    expect(smp).to_contain_text("High price: 1 Price cap: 1")
    expect(page.locator("#series tr", has_text="Load, ex-post")).to_contain_text("Context")
    expect(page.locator(".understood")).to_contain_text("Times are Irish time, by default.")
    assert_accessible(page)

    page.get_by_label("Shadow price", exact=True).select_option("Left out")
    page.get_by_text("Change how this is read").click()
    page.get_by_label("Time zone").select_option("UTC")
    page.get_by_label("Each time is").select_option("The end of its period")
    page.get_by_role("button", name="Apply the roles").click()
    expect(page.locator("#series")).not_to_contain_text("Shadow price")
    assert not Series.objects.exists()
    page.get_by_role("button", name="Confirm and store").click()

    page.goto("/uploads/")
    drop(page, "next.csv", RESULTS.replace("07-01", "07-02").encode())
    expect(page.locator(".understood")).to_contain_text("Remembered choice")
    page.get_by_role("button", name="Confirm and store").click()
    expect(page.get_by_role("link", name="SMP, ex-post")).to_be_visible()
    days = Series.objects.prices().get().days.all()
    assert [f"{day.points[0].start_time.astimezone(UTC):%d %R}" for day in days] == [
        "01 17:00",
        "02 17:00",
    ]
