"""What must hold whatever the day. The days are synthetic, and small enough to solve exactly."""

from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import pricing
from pricing import Day, Rules, SolveOptions
from scheduler.settings import SLACK_NAMES
from tests.days import pick, random_days, seeded

MONEY = ("no_load_cost", "start_cost_hot", "start_cost_warm", "start_cost_cold")


def with_balance_factor(factor, **changes):
    return Rules(**changes).with_factors(dict.fromkeys(SLACK_NAMES[:2], factor))


def events(run):
    return {(event.kind, event.period, event.slack) for event in run.events}


@seeded(20)
@given(random_days(3, 4), pick("mip", "lr-classic"), pick(73, 0.05), pick(0.01, 400))
def test_unrelated_infeasibility_changes_no_avoidable_verdict(day, solver, factor, excess_mw):
    """Two nominations cancel in the balance, but each is beyond its own link's capacity."""
    rules, options = with_balance_factor(factor), SolveOptions(solver=solver)
    tables = day.to_tables()
    for name, mw in (("In", excess_mw), ("Out", -excess_mw)):
        link = {"interconnector": name, "max_import_mw": 0, "max_export_mw": 0}
        tables["interconnectors"] = [*tables.get("interconnectors", []), link]
        fixed = {"unit": name, "kind": "interconnector", "interconnector": name}
        tables["units"].append(fixed | {"min_mw": mw, "max_mw": mw})
        tables["offers"].append({"unit": name, "quantity_mw": mw, "price": 0})
    worse = Day.model_validate(tables)
    before, after = (pricing.investigate(one, rules, options) for one in (day, worse))
    # A heuristic may answer the two days differently, and then they are different runs.
    assume(solver == "mip" or before.run.schedule.committed == after.run.schedule.committed)
    assert after.verdict == "infeasible"
    assert after.avoidable_verdict == (before.avoidable_verdict or before.verdict)
    added_mwh = 2 * excess_mw * day.periods * day.period_hours
    assert after.unavoidable_mwh == approx(before.unavoidable_mwh + added_mwh, abs=1e-3)


@st.composite
def days_without_ties(draw):
    """Each unit's prices and costs get their own last digits, so that one schedule is the best.

    Between schedules that cost the same, the rules let names choose, and prices can then differ.
    """
    tables = draw(random_days(3, 4)).to_tables()
    digits = {row["unit"]: (k + 2) ** 0.5 / 7 for k, row in enumerate(tables["units"])}
    for row in tables["offers"]:
        row["price"] += digits[row["unit"]]
    for row in tables["units"]:
        if row["unit"].startswith("G"):
            row["no_load_cost"] = row.get("no_load_cost", 0) + 11 * digits[row["unit"]]
    return Day.model_validate(tables)


@seeded(20)
@given(random_days(3, 4), st.randoms(use_true_random=False))
def test_the_order_of_rows_changes_nothing(day, random):
    tables = {
        name: random.sample(rows, len(rows)) if isinstance(rows, list) else rows
        for name, rows in day.to_tables().items()
    }
    first, second = pricing.solve(day), pricing.solve(Day.model_validate(tables))
    assert (first.smp, first.events) == (second.smp, second.events)
    assert first.schedule.msq_mw == second.schedule.msq_mw


def renamed(day):
    """So that the order of the names is reversed."""
    tables = day.to_tables()
    names = sorted((row.unit for row in day.units), reverse=True)
    for table in ("units", "offers", "availability"):
        for row in tables.get(table, ()):
            row["unit"] = f"U{names.index(row['unit'])}"
    return Day.model_validate(tables)


@seeded(20)
@given(random_days(3, 4), pick(73, 0.05))
def test_renaming_units_changes_no_cost_or_verdict(day, factor):
    first, second = (
        pricing.investigate(d, with_balance_factor(factor)) for d in (day, renamed(day))
    )
    assert first.run.schedule.objective == approx(second.run.schedule.objective, abs=0.05)
    assert first.unavoidable_mwh == approx(second.unavoidable_mwh, abs=1e-3)
    assert (first.verdict, first.avoidable_verdict) == (second.verdict, second.avoidable_verdict)


@seeded(20)
@given(days_without_ties())
def test_renaming_units_changes_no_price_event(day):
    first, second = pricing.solve(day), pricing.solve(renamed(day))
    assume(first.schedule.slack == second.schedule.slack)  # Which period is short can be a tie.
    assert events(first) == events(second)


@seeded(20)
@given(random_days(3, 4), pick(-20, 0, 20, 35), pick(False, True))
def test_the_adder_makes_and_hides_no_event(day, limit, scaled):
    """Every limit is set at a price that units offer, so that ties lie on it."""
    limits = {"high_price": limit, "high_shadow_price": limit, "low_shadow_price": limit}
    rules = Rules(price_floor=-20, scale_tie_breaking_adder=scaled, **limits)
    added, plain = (
        pricing.solve(day, r) for r in (rules, rules.changed({"tie_breaking_adder": 0}))
    )
    assume(added.schedule.msq_mw == plain.schedule.msq_mw)
    assert events(added) == events(plain)


@seeded(20)
@given(days_without_ties())
def test_ten_times_the_money_gives_ten_times_the_prices(day):
    assume(max(offer.price for offer in day.offers) > 0.1)  # The least max offer is fixed.
    tables = day.to_tables()
    for row in (*tables["units"], *tables["offers"]):
        row |= {
            name: 10 * row[name] for name in (*MONEY, "carried_start_cost", "price") if name in row
        }
    first = pricing.solve(day)
    second = pricing.solve(Day.model_validate(tables), Rules(price_cap=10_000, price_floor=-1000))
    assert second.schedule.objective == approx(10 * first.schedule.objective, rel=1e-6, abs=1e-3)
    # Storage or slack can move between periods at no cost, and uplift follows that tie.
    assume(all(mw == approx(second.schedule.msq_mw[u]) for u, mw in first.schedule.msq_mw.items()))
    assert second.smp == approx([10 * price for price in first.smp], abs=0.02)
