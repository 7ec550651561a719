import pytest

from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.files import read_day
from semweb.days.models import DayVersion, StoredDay
from semweb.days.store import make_current, store_day, store_scenario
from tests.support import CASES

DAY = read_day(CASES / "merit_order.json")


def changed(**tables):
    return Day.model_validate(DAY.to_tables() | tables)


def with_demand(mw):
    return changed(demand=[{"period": period, "schedule_demand_mw": mw} for period in (1, 2)])


def test_a_correction_is_a_new_version_and_the_same_content_is_not(admin):
    days = (DAY, DAY, with_demand(50), DAY)
    stored = [store_day(day, "a", user=admin) for day in days]
    assert [(version.number, created) for version, created in stored] == [
        (1, True),
        (1, False),
        (2, True),
        (3, True),
    ]
    assert DayVersion.objects.get(number=2).inputs == with_demand(50)
    assert StoredDay.objects.get().current.number == 3


def test_a_proposed_correction_waits_until_it_is_made_current(db):
    store_day(DAY, "a", user=None)
    proposed = store_day(with_demand(50), "a", user=None, current=False).version
    assert StoredDay.objects.get().current.number == 1
    make_current(proposed)
    assert StoredDay.objects.get().current == proposed


def test_a_name_stays_with_its_date(db):
    later = changed(day={"trading_day": "2015-03-03"})
    names = [store_day(day, "offers", user=None).version.day.name for day in (DAY, later, later)]
    assert names == ["offers", "offers_2015-03-03", "offers_2015-03-03"]
    assert store_day(DAY, user=None).version.day.name == "2015-03-02"


def test_a_day_without_a_date_is_refused(db):
    with pytest.raises(InputError, match="needs a date"):
        store_day(changed(day={"trading_day": None}), "a", user=None)


def test_a_version_cannot_be_changed(stored_case):
    with pytest.raises(TypeError, match="never changes"):
        stored_case("merit_order").save()


def test_a_scenario_is_stored_as_its_changes(stored_case, analyst):
    base = stored_case("merit_order")
    offers = [DAY.to_tables()["offers"][0], {"unit": "B", "quantity_mw": 90, "price": 77}]
    what_if = changed(offers=offers, availability=[{"unit": "B", "period": 2, "max_mw": 0}])
    scenario = DayVersion.objects.get(pk=store_scenario(base, what_if, "B trips", user=analyst).pk)
    assert scenario.inputs.content_hash() == scenario.content_hash == what_if.content_hash()
    assert '"A"' not in scenario.content.tables
    assert StoredDay.objects.get().current == base
