"""The worked example, the options and the money."""

import pytest
from pytest import approx

import pricing
from pricing import MioResult, MioRules, Rules, compare_mio, run_mio
from tests.days import make_day, running, unit
from tests.pricing.mio.support import CHEAP, PEAKER, SLOW, early_ramp, five_minute_day, limits, mio
from tests.support import reference_data


def test_the_worked_example():
    day = pricing.read_day(reference_data("mio_early_ramp.json"))
    incremental, highest = compare_mio(day, [MioRules(), MioRules(rule="highest_slice")])
    assert incremental.dispatch_mw == {"A": (82, 100), "B": (8, 18), "C": (0, 0)}
    assert highest.dispatch_mw == incremental.dispatch_mw
    assert (incremental.price, incremental.compensation["B"]) == ((20, 200), (20, 0))
    assert (highest.price, highest.totals.compensation) == ((50, 20), 0)
    assert (incremental.setter, highest.setter) == (("A", "C"), ("B", "A"))
    assert highest.barred == {"B": (None, "ramp")}
    assert MioResult.model_validate(highest.model_dump(mode="json")) == highest


def test_the_totals_of_the_worked_example():
    totals = mio(early_ramp()).totals
    assert totals.loads_pay == totals.generators_earn == approx((90 * 20 + 118 * 200) / 12 + 20)
    assert totals.production_cost == approx((182 * 20 + 26 * 50) / 12)
    assert (totals.mean_price, totals.volatility) == approx((110, 180))


@pytest.mark.parametrize("rule", ["incremental", "highest_slice"])
def test_at_12x_nobody_moves_early(rule):
    result = mio(early_ramp(), ramp_multiplier=12, rule=rule)
    assert (result.dispatch_mw["B"], result.price, result.moved_early_mw) == ((0, 18), (20, 50), {})


def test_single_interval_dispatch_needs_the_peaker():
    result = mio(early_ramp(), window_intervals=1)
    assert (result.dispatch_mw["B"], result.dispatch_mw["C"]) == ((0, 10), (0, 8))


def test_the_window_sees_ten_intervals_ahead_and_no_further():
    slow = running("B", 200, 21, 0, ramp_up_mw_per_min=0.2)
    result = mio(five_minute_day([90] * 12 + [150], CHEAP, slow, PEAKER))
    assert result.dispatch_mw["B"] == (0, 0, *range(1, 12))


def test_a_pass_1_price_carries_the_cost_of_later_intervals():
    # One more MW now comes from B, which then saves a MW of C next: 50 - (60 - 50) = 40.
    slow = running("B", 100, 50, 0, **SLOW)
    day = five_minute_day([5, 30], slow, running("C", 100, 60, 0))
    assert (mio(day, price_pass=1).price, mio(day).price) == ((40, 60), (50, 60))
    assert mio(early_ramp(), price_pass=1, rule="highest_slice").price == (50, 20)


@pytest.mark.parametrize(
    ("timing", "a", "b"),
    [
        ("hybrid", (87, 100), (3, 13)),
        ("ex_ante", (77, 100), (3, 13)),
        ("look_back", (82, 100), (8, 18)),
    ],
)
def test_timing_decides_which_demand_is_seen(timing, a, b):
    tables = early_ramp().to_tables()
    for row, forecast_mw in zip(tables["demand"], (80, 113), strict=True):
        row["forecast_demand_mw"] = forecast_mw
    result = mio(pricing.day_from_tables(tables), timing=timing)
    assert (result.dispatch_mw["A"], result.dispatch_mw["B"]) == (a, b)


def test_a_long_climb_is_compensated_for_all_of_it():
    result = mio(early_ramp([90, 90, 90, 138]))
    assert result.moved_early_mw == {"B": (8, 18, 28, 0)}
    assert result.compensation["B"] == (20, 45, 70, 0)
    assert mio(early_ramp(), compensate_constrained_on=False).totals.compensation == 0


def test_a_unit_lowered_early_is_compensated_only_as_a_setting():
    # A must be at 85 next, so at 95 now, and loses (50 - 20) x 5 / 12.
    day = five_minute_day([120, 85], running("A", 100, 20, 100, **SLOW), running("B", 100, 50))
    result = mio(day, compensate_constrained_off=True)
    assert (result.moved_early_mw, result.compensation["A"]) == ({"A": (-5, 0)}, (12.5, 0))
    assert mio(day).totals.compensation == 0


@pytest.mark.parametrize("rule", ["incremental", "highest_slice"])
def test_shortfall_and_surplus_are_priced_by_their_penalties(rule):
    result = mio(five_minute_day([130, 10], running("A", 100, 20, min_mw=30)), rule=rule)
    assert (result.price, result.raw_price) == ((1000, -100), (7300, -7300))
    assert (result.shortfall_mw, result.surplus_mw) == ((30, 0), (0, 20))
    assert result.basis == ("shortfall", "surplus")


def test_a_hard_limit_that_cannot_be_kept_names_the_interval():
    rules = Rules().with_factors({"under_generation": None})
    with pytest.raises(pricing.NoScheduleError, match="Interval 1"):
        run_mio(five_minute_day([130], CHEAP), rules)


def test_periods_must_divide_into_five_minutes():
    with pytest.raises(pricing.InputError, match="7 minutes"):
        mio(make_day([50], CHEAP, day={"period_minutes": 7}))


