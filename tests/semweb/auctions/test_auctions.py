import io
import json

import docx
import pytest
from playwright.sync_api import expect

import pricing
from pricing.findings.published.inputs import PriceInputs
from scheduler.tables import Source
from semweb.cli import main
from semweb.prices.models import Series, StoredAuction
from semweb.published.stored import answer_at
from tests.semweb.auctions import files
from tests.semweb.auctions.files import DAY, DEMAND, SPIKE, SUPPLY, load

AT = int(SPIKE.timestamp())
SOLD_LESS = (
    "GU_GAS (Big) sold 100 MW, against a usual 500 MW. It sold as little on none of the 14 days "
    "before."
)


def plain(text):
    return str(text).replace("\xa0", " ")


def saved(folder, *sources):
    for source in sources:
        (folder / source.name).write_bytes(source.data)
    return folder


@pytest.fixture
def spike(db):
    load(*files.results(), files.curves())
    return StoredAuction.objects.get(trading_day=DAY)


def test_files_add_to_a_day_and_only_other_figures_replace_it(db):
    assert load(files.curves())[0] == ["New days: 1."]
    assert load(files.result(DAY))[0][0] == "Stored days that this adds to: 1."
    assert load(files.curves())[0] == ["All were stored before."]
    assert load(files.result(DAY, gas_mw=400))[0][0].endswith("trades this replaces: 1.")
    row = StoredAuction.objects.get()
    assert (row.curve_count, row.unit_count, row.least_mw_to_cap) == (2, 4, 500)
    assert [(one.role, one.days.get().count) for one in Series.objects.all()] == [
        ("day_ahead_price", 2)
    ]


def test_a_result_s_prices_are_stored_even_if_its_orders_are_unreadable(db):
    good = files.result(DAY)
    _, warnings = load(Source(good.name, good.data.replace(b"-300,0", b"?!")))
    assert "'?!' is no quantity. Only its prices are read" in str(warnings[0])
    assert (Series.objects.count(), StoredAuction.objects.count()) == (1, 0)


def test_a_faulty_period_is_named_and_the_others_are_priced(analyst_client, tmp_path, capsys):
    faulty = {"03": ([(0, 900), (50, 800)], DEMAND), "04": (SUPPLY, []), "05": ([(9, 5)], [(1, 5)])}
    source = files.curves(**faulty)
    said = [
        "5 Apr 2026, 00:00 give no price: the supply curve falls where it should rise",
        "5 Apr 2026, 00:30 give no price: there is no demand curve",
        "5 Apr 2026, 01:00 give no price: they do not cross",
    ]
    assert main(["auction", str(saved(tmp_path, source)), "--shift", "400", "--json"]) == 0
    out, err = capsys.readouterr()
    prices = [(period["price"], period["shifted_price"]) for period in json.loads(out)["periods"]]
    assert prices == [(600, 200), (100, -500), *[(None, None)] * 3]
    warnings, row = load(source)[1], StoredAuction.objects.get()
    page = analyst_client.get(row.get_absolute_url()).text
    for place, sentence in enumerate(said, 2):
        own = analyst_client.get(f"{row.get_absolute_url()}{AT + 1800 * place}/?shift=5").text
        assert all(sentence in text for text in (err, " ".join(map(str, warnings)), page, own))


def test_the_command_joins_a_result_to_its_curves(tmp_path, capsys):
    folder = str(saved(tmp_path, files.result(DAY, 600, 100), files.curves()))
    assert main(["auction", folder, "--json"]) == 0
    first = json.loads(capsys.readouterr().out)["periods"][0]
    assert first == first | {
        **{"start_time": "2026-04-04T23:00:00+01:00", "published_price": 600, "price": 600},
        **{"sold_mw_by_owner": {"Small": 600, "Big": 400}, "hhi": 60**2 + 40**2},
        **{"mw_to_cap": 500, "mw_to_threshold": -100, "mw_to_floor": 600, "shifted_price": None},
    }
    assert main(["auction", folder, "--shift", "-100"]) == 0
    out = capsys.readouterr().out
    assert "a mean price of €450.00 against €350.00, and a peak of €700.00 against €600.00" in out
    assert "Change in what buyers pay: +€75,000" in out  # 100 x (1,000 + 500) x half an hour.
    assert main(["auction", folder, "--shift", "nan"]) == 2


