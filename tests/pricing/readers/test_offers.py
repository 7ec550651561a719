import shutil
from datetime import date
from itertools import accumulate

import pytest
from pytest import approx

import pricing
from tests.pricing.readers.offer_reports import (
    PEAK_PERIOD,
    at,
    offer,
    reports,
    technical,
    write,
    xml,
)
from tests.support import reference_data

COMMERCIAL, TECHNICAL = "PUB_DailyCommercialOfferData", "PUB_DailyTechnicalOfferData"
LOAD = "PUB_DailyLoadFcst"


@pytest.fixture
def tables():
    return reports()


@pytest.fixture
def read(tables, tmp_path):
    return lambda **choices: pricing.read_day(write(tmp_path / "offers", tables), choices=choices)


def unit(day, name):
    return next(row for row in day.units if row.unit == name)


def steps(day, name, period=None):
    return [(o.quantity_mw, o.price) for o in day.offers if (o.unit, o.period) == (name, period)]


def test_a_day_of_reports_solves_to_the_prices_worked_by_hand(read, tmp_path):
    day = read()
    assert (day.trading_day, day.trading_periods, day.periods) == (date(2025, 6, 12), 48, 60)
    assert (
        f"{day.period_start(1):%d %H:%M} {day.period_start(PEAK_PERIOD):%H:%M}" == "11 23:00 17:00"
    )
    assert [(row.unit, row.starts_on) for row in day.units] == [("COAL", True), ("PEAK", False)]
    # PEAK's 25 MWh must earn its start of 1,000 and its half hour's no-load cost of 50.
    smp = [200 + 1050 / 25 if period == PEAK_PERIOD else 30 for period in range(1, 49)]
    assert pricing.solve(day).smp == approx(smp, abs=0.01)
    assert day.day.benchmark
    for words in "met no real", "wind units are left out", "free first period", "are in euro":
        assert words in day.day.assumptions

    zipped = shutil.make_archive(tmp_path / "offers", "zip", tmp_path / "offers")
    assert pricing.read_day(zipped) == day
    for name in "day.xlsx", "day.zip", "day.json":
        pricing.write_day(day, tmp_path / name)
        assert pricing.read_day(tmp_path / name) == day


@pytest.mark.parametrize("name", [COMMERCIAL, TECHNICAL, "PUB_DailyLoadFcst"])
def test_a_missing_report_is_named(tables, read, name):
    del tables[name]
    with pytest.raises(pricing.InputError, match=name):
        read()


def test_names_may_be_spelt_in_any_case_and_fields_may_be_elements(tables, read, tmp_path):
    usual = read()
    tables[COMMERCIAL] = [
        {k.upper().replace("INC", "INC_"): v for k, v in row.items()} for row in tables[COMMERCIAL]
    ]
    fields = ("".join(f"<{k}> {v} </{k}>" for k, v in row.items()) for row in tables.pop(LOAD))
    rows = "".join(f"<{LOAD}>{row}</{LOAD}>" for row in fields)
    text = f'<OutboundData DatasetName="PUB_DailyLoadFcst">{rows}</OutboundData>'
    (tmp_path / "offers" / "PUB_DailyLoadFcst_20250612.xml").write_text(text)
    assert read() == usual


@pytest.mark.parametrize(
    ("report", "change", "said"),
    [
        (COMMERCIAL, {"IncPrice1": "1,5"}, "column IncPrice1, unit COAL: '1,5' is not a number"),
        (COMMERCIAL, {"IncPrice1": "nan"}, "is not a number"),
        (COMMERCIAL, {"BidType": "Block"}, "neither Complex nor Simple"),
        (TECHNICAL, {"PumpStorageYN": "?"}, "neither Y nor N"),
        ("PUB_DailyLoadFcst", {"StartTime": "11/06/2025"}, "is not a time"),
        ("PUB_DailyLoadFcst", {"AggregatedForecast": ""}, "nothing for 22:00 UTC on 2025-06-11"),
    ],
)
def test_a_bad_value_is_refused_by_name(tables, read, report, change, said):
    tables[report][0] |= change
    with pytest.raises(pricing.InputError, match=said):
        read()