def test_a_half_hourly_run_keeps_its_commitment_and_its_start_and_stop_limits():
    starter = unit("B", 100, 50, min_mw=10, no_load_cost=100, start_cost_cold=70, **SLOW)
    day = make_day(
        [90, 126, 90],
        CHEAP,
        starter | {"ramp_up_mw_per_min": 1},
        running("C", 100, 200, 0, no_load_cost=1),
    )
    schedule = pricing.solve(day).schedule.model_copy(
        update={"committed": {"A": (1, 1, 1), "B": (0, 1, 0), "C": (1, 1, 1)}}
    )
    result = mio(day, schedule)
    assert result.demand_mw[:12] == (90, 90, 90, 93, 99, 105, 111, 117, 123, 123, 117, 111)
    # B starts at up to half of a half hour's ramp, 15 MW, and then climbs 5 MW an interval.
    assert result.dispatch_mw["B"] == (0,) * 6 + (13, 18, 23, 23, 17, 11) + (0,) * 6
    assert (result.interpolated, result.commitment_from) == (True, "run")
    energy = sum(sum(result.dispatch_mw[u]) * p for u, p in zip("ABC", (20, 50, 200), strict=True))
    assert result.totals.production_cost == approx(energy / 12 + 70 + 100 / 2 + 1.5)


def test_the_published_table_gives_the_commitment_and_a_stop_is_approached_in_time():
    published = limits("A", 1, 2, 3, msq_mw=1) + limits("A", 4, msq_mw=0)
    day = five_minute_day([90] * 4, running("A", 100, 20, 30, **SLOW), PEAKER, published=published)
    for window in 1, 11:
        result = mio(day, window_intervals=window)
        assert (result.dispatch_mw["A"], result.relaxed) == ((25, 15, 5, 0), ())
        assert result.barred["A"] == ("ramp", "ramp", "ramp", None)


def test_a_unit_trips_and_returns():
    slow = running("A", 100, 20, 90, min_mw=30, **SLOW)
    result = mio(five_minute_day([90] * 4, slow, PEAKER, availability=limits("A", 2, max_mw=0)))
    assert (result.dispatch_mw["A"], result.relaxed) == ((90, 0, 30, 40), ())


def test_storage_and_energy_limited_units_follow_a_day_long_dispatch_and_set_no_price():
    hydro = unit("H", 30, 40, kind="energy_limited", energy_limit_mwh=1)
    pump = unit("P", 10, kind="pumped_storage", reservoir="Lake", pump_mw=10, cycle_efficiency=0.8)
    lake = [{"reservoir": "Lake", "max_mwh": 9, "initial_mwh": 0}]
    day = five_minute_day([50, 150], CHEAP, hydro, pump, PEAKER, reservoirs=lake)
    for schedule in None, pricing.solve(day).schedule:
        result = mio(day, schedule, rule="highest_slice")
        assert (result.dispatch_mw["H"], result.dispatch_mw["P"]) == ((0, 12), (-10, 8))
        assert (result.price, result.barred["P"]) == ((20, 200), ("follows_schedule",) * 2)


def test_an_interconnector_ramps_early_and_is_barred_while_its_ramp_holds():
    trader = unit("B", 100, 50, kind="interconnector", interconnector="Link")
    link = {"interconnector": "Link", "max_import_mw": 80, "max_export_mw": 0, "ramp_mw_per_min": 2}
    day = five_minute_day([90, 118], CHEAP, trader, PEAKER, interconnectors=[link])
    result = mio(day)
    assert (result.dispatch_mw["B"], result.compensation["B"]) == ((8, 18), (20, 0))
    assert (result.price, mio(day, rule="highest_slice").price) == ((20, 200), (50, 20))


@pytest.mark.parametrize(
    ("options", "gap_mw", "loss"),
    [
        ({}, {}, (30 * 8 / 12, 0)),
        # B is barred by its ramp in the second interval, so A's 20 is paid for B's 18 MW at 50.
        ({"rule": "highest_slice"}, {}, (0, 30 * 18 / 12)),
        ({"ramp_multiplier": 12}, {"A": (-8, 0), "B": (8, 0)}, (30 * 8 / 12, 0)),
        ({"ramps": False}, {"A": (-8, 0), "B": (8, 0)}, (30 * 8 / 12, 0)),
        ({"window_intervals": 1}, {"A": (-8, 0), "B": (8, 8), "C": (0, -8)}, (30 * 8 / 12, 0)),
    ],
)
def test_units_follow_their_real_ramps_whatever_sets_the_price(options, gap_mw, loss):
    result = mio(early_ramp(), **options)
    assert result.constrained_mw == {"A": (82, 100), "B": (8, 18), "C": (0, 0)}
    assert result.gap_mw == gap_mw
    assert result.loss == {"A": (0, 0), "B": loss, "C": (0, 0)}
    totals = result.totals
    assert totals.loss == approx(sum(loss))
    assert totals.sequence_gap_mwh == approx(sum(sum(map(abs, mw)) for mw in gap_mw.values()) / 12)
    assert totals.constrained_production_cost == approx((182 * 20 + 26 * 50) / 12)


def test_a_minimum_that_the_price_ignores_is_still_run_at_a_loss():
    day = five_minute_day([90], CHEAP, running("B", 100, 50, 30, min_mw=30))
    result = mio(day, minimum_loading=False)
    assert (result.dispatch_mw["B"], result.constrained_mw["B"]) == ((0,), (30,))
    assert result.loss["B"] == ((50 - 20) * 30 / 12,)
