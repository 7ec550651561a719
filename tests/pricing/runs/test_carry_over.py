import pytest

from pricing import InputError, solve
from pricing.runs.carry_over import carry_over
from tests.days import make_day, running, unit

FLEET = [
    running("Base", 100, 10, initial_hours=3),
    unit("Idle", 100, 900, min_mw=5),
    unit("Peak", 100, 50, min_mw=10, no_load_cost=1, start_cost_cold=400),
]


def test_the_state_at_the_end_of_the_trading_day_is_carried():
    # Peak runs in periods 2 to 5, two of them in the overlap, so half its start is left to recover.
    before = make_day([50, 120, 130, 140, 140], *FLEET, day={"trading_periods": 3})
    today = make_day([50], *FLEET, unit("New", 5, 1), day={"trading_day": "2015-03-03"})
    run = solve(before)
    warnings = []
    base, _, _, peak = carry_over(today, before, run, warn=warnings.append).units
    assert (base.initial_on, base.initial_mw, base.initial_hours) == (True, 100, 4.5)
    assert (peak.initial_on, peak.initial_mw, peak.initial_hours) == (True, 30, 1)
    assert peak.carried_start_cost == 200
    assert "New" in warnings[0].message
    with pytest.raises(InputError, match="not the day before"):
        carry_over(before, before, run)
