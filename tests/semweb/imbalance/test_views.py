from dataclasses import replace

import pytest
from playwright.sync_api import expect

from pricing import price_stacks, read_stacks
from semweb.prices.priced_stacks import stored_period
from semweb.prices.stack_store import store_stacks
from semweb.published.stack import stack_chart
from tests.pricing.imbalance.support import BALANCED, SHORT, stacks_of


def test_an_analyst_explains_a_spike_and_tries_a_what_if(evening, page):
    page.goto("/imbalance/")
    page.get_by_role("link", name="15 Jan 2024").click()
    expect(page.locator(".finding")).to_contain_text("peaked at €900.00/MWh at 17:10")
    page.get_by_role("link", name="Explain 17:10").click()
    expect(page.locator(".finding")).to_contain_text("Oil's offer at €900.00 set it")
    page.locator(".chart[data-drawn]").wait_for()
    expect(page.locator(".js-plotly-plot .barlayer .point")).to_have_count(2)
    expect(page.locator(".walk")).to_contain_text("only the dearest 10 MWh")
    page.get_by_label("Flip the operator flag of Oil").check()
    page.get_by_label("Imbalance price cap").fill("600")
    page.get_by_role("button", name="Price it again").click()
    expect(page.locator(".finding")).to_contain_text("€600.00/MWh instead of €900.00")


def test_the_stack_is_drawn_to_scale_with_each_part_marked(evening):
    (panel,) = stack_chart({"Price": stored_period(evening, 217)}).panels
    bars = {s.name: list(zip(s.x, s.bar_widths, s.values, strict=True)) for s in panel.series[:-1]}
    assert bars == {
        "NIV-tagged out": [(-2, 2, 30)],
        "PAR-tagged out": [(0, 2, 50)],
        "Sets the price": [(2, 3, 50), (5, 4, 80)],
        "Sets the price, flagged": [(9, 3, 300)],
        "NIV-tagged out, flagged": [(12, 2, 300)],
    }
    assert [level.value for level in panel.levels] == [71, 80]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("all_flagged=backup", "Mod_06_18 not in force, the price would have been €55.00/MWh"),
        ("qpar_mwh=1", "With QPAR at 1, the price would have been €80.00/MWh instead of €71.00"),
        ("dmat_mwh=4.5&remove=3", "With D removed and DMAT at 4.5, the price would have been €50"),
        ("remove=0&remove=1&remove=2&remove=3&backup_price=7", "would have been €7.00"),
        ("tagging=simple_niv", "With simple NIV tagging, the price would have been €137.00/MWh"),
        ("tagging=simple_niv", "moves by 21.05%, above the materiality threshold of 5%"),
        (
            "qpar_mwh=9.9",
            "within the materiality threshold of 5%, so as a correction this would not",
        ),
        ("mod_01_20=off", "chosen rules: with Mod_06_18 and Mod_09_19; without Mod_01_20"),
        ("", "rules of its date: with Mod_06_18, Mod_09_19 and Mod_01_20; a cap of €18,577.00"),
        ("price_cap=10000", "a cap of €10,000.00"),
        ("price_cap=9000", "would still be €71.00"),
        ("price_cap=60", "the price would have been €60.00/MWh instead of €71.00"),
        ("price_cap=60", "held at the cap of €60.00/MWh, and would otherwise have been €71.00"),
        ("price_floor=75", "the price would have been €75.00/MWh instead of €71.00"),
        ("qpar_mwh=0", "greater than or equal to 0.001"),
        ("qpar_mwh=lots", "Enter a number"),
        ("remove=4", "an action that this period does not have"),
    ],
)
def test_what_if_from_the_address(evening, analyst_client, query, words):
    assert words in analyst_client.get(f"{evening.get_absolute_url()}217/?{query}").text


def test_differences_from_what_was_published_are_marked(analyst_client):
    stacks = stacks_of({0: SHORT}, published_price=75, published_pmea=80)
    stacks = replace(stacks, actions=stacks.actions.assign(published_tniv=[0, 1, 1, 0.9]))
    (day,) = store_stacks(stacks, user=None)
    response = analyst_client.get(f"{day.get_absolute_url()}217/")
    assert response.context["published"].rows == [("Price", 71, 75, True), ("PMEA", 80, 80, False)]
    assert response.text.count("published 0.9<") == 1 and "all but 1 of the 4" in response.text


def test_a_day_says_what_has_no_price(analyst_client):
    (day,) = store_stacks(stacks_of({0: BALANCED}), user=None)
    url = day.get_absolute_url()
    assert "No period of this day has a price" in analyst_client.get(url).text
    assert "no back-up price was given" in analyst_client.get(f"{url}217/").text
    assert [analyst_client.get(f"{url}{n}/").status_code for n in (0, 218, 10**15)] == [404] * 3


def test_an_exported_stack_reads_back(evening, analyst_client, tmp_path):
    exported = analyst_client.get(f"{evening.get_absolute_url()}217/?export=csv")
    (tmp_path / "stack.csv").write_bytes(exported.content)
    assert price_stacks(read_stacks(tmp_path / "stack.csv")).periods.price.item() == 71
