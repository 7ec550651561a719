"""A synthetic fortnight at a price of 100, and then a spike of 600 as one unit sells less."""

from datetime import UTC, date, datetime, timedelta

from benchmarks.harness.auction_files import curves_xml, result_csv
from scheduler.tables import Source
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all

DAY = date(2026, 4, 5)  # The clocks changed a week before.
SPIKE = datetime(2026, 4, 4, 22, tzinfo=UTC)
# Up to 1,000, supply is 400 + p MW. Demand is 1,000 MW at any price, so they cross at 600.
SUPPLY = [(-500, 400), (0, 400), (1000, 1400), (4000, 1500)]
DEMAND = [(-500, 1000), (4000, 1000)]
CHEAP = [(-500, 500), (4000, 500)]


def load(*sources):
    """What storing them says, and their warnings."""
    reading = read_files(sources, Answers())
    return [outcome.message for outcome in store_all(reading, None)], reading.warnings


def result(day, price=100, gas_mw=500, gas="GU_GAS"):
    orders = [
        ("Big", gas, [-gas_mw, -500]),
        ("Big", "GU_COAL", [-300, -300]),
        ("Small", "GU_OIL", [gas_mw - 700, -200]),
        ("Buyer", "SU_1", [1000, 1000]),
    ]
    return Source(f"MarketResult_{day}.csv", result_csv(day, [price, 100], orders).encode())


def results(days_before=14, gas="GU_GAS"):
    earlier = [result(DAY - timedelta(n), gas=gas) for n in range(days_before, 0, -1)]
    return [*earlier, result(DAY, 600, 100, gas)]


def curves(**more):
    steps = {"01": (SUPPLY, DEMAND), "02": (SUPPLY, CHEAP), **more}
    return Source("BidAskCurves_SEM-DA.xml", curves_xml(DAY, steps).encode())
