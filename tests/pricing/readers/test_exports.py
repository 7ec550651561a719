"""Synthetic files in the manner of each publisher. In every one, 700 is the only high price."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from pricing.published.events import find_events
from pricing.readers.prices import HistoryOptions, read_history
from tests.scheduler.files.samples import problems


@pytest.fixture
def read(tmp_path):
    def read(content, name="export.csv", warn=None, **options):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return read_history(tmp_path / name, options=HistoryOptions(**options), warn=warn)

    return read


def lines(header, *rows):
    return "\n".join([header, *rows]) + "\n"


def day_of(pattern, numbers, high, separator="\n"):
    return separator.join(pattern.format(n=n, price=700 if n == high else 50) for n in numbers)


def clocks(first, count, minutes=30):
    start = datetime.fromisoformat(first)
    return [start + timedelta(minutes=minutes * step) for step in range(count)]


HOURS, HALVES = range(1, 25), range(1, 49)
# The file, when the high price starts in UTC, and the period's minutes.
EXPORTS = {
    "entsoe autumn": (
        lines(
            '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|IE(SEM)"',
            '"30.10.2022 01:00 - 30.10.2022 02:00","50","EUR"',
            '"30.10.2022 02:00 - 30.10.2022 03:00","51","EUR"',
            '"30.10.2022 02:00 - 30.10.2022 03:00","700","EUR"',
            '"30.10.2022 03:00 - 30.10.2022 04:00","-",""',
        ),
        "2022-10-30 01:00",
        60,
    ),
    "entsoe spring": (
        lines(
            "MTU (CET/CEST),Day-ahead Price [EUR/MWh]",
            "27.03.2022 01:00 - 27.03.2022 02:00,50",
            "27.03.2022 02:00 - 27.03.2022 03:00,",
            "27.03.2022 03:00 - 27.03.2022 04:00,700",
        ),
        "2022-03-27 01:00",
        60,
    ),
    "entsoe file library": (
        lines(
            "DateTime(UTC)\tResolutionCode\tAreaCode\tAreaTypeCode\tAreaName\tPrice[Currency/MWh]"
            "\tCurrency\tUpdateTime(UTC)",
            "2024-07-01 10:00:00.000\tPT15M\t10Y1\tBZN\tFI\t700\tEUR\t2024-06-30 11:00:01",
            "2024-07-01 10:00:00.000\tPT60M\t10Y2\tBZN\tEE\t60\tEUR\t2024-06-30 11:00:02",
        ),
        "2024-07-01 10:00",
        15,
    ),
    "nord pool elspot": (
        lines(
            "Elspot Prices in EUR/MWh;;;\nData was last updated 31-12-2019;;;\n;Hours;SYS;SE3",
            "01-07-2019;22\xa0-\xa023;27,5;28,25",
            "01-07-2019;23\xa0-\xa000;27,5;700,00",
        ),
        "2019-07-01 21:00",
        60,
    ),
    "nord pool portal": (
        lines(
            "Delivery Start (CET);Delivery End (CET);NO1 Price (EUR);NO2 Price (EUR)",
            "01.07.2024 00:00:00;01.07.2024 01:00:00;31.5;700",
        ),
        "2024-06-30 22:00",
        60,
    ),
    "nord pool json": (
        json.dumps(
            {
                "currency": "EUR",
                "multiAreaEntries": [
                    {
                        "deliveryStart": f"2024-07-01T{hour}:00:00Z",
                        "deliveryEnd": f"2024-07-01T{hour + 1}:00:00Z",
                        "entryPerArea": {"NO1": price, "NO2": 5},
                    }
                    for hour, price in ((10, 4), (11, 700))
                ],
            }
        ),
        "2024-07-01 11:00",
        60,
    ),
    "aemo": (
        lines(
            "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
            "NSW1,2022/01/01 00:05:00,7000,50,TRADE",
            "NSW1,2022/01/01 00:10:00,7000,700,TRADE",
        ),
        "2021-12-31 14:05",
        5,
    ),
    "ercot real time": (
        lines(
            "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
            "SettlementPointPrice,DSTFlag",
            *(
                f"11/06/2022,2,{n},{hub},HU,{700 if (n, hub, flag) == (3, 'B', 'Y') else n},{flag}"
                for flag in "YN"
                for n in (1, 2, 3, 4)
                for hub in "AB"
            ),
        ),
        "2022-11-06 07:30",
        15,
    ),
    "ercot day ahead": (
        lines(
            "Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,Settlement Point Price",
            day_of("07/04/2022,{n:02}:00,N,HB_NORTH,{price}", HOURS, 24),
        ),
        "2022-07-05 04:00",
        60,
    ),
    "pjm": (
        lines(
            "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,type,"
            "system_energy_price_da,total_lmp_da,congestion_price_da,marginal_loss_price_da",
            "7/4/2022 4:00:00 PM,7/4/2022 12:00:00 PM,1,PJM-RTO,ZONE,900,700,-200,0",
            "7/4/2022 5:00:00 PM,7/4/2022 1:00:00 PM,1,PJM-RTO,ZONE,50,50,0,0",
        ),
        "2022-07-04 16:00",
        60,
    ),
    "nyiso": (
        lines(
            "Time Stamp,Time Zone,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
            *(
                f"11/06/2022 {clock},{zone},{name},61757,{price if name == 'WEST' else 9},600"
                for clock, zone, price in (("01:00", "EST", 700), ("01:00", "EDT", 8))
                for name in ("CAPITL", "WEST")
            ),
        ),
        "2022-11-06 06:00",
        60,
    ),
    "elexon long day": (
        lines(
            "Settlement Date,Settlement Period,System Sell Price (£/MWh),Net Imbalance Volume",
            day_of("30/10/2022,{n},{price},900", range(1, 51), 50),
        ),
        "2022-10-30 23:30",
        30,
    ),
    "smard": (
        lines(
            "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions",
            "Jul 1, 2022 11:00 PM;Jul 2, 2022 12:00 AM;700.00",
        ),
        "2022-07-01 21:00",
        60,
    ),
    "unix times": (
        json.dumps({"unix_seconds": [1656669600, 1656670500], "price": [5, 70], "unit": "c/kWh"}),
        "2022-07-01 10:15",
        15,
    ),
    "a unit in each row": (
        json.dumps(
            {"data": [{"start_timestamp": 1656669600000, "marketprice": 0.7, "unit": "Eur/kWh"}]}
        ),
        "2022-07-01 10:00",
        30,
    ),
    "hours across": (
        lines(
            "Prices in EUR/MWh (CET)\nDelivery day," + day_of("Hour {n}", HOURS, 0, ",") + ",Max",
            "13/07/2022," + day_of("{price}", HOURS, 18, ",") + ",700",
        ),
        "2022-07-13 15:00",
        60,
    ),
    "periods across": (
        lines(
            "Trade Date,Variable," + day_of("{n}", HALVES, 0, ","),
            "2013-07-01,SMP," + day_of("{price}", HALVES, 48, ","),
            "2013-07-01,System load," + day_of("4000", HALVES, 0, ","),
        ),
        "2013-07-02 04:30",
        30,
    ),
    "dates across": (
        lines("SMP\n,2013-07-01,2013-07-02", "17:00,50,51", "17:30,52,700", "Max,52,700"),
        "2013-07-02 16:30",
        30,
    ),
    "times along a row": (
        lines("Time,2013-07-01 17:00,2013-07-01 17:30", "Load,4000,4100", "SMP,50,700"),
        "2013-07-01 16:30",
        30,
    ),
    "semo by run and currency": (
        lines(
            "TRADE_DATE,RUN_TYPE,CURRENCY_FLAG,DELIVERY_HOUR,DELIVERY_INTERVAL,SMP,NOTE,NOTE",
            "01-Jul-13,EP2,EUR,6,2,700,1,2",
            "01-Jul-13,EP2,GBP,6,2,600,1,2",
            "01-Jul-13,EA,EUR,6,2,80,1,2",
        ),
        "2013-07-02 04:30",
        30,
    ),
    "a date in three columns": (
        lines("Year,Month,Day,Hour,Price", day_of("2013,7,1,{n},{price}", range(24), 17)),
        "2013-07-01 16:00",
        60,
    ),
    "a day of 25 counted hours": (
        lines("Date (CET),Hour,Price", day_of("2022-10-30,{n},{price}", range(1, 26), 25)),
        "2022-10-30 22:00",
        60,
    ),
    "a day of 23 counted hours": (
        lines("Date (CET),Hour ending,Price", day_of("2022-03-27,{n},{price}", range(1, 24), 23)),
        "2022-03-27 21:00",
        60,
    ),
    "the last period ends at 00:00": (
        lines("Date,Time ending,SMP", "2013-02-11,23:30,5", "2013-02-11,00:00,700"),
        "2013-02-11 23:30",
        30,
    ),
    "times run to 24:00": (
        lines("Date,Time,SMP", "2013-02-11,23:30,700", "2013-02-11,24:00,5"),
        "2013-02-11 23:00",
        30,
    ),
    "month first by sequence": (
        lines("Time,SMP", "02/01/2013 23:30,5", "02/02/2013 00:00,5", "02/03/2013 00:00,700"),
        "2013-02-03 00:00",
        30,
    ),
    "local time shown by a clock change": (
        lines("Time,Price", *(f"2022-03-27 0{h}:00,{700 if h == 3 else h}" for h in (0, 2, 3))),
        "2022-03-27 02:00",
        60,
    ),
    "local time shown by trade dates": (
        lines(
            "Trade Date,Time,Price",
            *(
                f"2021-07-14,{at:%H:%M},{700 if f'{at:%H:%M}' == '23:30' else 5}"
                for at in clocks("2021-07-13 23:00", 48)
            ),
        ),
        "2021-07-13 22:30",
        30,
    ),
    "a summer-time flag": (
        lines(
            "Time,DST,SMP",
            *("2016-10-30 00:30,1,5", "2016-10-30 01:00,0,700", "2016-10-30 01:00,1,6"),
        ),
        "2016-10-30 01:00",
        30,
    ),
    "a row of units": (
        lines("Time,Price,Load", "UTC,c/kWh,GW", "2013-07-01 10:00,70,4"),
        "2013-07-01 10:00",
        30,
    ),
    "a unit amid the name": (
        lines("Time,Price (c/kWh) before VAT", "2013-01-01 10:00,70"),
        "2013-01-01 10:00",
        30,
    ),
    "hours written as 0100": (
        lines("Date,Hour ending CET,Price", day_of("2022-07-12,{n:02}00,{price}", HOURS, 24)),
        "2022-07-12 21:00",
        60,
    ),
    "a column of offsets": (
        lines("Time,UTC offset,Price", "2022-07-12 10:00,2,700"),
        "2022-07-12 08:00",
        30,
    ),
    "a title says that periods end": (
        lines("Times are period ending\nTime,Price", "2022-07-12 10:00,700", "2022-07-12 11:00,7"),
        "2022-07-12 09:00",
        60,
    ),
    "pandas json": (
        json.dumps({"Price": {"1656669600000": 5, "1656673200000": 700}}),
        "2022-07-01 11:00",
        60,
    ),
    "two header lines": (
        lines(
            "Date (GMT+1),Day Ahead Auction",
            ',"Price (EUR/MWh)"',
            *("2022-01-01T00:00+01:00,700", "2022-01-01T01:00+01:00,7"),
        ),
        "2021-12-31 23:00",
        60,
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports(read, name):
    content, start, minutes = EXPORTS[name]
    history = read(content, "export.json" if content.startswith("{") else "export.csv")
    [event] = find_events(history)
    assert (event.price, f"{event.start_time.astimezone(UTC):%F %R}") == (700, start)
    [series] = [series for series in history if series.label == event.label]
    assert (series.period_minutes, series.conflicts) == (minutes, [])


@pytest.mark.parametrize(
    ("content", "cause", "answer", "start"),
    [
        (
            "A time,B time,SMP\n2013-01-01 10:00,2013-01-01 11:00,700",
            "--time-column",
            {"time_column": "b time"},
            "11:00",
        ),
        (
            "Run time,SMP\n2013-01-01 10:00,700",
            "--time-column",
            {"time_column": "Run time"},
            "10:00",
        ),
        ("Time (HKT),SMP\n2013-01-01 10:00,700", "'HKT'", {"timezone": "Asia/Hong_Kong"}, "10:00"),
        (
            "Time,SMP (p/therm)\n2013-01-01 10:00,700",
            "'p/therm' is not known",
            {"choices": {"unit of SMP (p/therm)": "EUR/MWh"}},
            "10:00",
        ),
        ("Date,Hour,SMP\n2013-01-01,10,700", "--times", {"times": "end"}, "09:00"),
        (
            "Date,Period,SMP\n2013-01-01,3,700",
            "periods-from",
            {"choices": {"periods-from": "midnight"}},
            "01:00",
        ),
        (
            "Time,SMP (£/MWh)\n2013-01-01 10:00,560",
            "--rate GBP",
            {"choices": {"rate of GBP": "1.25"}},
            "10:00",
        ),
        (
            "Time,SMP (£/MW/h/h)\n2013-01-01 10:00,700",
            "cannot be converted",
            {"choices": {"unit of SMP (£/MW/h/h)": "EUR/MWh"}},
            "10:00",
        ),
    ],
)
def test_what_is_ambiguous_is_asked_and_can_be_answered(read, content, cause, answer, start):
    assert cause in str(problems(read, content)[0])
    [event] = find_events(read(content, **answer))
    assert (event.price, f"{event.start_time:%R}") == (700, start)


def test_numbers_that_are_always_high_are_not_taken_for_prices(read):
    text = lines("Time,Value", *(f"{at},4000" for at in clocks("2013-01-01", 48)))
    assert "not clear" in problems(read, text)[0].message
    [series] = read(text, "system_demand.csv", context=True)
    assert (series.label, find_events([series])) == ("Load", [])


def test_a_fault_in_context_refuses_nothing(read):
    warnings = []
    text = lines("Time,SMP,Load,Wind,Wind", "2013-01-01 10:00,5,x,1,2", "2013-01-01 10:30,6,9,1,2")
    history = read(text, context=True, warn=warnings.append)
    assert [(series.role, len(series.points)) for series in history] == [("smp", 2), ("load", 1)]
    assert {warning.column for warning in warnings} == {"Load", "Wind"}


def test_float_noise_at_a_limit_is_the_limit(read):
    warnings = []
    text = lines("Time,SMP", "2013-01-01 10:00,1000.0000000001", "2013-01-01 10:30,999.9999999999")
    events = find_events(read(text, warn=warnings.append))
    assert ([event.kind for event in events], warnings) == (["price_cap"] * 2, [])


@pytest.mark.parametrize(
    ("content", "label", "area", "currency"),
    [
        ("HourUTC,SpotPriceDKK\n2022-01-01 10:00,372", "Day-ahead price (DKK)", "Abroad", "DKK"),
        ("Date,Hour ending,HOEP\n2022-01-01,11,372", "HOEP (Ontario)", "Ontario", "CAD"),
        ("Time,Country,Price\n2022-01-01 10:00,Germany,372", "Price (DE)", "DE", "EUR"),
        ("Time,Price,BZN|FI\n2022-01-01 10:00,372", "Price (FI)", "FI", "EUR"),
        ("Time,GB price (£/MWh)\n2022-01-01 10:00,372", "GB price (GB GBP)", "GB", "GBP"),
    ],
)
def test_another_countrys_prices_have_their_own_market(read, content, label, area, currency):
    [series] = read(content)
    assert (series.label, series.market.area, series.market.currency) == (label, area, currency)
    assert series.points[0].price == 372


def test_prices_abroad_have_no_cap_and_a_midnight_day_unless_a_market_is_given(read):
    content = "Time (CET),Area,Price\n2022-07-01 23:00,FI,20000\n2022-07-02 00:00,FI,50"
    abroad, irish = read(content), read(content, market="sem")
    assert [point.trading_day.day for point in abroad[0].points] == [1, 2]
    assert [point.trading_day.day for point in irish[0].points] == [1, 1]
    assert [event.kind for event in find_events(abroad)] == ["high_price"]
    assert [event.kind for event in find_events(irish)] == ["price_cap"]


def test_a_foreign_currency_held_to_irish_limits_is_warned_of(read):
    warnings = []
    read("Date,Hour,HOEP\n2022-01-01,1,32.5\n2022-01-01,2,59", warn=warnings.append, market="isem")
    assert ["in CAD" in warning.message for warning in warnings] == [True]


@pytest.mark.parametrize(
    ("area", "market", "label"),
    [
        ("SEM-DA", "day_ahead", "Day-ahead price"),
        ("ROI-IDA2", "intraday", "Intraday price (IDA2)"),
        ("Ireland", "imbalance", "Price (Ireland)"),
    ],
)
def test_an_irish_series_takes_the_market_of_its_role(read, area, market, label):
    [series] = read(f"Area,Time,Price\n{area},2022-01-01 10:00,50")
    assert (series.market.key, series.label) == (market, label)


@pytest.mark.parametrize(
    ("name", "title", "market"),
    [
        ("day_ahead_2021.csv", "", "day_ahead"),
        ("export.csv", "Intraday auction results\n", "intraday"),
        ("export.csv", "", "imbalance"),
        ("imbalance_and_day_ahead.csv", "", "imbalance"),
    ],
)
def test_a_plain_price_takes_the_auction_that_its_file_names(read, name, title, market):
    [series] = read(f"{title}Time,Price\n2021-12-06 17:00,3000", name)
    assert series.market.key == market


def test_an_auctions_price_for_both_jurisdictions_is_one_series_unless_they_differ(read):
    content = "Time,NI-DA price,ROI-DA price\n2022-01-01 10:00,700,{}"
    assert [series.label for series in read(content.format(700))] == ["Day-ahead price"]
    assert [series.points[0].price for series in read(content.format(70))] == [700, 70]
    assert read(content.format(700), columns=["ROI-DA price"])[0].name == "ROI-DA price"


def test_a_row_in_another_currency_is_not_dropped(read):
    rows = ["2013-01-01 10:00,EUR,5", "2013-01-01 10:30,eur,6", "2013-01-01 11:00,GBP,8"]
    text = lines("Time,Currency,SMP", *rows)
    assert "--rate GBP" in problems(read, text)[0].fix
    [series] = read(text, choices={"rate of GBP": "1.25"})
    assert [point.price for point in series.points] == [5, 6, 10]


def test_whole_trading_days_in_another_zone_are_remarked_on(read):
    warnings = []
    text = lines("Time,Price", *(f"{at},5" for at in clocks("2021-07-13 23:00", 48)))
    [series] = read(text, warn=warnings.append)
    assert series.points[0].start_time == datetime(2021, 7, 13, 23, tzinfo=UTC)
    assert "whole trading days in Irish time" in warnings[0].message


def test_the_cause_is_known_when_only_smp_is_asked_for(read):
    [series] = history = read("Time,SMP,Shadow price\n2013-01-01 10:00,700,70", columns=["smp"])
    assert (series.name, find_events(history)[0].cause) == ("SMP", "uplift")
