"""Forecasts of load and wind. The small files are synthetic."""

from datetime import UTC, datetime

import pytest

from pricing.readers.prices import HistoryOptions, read_history
from tests.support import reference_data

HEADER = "PublishTime,StartTime,EndTime,LoadForecastROI,LoadForecastNI,AggregatedForecast\n"
ROW = "2024-07-09 06:00,2024-07-10 16:00,2024-07-10 16:30,900,100,1000\n"


@pytest.fixture
def read(tmp_path):
    def read(files, warn=None, understood=None, **choices):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        options = HistoryOptions(context=True, choices=choices)
        paths = [tmp_path / name for name in files]
        return read_history(*paths, options=options, warn=warn, understood=understood)

    return read


def told(history):
    return {(s.role, s.jurisdiction): [point.price for point in s.points] for s in history}


@pytest.mark.parametrize(
    ("name", "role", "asks"),
    [
        ("DemandForecast.csv", "load_forecast", False),
        ("export.csv", "load_forecast", False),
        ("WindForecast (2).csv", "wind_forecast", True),
        ("wind_2024.csv", "wind_forecast", True),
        ("days_of_low_wind.csv", "load_forecast", True),
    ],
)
def test_a_files_name_is_evidence_and_the_islands_column_is_kept(read, name, role, asks):
    warnings, decisions = [], []
    history = read({name: HEADER + ROW}, warnings.append, decisions.append)
    assert told(history) == {(role, "ROI"): [900], (role, "NI"): [100], (role, ""): [1000]}
    assert len(warnings) == sum(decision.topic == "content" for decision in decisions) == asks


@pytest.mark.parametrize("header", [HEADER.lower(), HEADER.upper()])
def test_jurisdictions_are_known_in_any_case(read, header):
    assert told(read({"load.csv": header + ROW})) == told(read({"load.csv": HEADER + ROW}))


def test_the_user_overrules_the_name(read):
    history = read({"WindForecast.csv": HEADER + ROW}, content="load_forecast")
    assert {series.role for series in history} == {"load_forecast"}


def test_a_choice_for_the_wind_file_is_not_one_for_the_load_file(read):
    decisions = []
    read({"load.csv": HEADER + ROW, "wind.csv": HEADER + ROW}, understood=decisions.append)
    assert len({each.key for each in decisions if each.topic == "role of LoadForecastNI"}) == 2


@pytest.mark.parametrize(
    ("hours", "counts"), [(["06:00", "09:59", "10:01"], "09:59"), (["12:00", "10:30"], "10:30")]
)
def test_the_last_publication_before_the_auction_counts_or_else_the_first_after(
    read, hours, counts
):
    # The auction closes at 11:00 Irish time, which in summer is 10:00 UTC.
    report = (
        '<OutboundData DatasetName="PUB_DailyLoadFcst" PublishTime="2024-07-09T{}:00">'
        '<PUB_DailyLoadFcst StartTime="2024-07-10T16:00:00" AggregatedForecast="{}"/>'
        "</OutboundData>"
    )
    reports = {f"{mw}.xml": report.format(hour, mw) for mw, hour in enumerate(hours, 4000)}
    rows = [f"2024-07-09 {hour},2024-07-10 16:00,{mw}\n" for mw, hour in enumerate(hours, 4000)]
    for files in reports, {"all.csv": "".join(["Published,Start,Load forecast\n", *rows])}:
        warnings = []
        history = read(files, warnings.append)
        assert told(history) == {("load_forecast", ""): [4000 + hours.index(counts)]}
        assert f"left out: {len(hours) - 1}." in warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        "EffectiveTime,FieldName,Region,Value\n10-Jul-2024 17:30:00,WIND_FCAST,NI,29\n"
        "10-Jul-2024 17:30:00,WIND_ACTUAL,NI,31\n",
        "DATE & TIME, FORECAST WIND(MW), ACTUAL WIND(MW), REGION\n"
        "10 July 2024 17:30,29,31,Northern Ireland\n",
    ],
)
def test_eirgrids_exports_are_in_irish_time(read, text):
    history = read({"export.csv": text})
    assert told(history) == {("wind_forecast", "NI"): [29], ("wind", "NI"): [31]}
    assert history[0].points[0].start_time == datetime(2024, 7, 10, 16, 30, tzinfo=UTC)


def test_semos_forecasts_for_17_00_on_2_january_2019():
    history = read_history(reference_data("forecasts"), options=HistoryOptions(context=True))
    when = datetime(2019, 1, 2, 17, tzinfo=UTC)
    found = {s.label: round(p.price) for s in history for p in s.points if p.start_time == when}
    assert (found["Load forecast"], found["Wind forecast"], len(found)) == (5930, 567, 6)
