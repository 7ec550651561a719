import csv
import json
from datetime import UTC, date, datetime, timedelta

import pytest

import pricing
from benchmarks.harness.auction_files import curves_xml, result_csv
from pricing.published.auctions.periods import auction_periods
from tests.support import reference_data

DAY = date(2026, 1, 15)
# They cross at 100, where 2,000 MW trade. Each 20 MW more takes 1 off the price.
PAIR = [(-500, 1000), (0, 1000), (200, 3000), (4000, 3000)], [(0, 3000), (200, 1000), (4000, 1000)]
# Big nets 300 - 100 in the first half hour, and in the second it buys.
ORDERS = [
    ("Big", "G1", [-300, 50]),
    ("Big", "G1", [100, 0]),
    ("Big", "G2", [-100, 0]),
    ("Big", "S1", [150, 0]),
    ("Small", "G3", [-100, -80.5]),
    ("Buyer", "S2", [250, 30.5]),
]
RESULT = result_csv(DAY, [80.5, 1234.56], ORDERS)
STEPS = """start_time,side,price,quantity_mw
2026-01-15 17:00,sell,10,100
2026-01-15 17:00,sell,50.5,100
2026-01-15 17:00,buy,3000,150
2026-01-15 17:30,sell,10,100
2026-01-15 17:30,sell,50.5,100
2026-01-15 17:30,buy,3000,100
"""


@pytest.fixture
def read(tmp_path):
    def read(*texts, name="file", **options):
        paths = [tmp_path / f"{name}{k or ''}.txt" for k in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8", newline="")
        read.warnings = []
        return pricing.read_auctions(*paths, warn=lambda w: read.warnings.append(str(w)), **options)

    return read


def utc_times(day):
    return [f"{start:%d %H:%M}" for start in day.starts]


def test_a_unit_s_orders_are_netted_before_sellers_are_added_up_by_member(read):
    [day] = read(RESULT)
    first, second = auction_periods(day)
    assert (day.trading_day, day.auction, read.warnings) == (DAY, "DA", [])
    assert first.start_time == datetime(2026, 1, 14, 23, tzinfo=UTC)
    assert (first.published_price, first.sold_mw_by_owner) == (80.5, {"Big": 300, "Small": 100})
    assert first.hhi == 75**2 + 25**2
    assert (second.published_price, second.sold_mw_by_owner) == (1234.56, {"Small": 80.5})
    assert second.hhi == 10_000


def test_a_result_is_the_same_as_json_with_commas_and_after_another(read):
    def cell(text):
        return float(text.replace(",", ".")) if text[-1].isdigit() and "," in text else text

    rows = [line.split(";") for line in RESULT.splitlines()]
    as_json = json.dumps({"AreaSet": rows[:2], "rows": [[list(map(cell, r)) for r in rows[2:]]]})
    with_commas = RESULT.replace(",", ".").replace(";", ",")
    joined = result_csv(DAY - timedelta(1), [1, 2], ORDERS[:1], "IDA1") + RESULT
    expected = auction_periods(read(RESULT)[0])
    for text in as_json, with_commas, joined:
        assert auction_periods(read(text)[-1]) == expected
    assert [day.auction for day in read(joined)] == ["IDA1", "DA"]


def test_an_hourly_order_counts_in_both_its_half_hours(read):
    hourly = "Portfolio;Slow;G9;60;EUR;N\nBlock order;X\n2026-01-14T23:00:00Z\n-2,0\n"
    sold = [period.sold_mw_by_owner["Slow"] for period in auction_periods(read(RESULT + hourly)[0])]
    assert sold == [2, 2]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (RESULT.replace("-300,0", "lots"), "row 14: 'lots' is no quantity"),
        (RESULT.replace("-300,0;50,0\r\n", ""), "row 14: '4007.*' is no quantity"),
        (RESULT[: RESULT.index(";30,5")], "one number for each of the 2 times"),
        (RESULT[: RESULT.index("250,0")], "No row of times and row of numbers follow"),
        (RESULT.replace("Big;G2", ";G2"), "member or unit is missing"),
        (RESULT.replace("prices;30;EUR", "prices;30;GBP"), "no index prices in euro"),
        (STEPS.replace("buy", "hold", 1), "row 4, column side: 'hold' is neither buy nor sell"),
        (STEPS.replace("50.5", "x", 1), "row 3, column price"),
        (STEPS.replace("2026-01-15 17:30,sell,10", ",sell,10"), "row 5.*time is missing"),
        (STEPS.replace("price", "price (GBP/MWh)"), "This is in GBP"),
        ("side,price,quantity_mw\nsell,1,1\nbuy,2,1\n", "No column holds dates"),
        ("start_time,price\n2026-01-15 17:00,5\n", "only prices.*start_time, side"),
        (curves_xml(DAY, {"01": PAIR})[:-30], "damaged or cut short"),
        (curves_xml(DAY, {"01": ([("n/a", 1)], [])}), "step 01 of 2026-01-15 has a Sell point"),
        (curves_xml(DAY, {"01": PAIR, "1": PAIR}), "given twice"),
        (curves_xml(DAY, {"01": PAIR}).replace("15/01", "15/15"), "'15/15/2026' is no date"),
        (curves_xml(DAY, {}), "no MarketArea with a DeliveryDay and TimeStep"),
        ("", "empty"),
    ],
    ids=range(18),
)
def test_a_bad_file_is_refused_with_its_cause(read, text, said):
    with pytest.raises(pricing.InputError, match=said):
        read(text)


