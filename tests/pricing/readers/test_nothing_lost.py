"""A reader keeps two things apart, or says that it merged them or left one out. All synthetic."""

import json
from datetime import UTC
from pathlib import Path

import pytest

from pricing.published.events import find_events
from pricing.readers.prices import HistoryOptions, read_history
from scheduler.errors import InputError

FILES = Path(__file__).parent / "files"
ENTSOE = (FILES / "entsoe_points_left_out.xml").read_text(encoding="utf-8")


@pytest.fixture
def said():
    return []


@pytest.fixture
def read(tmp_path, said):
    def read(content, name="export.csv", **options):
        text = content if isinstance(content, str) else json.dumps(content)
        (path := tmp_path / name).write_text(text, encoding="utf-8")
        note = lambda each: said.append(str(each))  # noqa: E731
        return read_history(path, options=HistoryOptions(**options), warn=note, understood=note)

    return read


def prices(history):
    return [[point.price for point in series.points] for series in history]


def events(history):
    return [(f"{e.start_time.astimezone(UTC):%m-%d %H:%M}", e.price) for e in find_events(history)]


def hours(day, *values):
    return [{"start": f"2024-12-{day}T{h:02}:00Z", "price": v} for h, v in enumerate(values)]


@pytest.mark.parametrize(
    ("name", "counts", "found"),
    [
        ("reply_in_two_lists.json", [48], [("12-12 17:00", 700)]),
        ("two_imbalance_prices.csv", [48, 48], [("01-16 08:00", 653), ("01-16 17:30", 700)]),
        ("local_across_2018.csv", [96], [("09-29 17:00", 700), ("10-02 17:00", 700)]),
        ("entsoe_points_left_out.xml", [24], [("01-22 16:00", 612.4), ("01-22 17:00", 612.4)]),
    ],
)
def test_saved_files(name, counts, found):
    warnings = []
    history = read_history(FILES / name, warn=warnings.append)
    assert (list(map(len, prices(history))), events(history)) == (counts, found)
    assert not [w for w in warnings if "no price between" in w.message or "twice" in w.message]


def test_eirgrids_demand_peaks_at_16_30_utc():
    load, _ = read_history(FILES / "eirgrid_summer.csv", options=HistoryOptions(context=True))
    assert f"{max(load.points, key=lambda p: p.price).start_time.astimezone(UTC):%H:%M}" == "16:30"


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        ({"today": hours(11, 1, 2), "tomorrow": hours(12, 3)}, [[1, 2, 3]]),
        (
            [
                {"day": "2024-12-11", "rows": hours(11, 1, 2)},
                {"day": "2024-12-12", "rows": hours(12, 3)},
            ],
            [[1, 2, 3]],
        ),
        ({"DK1": hours(11, 1, 2), "DK2": hours(11, 3, 4)}, [[1, 2], [3, 4]]),
        (
            {"data": [{"zone": z, "rows": hours(11, n, 2)} for n, z in enumerate(("FI", "SE3"))]},
            [[0, 2], [1, 2]],
        ),
        ({"actual": hours(11, 1, 2), "forecast": hours(12, 3, 4, 5)}, [[1, 2]]),
    ],
)
def test_lists_of_one_shape_are_all_read(read, said, document, expected):
    assert prices(read(document, "reply.json")) == expected
    assert any("lists of one shape are read together" in text for text in said)


def test_a_list_of_another_shape_is_named_and_can_be_chosen(read, said):
    document = {"hours": hours(11, 1, 2), "peaks": [{"time": "2024-12-11T17:00Z", "smp": 9}]}
    assert prices(read(document, "reply.json")) == [[1, 2]]
    assert any("Left out: 'peaks'" in text for text in said)
    assert prices(read(document, "reply.json", choices={"list": "peaks"})) == [[9]]


@pytest.mark.parametrize(
    "text",
    [
        "Time,Imbalance price (+),Imbalance price (-)\n2023-01-16 10:00,1,2",
        "Time,Price <,Price >\n2023-01-16 10:00,1,2",
        "Time,Series,Value\n2023-01-16 10:00,Price+,1\n2023-01-16 10:00,Price-,2",
    ],
)
def test_names_that_differ_only_in_a_sign_are_two_series(read, text):
    history = read(text)
    assert (prices(history), len({series.label for series in history})) == ([[1], [2]], 2)


def test_a_signed_column_can_be_asked_for_alone():
    options = HistoryOptions(columns=["- Imbalance Price [EUR/MWh]"])
    history = read_history(FILES / "two_imbalance_prices.csv", options=options)
    assert events(history) == [("01-16 08:00", 653)]