def warned(tables, folder):
    warnings = []
    day = pricing.read_day(write(folder, tables), warn=warnings.append)
    return day, "\n".join(map(str, warnings))


@pytest.mark.parametrize(
    ("report", "change", "said"),
    [
        (COMMERCIAL, {"IncPrice3": 40}, "needs both a price and a quantity"),
        (COMMERCIAL, {"IncPrice2": 10}, "price"),
        (TECHNICAL, {"BlockLoadHot": 10, "BlockLoadCold": 20}, "block load"),
        (TECHNICAL, {"EnergyLimitYN": "Y"}, "has no limit"),
        (TECHNICAL, {"FuelType": "BATTERY_STORAGE"}, "has no capacity"),
    ],
)
def test_an_inconsistent_unit_is_left_out_and_named(tables, tmp_path, report, change, said):
    tables[report][0] |= change
    day, warnings = warned(tables, tmp_path)
    assert [row.unit for row in day.units] == ["PEAK"]
    assert any("COAL" in line and said in line for line in warnings.splitlines())
    assert "inconsistent is left out (COAL)" in day.day.assumptions


def test_start_costs_out_of_order_are_mended(tables, tmp_path):
    tables[COMMERCIAL][0] |= {"StartupCostHot": 9500, "StartupCostWarm": 8000}
    day, warnings = warned(tables, tmp_path)
    assert unit(day, "COAL").start_costs == (8000, 8000, 9000)
    assert "unit COAL: A start that costs more than a colder one" in warnings


def test_a_field_under_another_name_is_named_with_the_one_that_is_missing(tables, tmp_path):
    tables[COMMERCIAL][2]["NoLoadCostEur"] = tables[COMMERCIAL][2].pop("NoLoadCost")
    warnings = warned(tables, tmp_path)[1]
    assert "not known, and are left out: NoLoadCostEur." in warnings
    assert "no unit is given them: No Load Cost, " in warnings


def test_a_battery_gives_no_more_than_it_holds_and_takes(tables, read):
    store = {"FuelType": "BATTERY_STORAGE", "MaximumStorageCapacity": 120, "ParticipantName": "P"}
    tables[COMMERCIAL] += [offer("CELL1", (60, 1)), offer("CELL2", (60, 1))]
    tables[TECHNICAL] += [technical("CELL1", 60, MinimumGeneration=-50, **store)]
    tables[TECHNICAL] += [technical("CELL2", 60, **store)]
    day = read()
    assert [unit(day, name).pump_mw for name in ("CELL1", "CELL2")] == [50, 60]
    assert [row.max_mwh for row in day.reservoirs] == [120, 120]
    # It starts half full, so it can give 60 MWh more than it has taken, and no more.
    given_mwh = accumulate(mw / 2 for mw in pricing.solve(day).schedule.msq_mw["CELL1"])
    assert max(given_mwh) <= 60 + 1e-6


def test_a_later_publication_wins_and_an_offer_covers_its_own_span(read, tmp_path):
    later = [offer("PEAK", (100, 150)), offer("PEAK", (100, 170), **at(5))]
    (write(tmp_path / "offers") / "a.xml").write_text(xml(COMMERCIAL, later, "2025-06-11T18:00:00"))
    day = read()
    assert [steps(day, "PEAK", period) for period in (None, 5, 6)] == [
        [(100, 150)],
        [(100, 170)],
        [],
    ]


def test_a_ramp_curve_takes_as_long_as_its_one_rate(tables, read):
    # Up: 60 MW at 2 and 90 at 6 is 45 minutes. Down: the top 90 at 3 and 60 at 1 is 90.
    tables[TECHNICAL][0] |= {
        **{"RampUpRate1": 2, "RampUpRate2": 6, "RampUpBreakPoint1": 160},
        **{"RampDownRate1": 3, "RampDownRate2": 1, "RampDownBreakPoint1": 160},
    }
    coal = unit(read(), "COAL")
    assert (coal.ramp_up_mw_per_min, coal.ramp_down_mw_per_min) == approx((150 / 45, 150 / 90))