def test_a_result_cut_between_two_orders_is_noticed(read):
    read(RESULT[: RESULT.index("Portfolio;Buyer")])
    assert "differ, by 250\xa0MW in the period from 14 Jan 2026, 23:00" in read.warnings[0]


def ids(*numbers):
    return [f"{n:02}" if isinstance(n, int) else n for n in numbers]


@pytest.mark.parametrize(
    ("day", "area", "labels", "first", "minutes"),
    [
        ("2024-01-15", "SEM-DA", ids(*range(1, 25)), "2024-01-14 23:00", 60),
        ("2024-07-15", "SEM-DA", ids(1, 2), "2024-07-14 22:00", 60),
        ("2024-03-31", "SEM-DA", ids(1, 2, *range(4, 25)), "2024-03-30 23:00", 60),
        ("2024-03-31", "SEM-DA", ids(*range(1, 24)), "2024-03-30 23:00", 60),
        ("2024-10-27", "SEM-DA", ids(1, 2, 3, "03B", *range(4, 25)), "2024-10-26 22:00", 60),
        ("2024-10-27", "SEM-DA", ids(*range(1, 26)), "2024-10-26 22:00", 60),
        ("2026-01-15", "SEM-DA", ids(1, 2), "2026-01-14 23:00", 30),
        ("2026-03-29", "SEM-DA", ids(1, 2, 3, 4, *range(7, 49)), "2026-03-28 23:00", 30),
        ("2025-10-26", "ROI-DA", ids(*range(1, 49), "05B", "06B"), "2025-10-25 22:00", 30),
        ("2025-10-26", "SEM-DA", ids(*range(1, 51)), "2025-10-25 22:00", 30),
        ("2024-01-15", "NI-IDA1", ids(1, 2), "2024-01-14 23:00", 30),
        ("2024-01-15", "SEM-IDA2", ids(*range(25, 49)), "2024-01-15 11:00", 30),
        ("2024-01-15", "SEM-IDA3", ids(*range(1, 13)), "2024-01-15 17:00", 30),
    ],
)
def test_time_steps_follow_one_another_from_their_start(read, day, area, labels, first, minutes):
    [found] = read(curves_xml(date.fromisoformat(day), dict.fromkeys(labels, PAIR), area))
    start = datetime.fromisoformat(first).replace(tzinfo=UTC)
    assert found.starts == [start + timedelta(minutes=minutes * n) for n in range(len(labels))]
    assert (found.auction, read.warnings) == (area.partition("-")[2], [])


def test_the_repeated_hour_keeps_its_own_curves_and_an_unknown_step_is_named(read):
    dearer = PAIR[0], [(price, mw + 200) for price, mw in PAIR[1]]
    steps = {"03B": dearer, "03": PAIR, "04": PAIR, "04B": PAIR}
    [day] = read(curves_xml(date(2024, 10, 27), steps))
    assert utc_times(day) == ["27 00:00", "27 01:00", "27 02:00"]
    assert [period.price for period in auction_periods(day)] == [100, 110, 100]
    assert "left out: '04B'" in read.warnings[0]


def test_curves_may_say_quantity_use_attributes_and_have_a_namespace(read):
    text = curves_xml(DAY, {"01": PAIR})
    as_attributes = text.replace("><Price>", ' Price="').replace("</Price><Volume>", '" Volume="')
    for other in (
        text.replace("Volume", "Quantity"),
        as_attributes.replace("</Volume>", '">'),
        text.replace("<BidAskCurves>", '<BidAskCurves xmlns="urn:x">'),
    ):
        assert auction_periods(read(other)[0], 400)[0].shifted_price == 80


