from datetime import UTC, datetime

import pytest

from scheduler.tables import Report, Table
from scheduler.tables.numbers import parse_numbers
from scheduler.tables.times.cells import parse_times


def parsed(parse, *cells, delimiter=","):
    warnings = []
    values = parse(Table("f", "t", [], [], [], delimiter), "c", cells, Report(warnings.append))
    return ["bad" if isinstance(value, ValueError) else value for value in values], len(warnings)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 1234.5) for text in ("1,234.5", "1.234,5", "1 234,5", "1\xa0234.50", "1'234.5")],
        *[(text, 1234.5) for text in ("€1,234.50", "1234,5 €", "EUR 1234.5", "1.2345E+03")],
        *[(text, -5) for text in ("\u22125", "(5)", "-£5", "€ -5", "5-", "(€5.00)")],
        *[(text, "bad") for text in ("1,23,4", "1_000", "5%", "inf", "1e999", "-", "1 2", "5 kW")],
        ("0,125", 0.125),
        ("1,234,567", 1234567),
        ("NULL", None),
    ],
)
def test_numbers(text, value):
    assert parsed(parse_numbers, text) == ([value], 0)


def test_other_cells_settle_the_decimal_mark():
    assert parsed(parse_numbers, "1,234", "2,5") == ([1.234, 2.5], 0)
    assert parsed(parse_numbers, "1,234", "2.5", delimiter=";") == ([1234, 2.5], 0)
    assert parsed(parse_numbers, "1,234") == ([1234], 1)
    assert parsed(parse_numbers, "1,234", delimiter="\t") == (["bad"], 0)
    assert parsed(parse_numbers, "1,234", "1,5", "1.5") == (["bad", 1.5, 1.5], 1)


@pytest.mark.parametrize(
    "cell",
    [
        *("2013-02-26T17:30", "26/02/2013 17:30:00", "26.2.13 17:30", "26-Feb-13 5:30 PM"),
        *("Tuesday, 26th February 2013 17:30", "Feb 26, 2013, 5:30 p.m.", "20130226T1730"),
        *(41331.729167, "41331,729167", datetime(2013, 2, 26, 17, 29, 59, 997000)),
    ],
)
def test_times(cell):
    assert parsed(parse_times, cell) == ([datetime(2013, 2, 26, 17, 30)], 0)


def test_zones_and_the_end_of_the_day():
    values, _ = parsed(
        parse_times, "2013-07-01T01:00+01:00", "2013-06-30 24:00Z", "2013-06-30 24:30"
    )
    assert values == [datetime(2013, 7, 1, tzinfo=UTC)] * 2 + ["bad"]


def test_the_order_of_day_and_month_is_proven_or_stated():
    march_2 = datetime(2015, 3, 2)
    assert parsed(parse_times, "02/03/2015") == ([march_2], 1)
    assert parsed(parse_times, "02/03/2015", "13/03/2015") == ([march_2, datetime(2015, 3, 13)], 0)
    assert parsed(parse_times, "03/02/2015", "03/13/2015") == ([march_2, datetime(2015, 3, 13)], 1)
    assert parsed(parse_times, "13/03/2015", "03/13/2015")[0][1] == "bad"