def test_what_the_guide_leaves_open_can_be_chosen(tables, read):
    with pytest.raises(pricing.InputError, match="PUB_DailyExchangeRate"):
        read(northern_currency="GBP")
    tables["PUB_DailyExchangeRate"] = [
        {"FromCurrency": "E", "ToCurrency": "P", "ExchangeRate": 0.8}
    ]
    day = read(northern_currency="GBP", on_off_times="minutes")
    assert (steps(day, "PEAK"), unit(day, "PEAK").start_cost_cold) == ([(100, 250)], 1250)
    assert (steps(day, "COAL")[0], unit(day, "COAL").min_on_hours) == ((150, 20), approx(4 / 60))
    assert steps(read(), "PEAK") == [(100, 200)]


def test_meter_data_is_in_mwh_and_gives_flows_and_the_initial_state(tables, read):
    def metered(name, period, mwh, kind="GU"):
        return at(period) | {"ResourceName": name, "ResourceType": kind, "MeteredMW": mwh}

    tables["PUB_DailyMeterDataD1"] = [
        *(metered("COAL", period, mwh) for period, mwh in [(-2, 0), (-1, 55), (0, 90)]),
        metered("PEAK", 0, -0.1),
        *(metered("I_ROIEWIC", period, mwh, "IU") for period, mwh in [(1, 30), (2, -10)]),
    ]
    limits = {"ResourceName": "I_ROIEWIC", "MaximumImportMW": 50, "MaximumExportMW": -500}
    tables["PUB_DailyIntconNTC"] = [at(1, 24 * 60) | limits]
    day = read()
    coal, peak = unit(day, "COAL"), unit(day, "PEAK")
    assert (coal.initial_mw, coal.initial_hours, peak.starts_on) == (180, 1, False)
    run = pricing.solve(day)
    assert run.schedule.msq_mw["I_ROIEWIC"][:3] == approx((60, -20, 0))
    assert (run.shadow_price[0], run.schedule.violation_mwh) == (approx(20, abs=0.01), 0)
    assert "raised to it (I_ROIEWIC)" in day.day.assumptions


def test_outturn_availability_beats_the_forecast(tables, read):
    forecast = {"ResourceName": "COAL", "ForecastAvailability": 240, "ForecastMinimumStableGen": 80}
    tables["PUB_DailyForecastAvailability"] = [at(1) | forecast, at(2) | forecast]
    tables["PUB_AvgOutturnAvail"] = [at(2) | {"ResourceName": "COAL", "AvgOutturnAvail": 210}]
    assert [(a.period, a.max_mw, a.min_mw) for a in read().availability] == [
        (1, 240, 80),
        (2, 210, 80),
    ]


@pytest.mark.parametrize("start", ["2025-06-08T10:00:00", "2025-01-01T00:00:00"])
@pytest.mark.parametrize(
    ("end", "periods"), [("2025-06-12T00:59:59", 6), ("9999-12-31T23:59:59", 60)]
)
def test_a_limit_that_began_long_before_the_day_holds_to_its_end(tables, read, start, end, periods):
    row = {"ResourceName": "COAL", "ForecastAvailability": 240, "StartTime": start, "EndTime": end}
    tables["PUB_DailyForecastAvailability"] = [row]
    limits = [(a.period, a.max_mw) for a in read().availability]
    assert limits == [(period, 240) for period in range(1, periods + 1)]


def test_rows_that_span_too_many_half_hours_are_refused(tables, read, monkeypatch):
    monkeypatch.setenv("SEMWEB_MAX_CELLS", "1000")
    row = at(1, 101 * 30) | {"ResourceName": "COAL", "ForecastAvailability": 240}
    tables["PUB_DailyForecastAvailability"] = [row] * 10  # Each adds 100 to its first half hour.
    assert len(read().availability) == 60
    tables["PUB_DailyForecastAvailability"].append(row)
    with pytest.raises(pricing.InputError, match=r"row 11.*too many half hours.*SEMWEB_MAX_CELLS"):
        read()


