"""Random days, checked against the rules straight from the day's tables."""

from math import inf

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pricing import Day, MioRules, compare_mio
from tests.days import pick, random_days

TINY = 1e-5
VARIANTS = [
    MioRules(rule=rule, price_pass=n) for n in (2, 1) for rule in ("incremental", "highest_slice")
]


@st.composite
def mio_days(draw):
    tables = draw(random_days()).model_dump()
    tables["day"]["period_minutes"] = draw(pick(5, 5, 10))
    tables["forbidden_regions"], tables["published"] = [], []
    for unit in tables["units"]:
        if unit["kind"] == "thermal":
            for rate in "ramp_up_mw_per_min", "ramp_down_mw_per_min":
                unit[rate] = unit[rate] and unit[rate] * 4
            unit["steady_intervals"] = draw(pick(0, 1, 3))
            for low, high in draw(pick([], [(15, 30)], [(0, 20), (32, 36)], [(5, 60)])):
                region = {"unit": unit["unit"], "from_mw": low, "to_mw": high}
                tables["forbidden_regions"].append(region)
            for period in draw(st.sets(st.integers(1, len(tables["demand"])), max_size=2)):
                tables["published"].append({"unit": unit["unit"], "period": period, "msq_mw": 0})
            unit["must_run"] = False
    for row in tables["availability"]:
        row["non_compliant"] = draw(st.booleans())
    for row in tables["demand"]:
        row["forecast_demand_mw"] = draw(pick(None, 50))
    return Day.model_validate(tables)


def limits_of(day, unit, period):
    """Lower and higher limit, which are both 0 while the unit is off."""
    row = next((r for r in day.availability if (r.unit, r.period) == (unit.unit, period)), None)
    low = unit.min_mw if row is None or row.min_mw is None else row.min_mw
    high = unit.max_mw if row is None or row.max_mw is None else row.max_mw
    off = any((r.unit, r.period) == (unit.unit, period) for r in day.published)
    return (0, 0) if off else (min(low, high), high)


def breaches(day, unit, output_mw):
    """(interval, constraint) for each rule that a thermal unit's output breaks."""
    split = len(output_mw) // day.periods
    rates = unit.ramp_up_mw_per_min, unit.ramp_down_mw_per_min
    up, down = (inf if rate is None else 5 * rate for rate in rates)
    before, was_on, heading, moved_at = unit.initial_mw, unit.starts_on, 0, 0
    for t, mw in enumerate(output_mw):
        low, high = limits_of(day, unit, t // split + 1)
        assert -TINY <= mw <= high + TINY
        change = mw - before
        if high > 0:
            if was_on and not -down - TINY <= change <= up + TINY:
                yield t + 1, "ramp"
            if not was_on and mw > max(low, unit.start_limit_mw or inf) + TINY:
                yield t + 1, "ramp"
            if mw < low - TINY:
                yield t + 1, "minimum_loading"
            crossing = change in (approx(up), approx(-down)) and abs(change) > TINY
            regions = [r for r in day.forbidden_regions if r.unit == unit.unit]
            if (
                was_on
                and not crossing
                and any(r.from_mw + TINY < mw < r.to_mw - TINY for r in regions)
            ):
                yield t + 1, "forbidden_region"
            if change * heading < -TINY and t - moved_at <= unit.steady_intervals:
                yield t + 1, "steady_operation"
        if abs(change) > TINY or not high:
            heading, moved_at = (high > 0) * (1 if change > 0 else -1), t
        before, was_on = mw, high > 0


@settings(max_examples=60, derandomize=True, deadline=None)
@given(mio_days())
def test_pass_2_obeys_what_it_does_not_report_and_no_barred_unit_sets_a_price(day):
    results = compare_mio(day, VARIANTS)
    first = results[0]
    reported = {(r.source, r.interval, r.constraint) for r in first.relaxed}
    for unit in day.units:
        if unit.kind == "thermal":
            broken = breaches(day, unit, first.dispatch_mw[unit.unit])
            assert {(unit.unit, *breach) for breach in broken} <= reported
    split = len(first.price) // day.periods
    flagged = {(row.unit, row.period) for row in day.availability if row.non_compliant}
    followers = {u.unit for u in day.units if u.kind in ("energy_limited", "pumped_storage")}
    for t, demand_mw in enumerate(first.demand_mw):
        served_mw = sum(mw[t] for mw in first.dispatch_mw.values())
        assert served_mw + first.shortfall_mw[t] - first.surplus_mw[t] == approx(
            demand_mw, abs=TINY
        )
        for result in results:
            setter = result.setter[t]
            assert -100 <= result.price[t] <= 1000
            assert setter not in followers and (setter, t // split + 1) not in flagged
            assert setter not in result.barred or result.barred[setter][t] is None
            assert setter or result.basis[t] != "offer"
