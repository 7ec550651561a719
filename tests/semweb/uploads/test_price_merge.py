"""A merge of prices is worked out before the transaction that stores it."""

from datetime import date, timedelta

import pytest

from scheduler.tables import Source
from semweb.prices import store
from semweb.prices.models import PriceDay
from semweb.uploads.items import Answers
from semweb.uploads.loading import prepare_all, read_files, store_all

pytestmark = pytest.mark.django_db


def reading(prices):
    """Synthetic: two equal prices on each day, by its number."""
    lines = (
        f"{date(2023, 1, 1) + timedelta(day)}T12:{minute},{price}\n"
        for day, price in prices.items()
        for minute in ("00", "30")
    )
    text = "StartTime,ImbalancePrice\n" + "".join(lines)
    return read_files([Source("a.csv", text.encode())], Answers())


def test_a_prepared_merge_is_not_worked_out_again(monkeypatch):
    prepare_all(ready := reading({0: 50}))
    monkeypatch.delattr(store, "_pack")
    store_all(ready, None)
    assert PriceDay.objects.get().count == 2


def test_what_another_writer_stored_since_is_kept():
    prepare_all(ready := reading({0: 50}))
    store_all(reading({0: 60}), None)
    assert "Times that had another price: 2" in ready.items[0].store(None).message
    assert [point.price for point in PriceDay.objects.get().points] == [50, 60, 50, 60]


def test_unusual_prices_are_counted_by_the_stored_days_but_not_in_the_released_keys():
    store_all(reading(dict.fromkeys(range(14), 50)), None)
    [item] = (ready := reading({14: 200, 15: 700})).items
    assert item.event_periods == 4
    assert (item.details()["event_periods"], item.details()["events_by_kind"]) == (
        2,
        {"high_price": 2},
    )
    [outcome] = store_all(ready, None)
    assert outcome.message.endswith("Periods with an event: 4, of which only unusual: 2.")


def test_earlier_days_move_the_usual_range_of_a_stored_one():
    store_all(reading({14: 200}), None)
    store_all(reading(dict.fromkeys(range(14), 50)), None)
    assert PriceDay.objects.last().usual_high == pytest.approx(50)
