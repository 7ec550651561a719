from datetime import UTC, datetime

import pytest

from pricing.markets import SEM
from pricing.published.events import find_events
from pricing.published.roles import meaning_of
from pricing.published.series import PricePoint, PriceSeries


def series(name, *prices):
    starts = [datetime(2011, 1, 6, 10 + hour, tzinfo=UTC) for hour in range(len(prices))]
    pairs = zip(starts, prices, strict=True)
    points = [PricePoint(at, at.date(), SEM, price) for at, price in pairs if price is not None]
    return PriceSeries(name, 60, tuple(points))


@pytest.mark.parametrize(
    ("name", "role", "label"),
    [
        ("SMPEP2", "smp", "SMP, ex-post"),
        ("EA-SMP", "smp", "SMP, ex-ante"),
        ("Ex-Post Indicative SMP (€/MWh)", "smp", "SMP, ex-post indicative"),
        ("EA-SHADOW_PRICE", "shadow_price", "Shadow price, ex-ante"),
        ("SystemLoadEP2", "load", "Load, ex-post"),
        ("SEMO-WIND-FORECAST_MW", "wind_forecast", "Wind forecast (SEMO)"),
        ("Eirgrid-WIND", "wind", "Wind (EirGrid)"),
        ("ImbalancePrice", "imbalance_price", "Imbalance price"),
        ("ImbalanceSettlementPrice", "settlement_price", "Settlement price"),
        ("Day-ahead Price [EUR/MWh]", "day_ahead_price", "Day-ahead price"),
        ("NetImbalanceVolume", "qniv", "QNIV"),
        ("AdministeredScarcityPrice", "scarcity_price", "Scarcity price"),
        ("MarketBackupPrice", "backup_price", "Back-up price"),
        ("HOEP", "price", "HOEP"),
        ("localavgsmpD=7", "other", "localavgsmpD=7"),
    ],
)
def test_a_name_gives_role_and_label(name, role, label):
    assert (series(name).role, series(name).label) == (role, label)


@pytest.mark.parametrize(
    "name", ["ORKWindspeed", "DemandControlVolume", "SEMOgenbids_supply-below-40euro", "EURGBPRate"]
)
def test_other_numbers_have_no_role(name):
    assert meaning_of(name).role is None


def test_context_makes_no_events():
    assert find_events([series("AdministeredScarcityPrice", -1000), series("Load", 4000)]) == []


def test_the_cause_is_read_from_the_shadow_price_of_the_same_run():
    history = [
        series("SMPEP2", 766, 700, 600, -100),
        series("Shadow price EP2", 78, 650, None, -100),
        series("Shadow price EA", 50, 50, 50, 50),
    ]
    causes = [event.cause for event in find_events(history) if event.series == "SMPEP2"]
    assert causes == ["uplift", "shadow_price", "unknown", "shadow_price"]
