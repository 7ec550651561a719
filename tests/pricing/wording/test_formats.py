from datetime import UTC, datetime

import pytest

from pricing.wording import formats


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (formats.number(199_903.2, 2), "199,903.20"),
        (formats.number(0.49729), "0.4973"),
        (formats.number(10_000), "10,000"),
        (formats.number(-0.001, 2), "0.00"),
        (formats.number(float("nan")), formats.MISSING),
        (formats.price(-100, "EUR"), "-€100.00/MWh"),
        (formats.price(None, "EUR"), formats.MISSING),
        (formats.money(8_717_195.54, "EUR"), "€8,717,196"),
        (formats.money(5, "CHF"), "CHF 5.00"),
        (formats.short_money(8_717_195.54, "USD"), "$8.72m"),
        (formats.signed(formats.percent(0.059, 1)), "+5.9%"),
        (formats.signed(formats.percent(-0.0047)), "-0.47%"),
        (formats.signed(formats.money(0, "EUR")), "€0"),
        (formats.mwh(104.04), "104 MWh"),
        (formats.duration(300), "5 min"),
        (formats.moment(datetime(2015, 6, 1, 23, 30, tzinfo=UTC)), "2 Jun 2015, 00:30"),
    ],
)
def test_formats(text, expected):
    assert text.replace(formats.MINUS, "-").replace("\xa0", " ") == expected
