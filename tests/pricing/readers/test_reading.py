from collections import Counter
from datetime import datetime, time

import pytest

from pricing.published.events import find_events
from pricing.readers.prices import HistoryOptions, read_history
from tests.scheduler.files.samples import problems, workbook
from tests.support import reference_data

REPORT = """<?xml version='1.0'?><OutboundData DatasetName="PUB_5MinImbalPrc">
<PUB_5MinImbalPrc ROW="1" TradeDate="2019-07-02" StartTime="2019-07-01T22:05:00"
 ImbalancePrice="612.125" MarketBackupPrice="900" PMEA="10000"/></OutboundData>"""


@pytest.fixture
def read(tmp_path):
    def read(*contents, warn=None, **options):
        paths = [tmp_path / f"prices{number}" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_history(*paths, options=HistoryOptions(**options), warn=warn)

    return read


def events(history, *args):
    return [
        (e.kind, e.start_time.isoformat()[5:], str(e.trading_day)[5:])
        for e in find_events(history, *args)
    ]


def test_the_market_in_force_sets_zone_limits_and_trading_day(read):
    rows = ["2013-07-02 05:30,1000", "2013-07-02 06:00,-100", "2013-07-02 06:30,500"]
    rows += ["2019-07-01 21:30,1000", "2019-07-01 22:00,10000", "2019-07-01 22:30,-999"]
    assert events(read("\n".join(["time,price", *rows]))) == [
        ("price_cap", "07-02T05:30:00+01:00", "07-01"),
        ("price_floor", "07-02T06:00:00+01:00", "07-02"),
        ("high_price", "07-01T21:30:00+00:00", "07-01"),
        ("price_cap", "07-01T22:00:00+00:00", "07-02"),
    ]


def test_the_cap_is_that_of_the_trading_day(read):
    rows = ["2023-10-31 22:30,10000", "2023-10-31 23:00,10000", "2023-10-31 23:30,18577"]
    found = events(read("\n".join(["time,price", *rows])))
    assert [kind for kind, _, _ in found] == ["price_cap", "high_price", "price_cap"]


def test_market_zone_and_threshold_can_be_chosen(read):
    text = "time,price\n2013-07-02 05:30,1000\n"
    assert events(read(text, market="isem")) == [("high_price", "07-02T05:30:00+00:00", "07-02")]
    assert events(read(text, market="isem"), 1000) == []
    in_utc = [("price_cap", "07-02T05:30:00+00:00", "07-02")]
    assert (
        events(read(text, timezone="UTC"))
        == events(read(text.replace("time", "time (UTC)")))
        == in_utc
    )
    assert "time zone" in problems(read, text, timezone="../x")[0].message


@pytest.mark.parametrize(
    "content",
    [
        "Prices, final\n\nEnd;Start;SMP (€/MWh)\n26/02/2013 06:00;26/02/2013 05:30;1.000,00\n",
        "Date,Time,Price\n26-Feb-13,05:30,€1000\n",
        "Trade Date,Start Time,SMP\n25/02/2013,05:30,1000\n",
        "Trade Date,Period,SMP\n25/02/2013,48,1000\n",
        "DateTime,Value\n41331.229167,1000\n",
        ",SMP\n2013-02-26T05:30:00Z,1000\n",
        workbook(
            day=None, demand=[["Day", "Time", "SMP"], [datetime(2013, 2, 26), time(5, 30), 1000]]
        ),
    ],
    ids=range(7),
)
def test_layouts(read, content):
    assert events(read(content)) == [("price_cap", "02-26T05:30:00+00:00", "02-25")]


@pytest.mark.parametrize("order", [1, -1])
def test_the_repeated_hour_is_no_conflict(read, order):
    times = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    rows = [f"2013-10-27 {clock},{price}" for price, clock in enumerate(times)]
    [series] = read("\n".join(["time,smp", *rows[::order]]))
    assert [point.price for point in series.points] == [0, 1, 2, 3, 4, 5]
    assert series.conflicts == []


def test_times_that_never_occurred_are_kept_with_a_warning(read):
    warnings = []
    [series] = read("time,smp\n2013-03-31 01:00,600\n2013-03-31 02:00,7\n", warn=warnings.append)
    assert (len(series.points), series.conflicts) == (2, [])
    assert "never occurred" in warnings[0].message


def test_files_join_and_conflicting_rows_are_both_kept(read):
    first = "time,price\n2019-01-01 10:00,600\n2019-01-01 10:30,5\n2019-01-01 11:00,NULL\n"
    [series] = read(first, "time,Price\n2019-01-01 10:00,700\n2019-01-01 10:30,5\n")
    assert [(p.price, p.conflict) for p in series.points] == [(600, True), (700, True), (5, False)]
    assert series.missing == 1


def test_an_unclear_price_column_is_asked_for(read):
    text = "time,a,b\n2013-01-01 10:00,600,1\n"
    assert "--column in a command): 'a', 'b'" in problems(read, text)[0].fix
    assert [series.name for series in read(text, columns=["B"])] == ["b"]
    assert "'c'" in problems(read, text, columns=["c"])[0].message
    assert "not clear" in problems(read, "time,load\n2013-01-01 10:00,4000\n")[0].message


def test_bad_cells_are_all_named(read):
    text = "time,smp\n2013-01-01 10:00,dear\nsoon,2\n2013-01-01 11:00,3\n"
    assert {(p.row, p.column) for p in problems(read, text)} == {(2, "smp"), (3, "time")}


def test_semo_report_gives_its_one_price(read):
    [series] = history = read(REPORT)
    assert (series.name, series.period_minutes, series.points[0].price) == (
        "ImbalancePrice",
        5,
        612.125,
    )
    assert events(history) == [("high_price", "07-01T22:05:00+00:00", "07-02")]


def test_published_sem_prices():
    history = read_history(reference_data("prices/sem_2011_2013.csv"))
    assert [(s.run_type, len(s.points), s.missing, s.conflicts) for s in history] == [
        ("EA1", 38_012, 2, []),
        ("EP2", 38_012, 2, []),
    ]
    assert Counter((event.series, event.kind) for event in find_events(history)) == {
        ("SMPEA", "high_price"): 3,
        ("SMPEP2", "high_price"): 10,
        ("SMPEP2", "price_cap"): 1,
    }
    assert ("price_cap", "02-26T05:30:00+00:00", "02-25") in events(history)


def test_published_imbalance_prices():
    [series] = history = read_history(reference_data("prices/isem_imbalance_2018_2019.csv"))
    found = find_events(history)
    peak = max(found, key=lambda event: event.price)
    assert (len(found), peak.price, f"{peak.start_time:%F %R}") == (5, 3773.69, "2019-01-24 13:00")
    assert len(series.conflicts) == 307
