from datetime import date

import pytest

from scheduler.errors import InputError
from scheduler.tables import Source
from semweb.days.store import store_day
from semweb.units.models import Unit
from semweb.units.register import Origin, owners_on, register, store_unit_report
from tests.pricing.published.test_screens import FLEET, day
from tests.semweb.uploads.test_msq import load

pytestmark = pytest.mark.django_db


def report(trade_date, owner):
    row = (
        f'<PUB_DailyUnitData TradeDate="{trade_date}" ParticipantName="PT_1" ResourceName="A" '
        f'ParticipantFullName="{owner}" ResourceType="GEN" Jurisdiction="ROI" FuelType="GAS"/>'
    )
    return f'<OutboundData DatasetName="PUB_DailyUnitData">{row}{row}</OutboundData>'.encode()


def particulars(unit="A"):
    return Unit.objects.values_list("name", "owner", "fuel", "jurisdiction").get(unit=unit)


def test_each_particular_comes_from_the_most_trusted_and_latest_source():
    today = day(FLEET)
    store_day(today, user=None)
    register({"A": {"owner": "Trader"}, "C": {"owner": "Trader"}}, Origin.SEMOPX, date(2026, 1, 1))
    assert (particulars()[1], particulars("C")[1]) == ("X", "Trader")
    assert load("u.xml", report("2025-05-02", "New Ltd")) == {
        "Unit register": "New units: 0. Units changed: 1."
    }
    store_unit_report(Source("old.xml", report("2025-05-01", "Old Ltd")), user=None)
    assert particulars() == ("", "New Ltd", "gas", "ROI")
    assert owners_on(today) == {"A": "X", "B": "X", "C": "Trader"}

    load("stations.csv", "Unit ID;Station;Company\nA;Oileán 1;Ours\n007;;\n".encode())
    store_unit_report(Source("u.xml", report("2026-01-01", "Newer Ltd")), user=None)
    assert (particulars(), particulars("007")) == (("Oileán 1", "Ours", "gas", "ROI"), ("",) * 4)
    assert owners_on(today)["A"] == "Ours"


def test_rows_that_disagree_are_refused():
    with pytest.raises(InputError, match=r"row 3.*gives 'A' the owner 'X'"):
        load("owners.csv", b"unit,owner\nA,X\nA,Y\n")
    assert not Unit.objects.exists()


def test_another_report_is_refused():
    with pytest.raises(InputError, match="Use PUB_DailyUnitData as SEMO published it"):
        store_unit_report(Source("a.xml", b'<OutboundData DatasetName="PUB_Other"/>'), user=None)


def test_units_with_msq_are_registered():
    load("a.csv", b"Trade Date,Period,Unit,MSQ\n2011-01-16,1,GU_1,10\n2011-01-16,2,GU_1,20\n")
    assert particulars("GU_1") == ("",) * 4