def test_the_api_gives_a_day_and_a_period(spike, api_for, analyst, admin):
    api, url = api_for(analyst), f"/api/v1/auctions/{spike.pk}/"
    assert api.get(f"/api/v1/auctions/?first={DAY}").json()["results"][0]["peak_price"] == 600
    assert [p["shifted_price"] for p in api.get(f"{url}?shift=50").json()["periods"]] == [550, 50]
    period = api.get(f"{url}periods/{AT}/?shift=400").json()
    assert list(zip(*period["supply"].values(), strict=True)) == SUPPLY
    assert [(one["unit"], one["usual_mw"]) for one in period["departures"]] == [
        ("GU_GAS", 500),
        ("GU_OIL", 200),
    ]
    assert plain(period["explanation"]["headline"]) == (
        "With 400 MW more offered, the curves cross at €200.00, which is €400.00 lower."
    )
    assert "overstates the move" in period["explanation"]["limits"][0]
    assert api.get(f"{url}periods/{AT + 1}/").status_code == 404
    assert [api.get(f"{url}?shift={bad}").status_code for bad in ("x", "nan")] == [400, 400]
    assert api_for(admin).delete(url).status_code == 204
    assert api.get(url).status_code == 404


def test_an_event_says_who_sold_less_in_its_page_its_paper_and_python(
    spike, analyst_client, tmp_path
):
    answer = answer_at(Series.objects.get().pk, AT)
    said = plain(answer.finding)
    for sentence in (
        SOLD_LESS,
        "The HHI was 5,200, as it would be with 1.9 sellers of equal size. It is usually 6,800",
        "500 MW of supply stood between the price and the cap, €4,000.",
        "With 100 MW more, it would not have passed the threshold, €500.",
    ):
        assert sentence in said
    assert "curves" not in [step.need for step in answer.next_steps]
    page = analyst_client.get(answer.url).text
    assert SOLD_LESS in plain(page)
    assert spike.period_url(SPIKE) in page
    word = analyst_client.get(answer.url.replace("/?", "/report.docx?")).content
    assert SOLD_LESS in [plain(each.text) for each in docx.Document(io.BytesIO(word)).paragraphs]

    inputs = PriceInputs.model_validate_json(PriceInputs.of(answer).model_dump_json())
    assert inputs.finding == answer.finding
    history = pricing.read_history(saved(tmp_path, *files.results()))
    auctions = pricing.read_auctions(saved(tmp_path, files.curves()))
    assert pricing.price_finding(history, SPIKE, auctions=auctions) == answer.finding


def test_with_too_few_results_nothing_is_called_usual(db):
    load(*files.results(days_before=13))
    answer = answer_at(Series.objects.get().pk, AT)
    assert "Results are known for 13 of the 28 days before" in str(answer.finding)
    assert "against a usual" not in str(answer.finding)
    assert answer.next_steps[-1].upload == "Upload SEMOpx's curves (EA-004) for 5 Apr 2026."


def test_a_bad_shift_is_kept_and_explained(spike, analyst_client):
    page = analyst_client.get(f"{spike.period_url(SPIKE)}?shift=lots").text
    assert 'value="lots"' in page
    assert "Enter a number" in page
    assert "Supply and demand cross at €600.00" in page


def test_from_an_upload_to_a_what_if(page_for, admin, tmp_path):
    page = page_for(admin)
    page.goto("/uploads/")
    paths = saved(tmp_path, files.result(DAY, 600, 100), files.curves()).iterdir()
    page.locator("input[type=file]").first.set_input_files(list(paths))
    page.get_by_text("supply and demand in 2 periods and what 4 units traded").first.wait_for()
    page.get_by_role("button", name="Store").first.click()
    page.get_by_role("link", name="Day-ahead auction, curves and trades by unit").click()
    page.get_by_label("MW more offered").fill("250")
    page.get_by_role("button", name="What if?").click()
    page.get_by_role("link", name="Open the peak").click()
    expect(page.get_by_label("Finding")).to_contain_text("the curves cross at €350.00")
    page.locator(".chart[data-drawn]").first.get_by_text("Published, €600.00").wait_for()
