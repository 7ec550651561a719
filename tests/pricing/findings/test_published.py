"""All prices here are synthetic."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

import pricing
from pricing.markets import market_abroad
from tests.pricing.imbalance.support import SHORT, START, stacks_of
from tests.pricing.published import markets
from tests.pricing.published.markets import PEAK, but, day_ahead, imbalance, series


def finding(history, **more):
    return pricing.price_finding(history, PEAK, **more)


def test_an_explained_price_and_how_it_was_judged():
    found = finding(day_ahead(peak=96))
    assert (found.title, found.limits) == ("Cause: Low wind (estimate)", ())
    assert found.headline == (
        "€96.00 is €16.00 above the usual €80.00 for 17:00. Low wind explains about €10.00 of "
        "that, and €6.00 is unexplained."
    )
    assert "5 earlier periods most like it, the price was €90.00." in str(found)
    # Of the 15 days that have 14 before them, only this hour is missed, and by 6.
    assert "Over 360 hours" in str(found) and "out by €0.02 on average" in str(found)


@pytest.mark.parametrize(
    ("given", "opening", "ending"),
    [
        ({"peak": 120}, "Most of this rise is", "about €10 of that, and €30 is unexplained."),
        ({"peak": 400}, "Almost all of this rise is", "and €310 is unexplained."),
        ({"peak": 20}, "Almost all of this fall is", "by about €10, so €70 is unexplained."),
    ],
)
def test_an_unexplained_price_says_so_first_and_what_would_settle_it(given, opening, ending):
    found = finding(day_ahead(**given))
    assert found.headline.startswith(f"{opening} unexplained.") and found.headline.endswith(ending)
    assert found.title == "Cause: Mostly unexplained" and "bid curves" in found.limits[-1]


def test_what_was_out_of_the_ordinary_in_one_jurisdiction():
    north = series("Wind forecast NI", but(lambda ago, _: 300 + ago, 29))
    assert finding([*day_ahead(peak=400), north]).reasons == (
        "Out of the ordinary for the time and season: the wind forecast for Northern Ireland "
        "(29\xa0MW, the lowest of 29 days).",
    )


def test_power_is_compared_within_one_jurisdiction():
    history = [*day_ahead(), series("Load ROI", lambda *at: 3700)]
    assert "Load in the Republic was" not in str(finding(history))
    history.append(series("Load forecast ROI", lambda *at: 3600))
    said = "Load in the Republic was 3,700\xa0MW, 100\xa0MW above its forecast."
    assert said in str(finding(history))


def test_what_is_missing_is_said():
    prices, load, _ = day_ahead(peak=400)
    assert finding([prices]).headline == (
        "This price is unexplained. €400 is €320 above the usual €80 for 17:00. There is no load "
        "forecast or wind forecast to set it against."
    )
    assert "There is no wind forecast" in finding([prices, load]).limits[0]
    young = finding(day_ahead(peak=400, days=5))
    assert young.title == "Cause: Unknown" and young.limits[0].endswith("before, and has 5.")
    assert "Net demand was above any" in finding(day_ahead(peak=400, wind=100)).limits[0]


def test_the_side_of_the_imbalance_explains_only_a_price_that_went_its_way():
    assert finding(imbalance(peak=125, qniv=20)).title == "Cause: A short system (estimate)"
    long = finding(imbalance(peak=900, qniv=-20))
    assert long.title == "Cause: Mostly unexplained"
    assert long.reasons[0] == "The system was long by 20\xa0MWh, which by itself lowers a price."
    alone = [replace(one, points=one.points[-48:]) for one in imbalance(peak=900, qniv=-20)[:2]]
    assert finding(alone).title == "Cause: Unexplained"


def test_a_stack_leads_only_where_it_gives_the_price():
    stacks = stacks_of(dict.fromkeys(range(0, 30, 5), SHORT))
    assert START == PEAK
    found = finding(imbalance(peak=71, qniv=12), stacks=stacks)
    assert (found.title, found.limits) == ("Cause: C's offer", ())
    assert found.headline.startswith("At 17:00 the price was €71.00/MWh")
    other = finding(imbalance(peak=900, qniv=12), stacks=stacks)
    assert "The stored stack gives €71.00, unlike the published price" in str(other)
    partial = finding(imbalance(peak=71, qniv=12), stacks=stacks_of({0: SHORT}))
    assert "offer" not in partial.title and "The stack would name" in partial.limits[-1]
    assert finding([], stacks=stacks).title == "Cause: C's offer"


def test_another_countrys_price_has_its_own_currency_and_clock_and_no_irish_forecast():
    ontario = market_abroad("Ontario", "CAD", ZoneInfo("America/Toronto"))
    prices = series("HOEP price", but(markets.price, 400), market=ontario)
    found = pricing.price_finding([prices, *day_ahead()[1:]], "2024-01-15 17:30")
    assert "C$400 is C$320 above the usual C$80 for 17:00. There is no load" in found.headline
    assert "€" not in str(found)


@pytest.mark.parametrize(
    ("time", "name", "message"),
    [
        ("2023-01-01 17:00", None, "No price is given for 2023-01-01 17:00"),
        ("teatime", None, "not a time"),
        (PEAK, "Wind forecast", "The prices are: Day-ahead price"),
    ],
)
def test_a_price_that_is_not_there(time, name, message):
    with pytest.raises(pricing.InputError, match=message):
        pricing.price_finding(day_ahead(), time, name)