def test_the_two_jurisdictions_are_added_unless_the_island_s_curves_are_known(read):
    steeper = [[(price, mw / 4) for price, mw in side] for side in PAIR]
    roi, ni, twin, island = (
        curves_xml(DAY, {"01": pair}, f"{area}-DA")
        for area, pair in (("ROI", PAIR), ("NI", steeper), ("NI", PAIR), ("SEM", PAIR))
    )
    for texts, price in ((roi, ni), 84), ((roi, twin), 80), ((roi, ni, island), 80), ((ni,), 20):
        [day] = read(*texts)
        assert auction_periods(day, 400)[0].shifted_price == price
    assert "Northern Ireland alone" in str(pricing.explain_auction(day, day.starts[0]))


@pytest.mark.parametrize(
    "text",
    [
        STEPS,
        STEPS.replace(",", ";").replace("50.5", "50,5").replace("2026-01-15", "15/01/2026"),
        STEPS.replace("sell", "Offer").replace("buy", "BID").replace("quantity_mw", "Volume (MW)"),
        STEPS.replace("sell,10,", "sell,10,-").replace("50.5,", "50.5,-"),
        STEPS.replace("_mw", " (MWh)").replace(",100", ",50").replace(",150", ",75"),
        STEPS.replace("start_time", "Date,Time").replace("15 17", "15,17"),
        "Bids\n\n" + STEPS + "\nSource: synthetic\n",
        json.dumps(list(csv.DictReader(STEPS.splitlines()))),
    ],
    ids=range(8),
)
def test_a_table_of_steps_in_any_form(read, text):
    [day] = read(text)
    assert utc_times(day) == ["15 17:00", "15 17:30"]
    figures = [(p.price_low, p.price, p.price_high, p.volume_mw) for p in auction_periods(day)]
    assert figures == [(50.5, 50.5, 50.5, 150), (10, 30.25, 50.5, 100)]


def test_the_sides_may_come_in_two_files_and_a_repeated_file_adds_nothing(read):
    header, *rows = STEPS.splitlines(True)
    sides = ["".join([header, *(row for row in rows if side in row)]) for side in ("buy", "sell")]
    expected = auction_periods(read(STEPS)[0])
    assert auction_periods(read(*sides, STEPS)[0]) == expected
    assert read.warnings == []
    assert auction_periods(read(STEPS.replace("3000", "20"), STEPS)[0]) == expected
    assert "differs from an earlier file" in read.warnings[0]


def test_another_country_s_curves_are_known_by_their_name_or_their_offset(read):
    assert read(STEPS)[0].limits.cap == 4000
    assert read(STEPS, name="france_bids")[0].market.area == "FR"
    elsewhere = STEPS.replace(":00,", ":00+01:00,").replace(":30,", ":30+01:00,")
    assert read(elsewhere)[0].market.area == "Abroad"
    assert read(elsewhere, choices={"auction": "IDA1"})[0].key == (DAY, "IDA1", "")


def test_steps_of_an_hour_that_occurred_twice_are_not_added_together(read):
    text = STEPS.replace("2026-01-15 17:00", "2025-10-26 01:00").replace("2026-01-15", "2025-10-26")
    [day] = read(text, choices={"timezone": "Europe/Dublin"})
    assert utc_times(day) == ["26 17:30"]
    assert "2025-10-26 01:00 occurred twice" in read.warnings[0]


def test_italy_s_published_prices_lie_where_its_curves_cross():
    days = pricing.read_auctions(reference_data("auctions"))
    periods = pricing.auction_frames(days, 500).periods
    assert len(periods) == 104
    assert periods.published_price.between(periods.price_low, periods.price_high).all()
    assert (periods.price_low == periods.price_high).sum() == 87
    top = periods.loc[at := periods.price.idxmax()]
    assert top.start_time == datetime.fromisoformat("2025-04-04 07:00+02:00")
    assert (top.price_low, top.price_high, top.shifted_price) == (180.86, 181, 180)
    assert pricing.auction_frames(days, -500).periods.shifted_price[at] == 187.17


def test_semopx_s_own_result():
    days = pricing.read_auctions(reference_data("exports/semopx_result.csv"))
    periods, trades, _ = pricing.auction_frames(days)
    assert trades.unit.nunique() == 379
    assert trades.groupby("start_time").traded_mw.sum().abs().max() < 1e-6
    peak = auction_periods(days[0])[periods.published_price.idxmax()]
    assert (f"{peak.start_time:%H:%M}", peak.sold_mw, round(peak.hhi)) == ("08:00", 5474.6, 1067)
    assert round(100 * peak.sold_mw_by_owner["ELSUPPLY"] / peak.sold_mw, 1) == 23.6
    [prices_only] = pricing.read_auctions(reference_data("exports/semopx_result.json"))
    assert (len(prices_only.published), prices_only.trades) == (48, None)
