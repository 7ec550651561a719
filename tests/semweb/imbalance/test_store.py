from datetime import UTC, date, datetime

import pytest

from pricing import Rules
from pricing.imbalance.series import SERIES_NAME
from pricing.imbalance.stacks import Stacks
from scheduler.errors import InputError
from scheduler.tables import Source
from semweb.imbalance.demo import add_imbalance_day
from semweb.prices.models import ImbalanceDay, Series, StoredPeriod
from semweb.prices.priced_stacks import PricedDay, stored_period
from semweb.prices.stack_store import store_stacks
from semweb.rulesets.store import create_rule_set
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.pricing.imbalance.support import (
    PRICE_XML,
    SETTLEMENT_XML,
    SHORT,
    actions_csv,
    actions_xml,
    stacks_of,
)

pytestmark = pytest.mark.django_db


def load(*texts):
    sources = [Source(f"file{n}", text.encode()) for n, text in enumerate(texts)]
    return store_all(read_files(sources, Answers()), None)


def browsable_prices():
    days = Series.objects.get(name=SERIES_NAME).days.all()
    return [point.price for day in days for point in day.points]


def test_reports_join_in_whatever_order_they_arrive():
    for text in PRICE_XML, actions_xml({0: SHORT}), SETTLEMENT_XML:
        load(text)
    period = stored_period(ImbalanceDay.objects.get(), 217)
    figures = [period.figures[key] for key in ("price", "published_price", "backup_price")]
    assert (figures, period.settlement["published_price"]) == ([80, 80, 55], 75.5)


def test_a_plain_table_is_stacks_and_no_price_history():
    assert [outcome.title for outcome in load(actions_csv({0: SHORT}))] == ["Imbalance actions"]
    assert browsable_prices() == [71]


def test_the_same_content_again_stores_nothing_and_a_correction_keeps_the_old():
    load(actions_csv({0: SHORT}))
    assert not load(actions_csv({0: SHORT[::-1]}))[0].changed
    assert "this replaces: 1" in load(actions_csv({0: SHORT[1:2]}))[0].message
    assert [row.current for row in StoredPeriod.objects.all()] == [False, True]
    assert browsable_prices() == [50]


def test_one_bad_file_stores_nothing():
    with pytest.raises(InputError, match=r"file1.*column price"):
        load(actions_xml({0: SHORT}), actions_csv({5: SHORT}).replace("300", "dear"))
    assert not ImbalanceDay.objects.exists()


def test_a_day_is_summarised_and_its_spike_joins_the_event_browser(evening, analyst_client):
    assert (evening.peak_price, evening.spike_count, evening.all_flagged_count) == (900, 1, 1)
    assert "900.00" in analyst_client.get("/").text
    assert f"{evening.get_absolute_url()}219/" in analyst_client.get("/events/2024-01-15/").text


def test_a_new_rule_set_reprices_the_days_that_it_covers(evening, run_jobs):
    rules = Rules().changed({"imbalance.all_flagged": "backup"})
    create_rule_set("Later", rules, date(2025, 1, 1), user=None)
    assert run_jobs() == []
    create_rule_set("Earlier", rules, date(2024, 1, 1), user=None)
    run_jobs()
    assert (ImbalanceDay.objects.get().spike_count, browsable_prices()) == (0, [55] * 6)


def test_a_price_that_is_lost_leaves_the_event_browser():
    load(actions_csv({0: SHORT, 5: SHORT}))
    load(actions_csv({5: [("A", 50, 0.1, 1)]}))
    assert browsable_prices() == [71]


@pytest.mark.parametrize(("month", "last", "hour", "length"), [(3, 31, 21, 276), (10, 27, 22, 300)])
def test_a_day_on_which_the_clocks_change(analyst_client, month, last, hour, length):
    final = datetime(2024, month, last, hour, 55, tzinfo=UTC)
    stacks = Stacks.of(stacks_of({0: SHORT}).actions.assign(start_time=final))
    (day,) = store_stacks(stacks, user=None)
    assert (day.trading_day, day.length) == (date(2024, month, last), length)
    assert f"{day.get_absolute_url()}{length}/" in analyst_client.get(day.get_absolute_url()).text


def test_the_demo_day_has_a_spike_and_an_all_flagged_period():
    add_imbalance_day({})
    day = ImbalanceDay.objects.get(synthetic=True)
    assert day.spike_count and (day.all_flagged_count, day.unpriced_count) == (1, 0)
    assert all(half["basis"] == "mean" for half in PricedDay(day).half_hours)