@pytest.mark.parametrize(
    "name",
    [
        "ExchangeRate",
        "EURGBP",
        "Rainfall",
        "Reservoir level",
        "Hz",
        "Rate",
        "GBP per EUR",
        "Gas price",
    ],
)
def test_a_lone_column_named_as_something_else_is_no_price(read, name):
    text = f"Time,{name}\n2023-01-16 10:00,0.84\n2023-01-16 10:30,0.85"
    with pytest.raises(InputError, match=name):
        read(text)
    assert prices(read(text, columns=[name])) == [[0.84, 0.85]]


@pytest.mark.parametrize("name", ["Value", "Ireland", "EUR", "Cost", "Germany"])
def test_a_lone_column_whose_name_leaves_it_open_is_the_price(read, name):
    assert prices(read(f"Time,{name}\n2023-01-16 10:00,84")) == [[84]]


@pytest.mark.parametrize(
    ("header", "outturn", "forecast"),
    [("Status", "Actual", "Forecast"), ("Note", "", "predicted"), ("is_forecast", "0", "1")],
)
def test_rows_marked_as_forecasts_are_no_outturn(read, said, header, outturn, forecast):
    text = f"Time,Price,Load,{header}\n2023-01-16 10:00,50,4000,{outturn}\n"
    history = read(f"{text}2023-01-16 10:30,900,4100,{forecast}", context=True)
    assert [series.role for series in history] == ["price", "load", "load_forecast"]
    assert prices(history) == [[50], [4000], [4100]]
    assert any("marked as forecasts, and are not read as prices: 1." in text for text in said)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time,SMP,Gas price\n2013-01-16 10:00,1,2", "Left out: 'Gas price'."),
        ("Time,SMP\n2013-01-16 10:00,1\n2013-01-16 10:00,1", "count once: 1."),
        (
            "Time,SMP,Currency\n2013-01-16 10:00,1,E\n2013-01-16 10:00,2,P",
            "currency are left out: 1.",
        ),
        ("Time,NI-DA price,ROI-DA price\n2023-01-16 10:00,1,1", "is read once."),
        (
            "Date,00:00,00:30,01:00,01:30,Mean\n2023-01-16,1,1,1,1,1\nMax,1,1,1,1,1",
            "'Mean', 'Max'.",
        ),
    ],
)
def test_what_is_left_out_or_merged_is_said(read, said, text, words):
    read(text)
    assert any(words in sentence for sentence in said)


def test_another_countrys_local_time_is_its_own(read):
    history = read("Country,Datetime (Local),Price\nFinland,2022-07-01 20:00,700\nTotal,,700")
    assert history[0].market.area == "FI"
    assert events(history) == [("07-01 17:00", 700)]


def test_each_of_several_countries_has_its_own_local_time(read):
    text = "Country,Datetime (Local),Price\nIreland,2022-07-01 20:00,600\n"
    history = read(f"{text}Germany,2022-07-01 20:00,700")
    assert events(history) == [("07-01 18:00", 700), ("07-01 19:00", 600)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("exchange_rates.csv", "Time,Value\n2024-07-10 17:30,0.84"),
        ("export.csv", "EffectiveTime,FieldName,Value\n2024-07-10 17:30,INTER_EWIC,250"),
    ],
)
def test_plain_values_that_a_file_or_a_label_names_as_something_else_are_no_price(read, name, text):
    with pytest.raises(InputError, match="price"):
        read(text, name)


def test_an_entsoe_point_that_is_left_out_of_a_fixed_curve_is_a_gap(read):
    [series] = read(ENTSOE.replace("A03", "A01"), "reply.xml")
    assert (len(series.points), series.missing, series.market.key) == (8, 16, "day_ahead")


@pytest.mark.parametrize(
    ("code", "currency", "area"),
    [
        ("10YFI-1--------U", "EUR", "FI"),
        ("10YDK-2--------M", "EUR", "DK2"),
        ("10YGB----------A", "GBP", "GB"),
    ],
)
def test_an_entsoe_document_names_its_area_and_currency(read, code, currency, area):
    text = ENTSOE.replace("10Y1001A1001A59C", code).replace(">EUR<", f">{currency}<")
    [series] = read(text, "reply.xml")
    assert (series.market.area, series.market.currency) == (area, currency)
    assert series.points[0].price == 110.5


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("A44", "A65", "not of prices"),
        ("PT60M", "soon", "resolution"),
        ("<position>23", "<position>25", "no position 25"),
        ("2025-01-22T23", "2925-01-22T23", "Too many"),
    ],
)
def test_an_entsoe_document_that_cannot_be_read_says_why(read, old, new, words):
    with pytest.raises(InputError, match=words):
        read(ENTSOE.replace(old, new), "reply.xml")