@pytest.mark.parametrize("content", ["", "<html>Service unavailable</html>"])
def test_a_report_whose_download_failed_is_named(tmp_path, content):
    (write(tmp_path) / "PUB_DailyForecastAvailability.xml").write_text(content)
    warnings = []
    pricing.read_day(tmp_path, warn=warnings.append)
    [ignored] = [warning for warning in warnings if "is ignored" in warning.message]
    assert ignored.file.endswith("PUB_DailyForecastAvailability.xml")


def test_each_kind_of_unit(tables, read):
    tables[COMMERCIAL] += [
        offer("DSU_1", (20, 300), ResourceType="DSU", ShutdownCost=70),
        offer("HYDRO", (30, 0), (0, 0)),
        offer("PLAIN", (10, 90), BidType="Simple", StartupCostCold=5),
        {"ResourceName": "LAKE", "BidType": "C", "PumpStorageCycEfy": 70},
    ]
    tables[TECHNICAL] += [
        {"ResourceName": "DSU_1", "MinimumDownTime": 1, "MaximumDownTime": 2},
        technical("HYDRO", 30, EnergyLimitYN="Y", EnergyLimitMWh=100),
        technical("PLAIN", 10),
        technical("IDLE", 10),
        technical("LAKE", 70, PumpStorageYN="Y", PumpingLoadCap=-60, MaximumStorageCapacity=400),
    ]
    day = read()
    shed, hydro, lake = (unit(day, name) for name in ("DSU_1", "HYDRO", "LAKE"))
    assert (shed.kind, shed.max_mw, shed.start_cost_cold) == ("demand_side", 20, 70)
    assert (shed.min_on_hours, shed.max_on_hours) == (1, 2)
    assert (hydro.kind, hydro.energy_limit_mwh) == ("energy_limited", 100)
    assert (lake.pump_mw, lake.cycle_efficiency, day.reservoirs[0].initial_mwh) == (60, 0.7, 200)
    assert (steps(day, "PLAIN"), unit(day, "PLAIN").start_cost_cold) == ([(10, 90)], 0)
    assert "no offer is left out (IDLE)" in day.day.assumptions


def test_several_days_need_a_choice(read, tmp_path):
    (write(tmp_path / "offers") / "b.xml").write_text(
        xml(COMMERCIAL, [offer("COAL", (250, 77))], date="2025-06-13")
    )
    with pytest.raises(pricing.InputError, match="2025-06-12, 2025-06-13"):
        read()
    assert steps(read(trading_day="2025-06-12"), "COAL") == [(150, 20), (250, 30)]


def test_the_real_samples_of_wind_and_meter_data_are_read(tables, read, tmp_path):
    usual = read()
    for name in "PUB_15MinAggWindFcst.xml", "PUB_DailyMeterDataD1.xml":
        shutil.copy(reference_data(f"published/{name}"), tmp_path / "offers")
    day = read()  # They are of other dates, so they only make the link known.
    assert (day.demand, day.interconnectors[0].interconnector) == (usual.demand, "I_ROIEWIC")


def test_a_wind_forecast_without_its_first_quarter_hour_loses_no_day(tables, read):
    del tables["PUB_15MinAggWindFcst"][0]
    assert [row.schedule_demand_mw for row in read().demand[:2]] == [300 - 110, 300 - 100]


def test_meter_data_that_is_late_loses_no_day_and_is_named(tables, read):
    link = {"ResourceName": "I_ROIEWIC", "ResourceType": "IU", "MeteredMW": 5}
    tables["PUB_DailyMeterDataD1"] = [at(period) | link for period in (0, 1, 2)]
    assert "does not cover the day (I_ROIEWIC)" in read().day.assumptions
