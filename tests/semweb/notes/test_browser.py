"""A market monitor's routine jobs, on published files."""

from playwright.sync_api import expect

from scheduler.tables import Source
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.semweb.papers import WordFile
from tests.support import reference_data


def load(name, wanted=lambda line: True):
    header, *lines = reference_data(name).read_bytes().splitlines(keepends=True)
    source = Source(name.split("/")[1], b"".join([header, *filter(wanted, lines)]))
    store_all(read_files([source], Answers()), None)


def test_an_imbalance_cap_is_tried_on_what_really_happened(page, run_jobs):
    load("prices/isem_imbalance_2018_2019.csv")
    page.goto("/proposals/")
    page.get_by_role("link", name="Propose a change").first.click()
    page.get_by_label("Title").fill("Imbalance cap of 1,000")
    page.get_by_label("Justification").fill("To limit spikes.")
    page.get_by_text("Imbalance pricing", exact=True).click()
    page.get_by_label("Imbalance price cap").fill("1000")
    page.get_by_role("button", name="Save and evaluate").click()
    expect(page.get_by_text("0 of 1 done")).to_be_visible()
    run_jobs()
    finding = page.get_by_label("Finding")
    expect(finding).to_contain_text("by published prices alone", timeout=20_000)
    expect(finding).to_contain_text("13:00 on 24 Jan 2019, from €3,773.69 to €1,000.00/MWh")
    page.get_by_role("link", name="24 Jan 2019, 13:00").click()
    expect(page.get_by_label("Finding")).to_contain_text("3,773.69")


def test_the_note_compares_two_months_with_the_year_before(page, assert_accessible):
    for year in 2010, 2011:
        load(f"published/sem_{year}.csv", lambda line: line[3:5] in (b"04", b"05"))
    page.goto("/")
    page.get_by_role("link", name="Market note").click()
    page.get_by_label("From", exact=True).fill("2011-04-01")
    page.get_by_label("To", exact=True).fill("2011-05-31")
    page.get_by_role("button", name="Show the range").click()
    compared = "€64.75/MWh in April and May 2011: 28.7% above €50.30/MWh in April and May 2010"
    expect(page.get_by_label("Finding")).to_contain_text(compared)
    expect(page.get_by_role("row", name="2010 289,030,928 220,263,923 68,767,006")).to_be_visible()
    page.get_by_label("Your text").fill("Gas was dearer.")
    page.get_by_role("button", name="Save the draft").click()
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Finish").click(timeout=120_000)
    expect(page.get_by_role("heading", name="Revisions")).to_be_visible(timeout=120_000)
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="For Word").click()
    word = WordFile(download.value.path().read_bytes())
    assert compared in word.text and "Gas was dearer." in word.text and word.pictures == 3
    assert [(row[0], row[1], row[3]) for row in word.tables["Cost and its parts"][1:]] == [
        ("April and May 2011", "357,036,605", "88,768,027"),
        ("April and May 2010", "289,030,928", "68,767,006"),
    ]


def test_a_search_for_a_unit_reaches_its_spike(page_for, admin):
    load("published/sem_2011.csv", lambda line: line[:5] < b"10" and line[3:5] == b"01")
    load("published/sem_2011_msq.csv", lambda line: line < b"2011-01-10")
    page = page_for(admin)
    page.goto("/")
    page.get_by_role("searchbox").fill("GU_500280")
    page.get_by_role("searchbox").press("Enter")
    page.get_by_label("Name", exact=True).fill("Peaker 1", timeout=60_000)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="Peaker 1 (GU_500280)")).to_be_visible()
    page.get_by_role("link", name="6 Jan 2011, 18:00").click()
    expect(page.get_by_label("Finding")).to_contain_text("455.64")
    expect(page.get_by_label("Finding")).to_contain_text("Peaker 1 (GU_500280)")
