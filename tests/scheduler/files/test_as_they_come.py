"""Days in the units, shapes and containers that people keep them in. The samples are synthetic."""

import gzip
import io
import shutil
from datetime import date, time, timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.utils.datetime import MAC_EPOCH

from scheduler.files import apply_tables, read_day
from tests.scheduler.files.samples import problems, workbook

SAVED = Path(__file__).parent / "saved"
UNITS = (SAVED / "clean_day" / "units.csv").read_text()
OFFERS = "Moneypoint,600,-12.5\nMoneypoint,1200,45.25\nTarbert,150,120\nTarbert,300,210.75\n"
OUT = "unit,period,max_mw\nMoneypoint,2,1140\nTarbert,2,0\nTarbert,3,150\n"


def saved(folder, name="clean_day", **changed):
    """A sample, or the clean day with the tables that a sample folder or `changed` replaces."""
    if (SAVED / name).is_file():
        return SAVED / name
    for source in "clean_day", name:
        shutil.copytree(SAVED / source, folder, dirs_exist_ok=True)
    for table, text in changed.items():
        (folder / f"{table}.csv").write_text(text, encoding="utf-8")
    return folder


def with_column(header, *cells):
    rows = zip(UNITS.splitlines(), (header, *cells, "", ""), strict=False)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


def same(tmp_path, changed, clean=None, **options):
    expected = read_day(saved(tmp_path / "clean", **(clean or {})))
    assert read_day(saved(tmp_path / "day", **changed), **options) == expected


@pytest.mark.parametrize(
    "name",
    [
        *("availability_percent", "merged_outage.xlsx", "units_row_minutes", "start_cost_header"),
        *("ramp_per_hour", "offer_pairs_across", "unit_named_once", "clock_times"),
        *("efficiency_percent", "day.ods"),
    ],
)
def test_a_sample_reads_as_its_clean_twin_with_no_warning(tmp_path, name):
    twin, warnings = f"{Path(name).stem}.clean", []
    clean = {"name": twin} if (SAVED / twin).exists() else {}
    same(tmp_path, {"name": name}, clean, warn=warnings.append)
    assert warnings == []


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Min Up Time (min)", "90", "min_on_hours", 1.5),
        ("min_on_minutes", "90", "min_on_hours", 1.5),
        ("Minimum On Time in minutes", "90", "min_on_hours", 1.5),
        ("MinOnTime [periods]", "3", "min_on_hours", 1.5),
        ("min_off_hours", "90 min", "min_off_hours", 1.5),
        ("min_off_hours", "1:30", "min_off_hours", 1.5),
        ("min_off_hours", "1h 30m", "min_off_hours", 1.5),
        ("Initial (days)", "2", "initial_hours", 48),
        ("ramp_up_mw_per_hour", "120", "ramp_up_mw_per_min", 2),
        ("ramp_up_mw_h", "120", "ramp_up_mw_per_min", 2),
        ("RampUpMWPerHour", "120", "ramp_up_mw_per_min", 2),
        ("Ramp Down MW/hr", "120", "ramp_down_mw_per_min", 2),
        ("Ramp Rate (MW per half hour)", "60", "ramp_down_mw_per_min", 2),
        ("Ramp Up Rate (MW/30min)", "60", "ramp_up_mw_per_min", 2),
        ("Ramp Up Rate (%/min)", "0.5", "ramp_up_mw_per_min", 6),
        ("Ramp Up Rate", "7.2 GW/h", "ramp_up_mw_per_min", 120),
        ("Hot Start Cost (€k)", "12.5", "start_cost_hot", 12500),
        ("Start-up cost, warm (€'000)", "12.5", "start_cost_warm", 12500),
        ("start_cost_warm", "€12.5k", "start_cost_warm", 12500),
        ("Energy Limit (GWh/day)", "1.5", "energy_limit_mwh", 1500),
        ("Block Load (% of capacity)", "10", "block_load_cold_mw", 120),
        ("Must run (Y/N)", "Y", "must_run", True),
        ("Max On Time", "-0.0000000000001", "max_on_hours", 0),
    ],
)
def test_a_unit_in_a_header_or_cell_is_converted(tmp_path, header, cell, column, value):
    header = f'"{header}"'
    day = read_day(saved(tmp_path, units=with_column(header, cell)))
    assert getattr(day.units[0], column) == value


@pytest.mark.parametrize(
    "changed",
    [
        {"demand": "period,Demand (GW)\n1,1.1905\n2,1.31025\n3,1.45\n4,0.98\n"},
        {"demand": "period,Demand (MWh)\n1,595.25\n2,655.125\n3,725\n4,490\n"},
        {"demand": "Demand in GW\n\nperiod,demand\n1,1.1905\n2,1.31025\n3,1.45\n4,0.98\n"},
        {"demand": ",GW\nperiod,demand\n1,1.1905\n2,1.31025\n3,1.45\n4,0.98\n"},
        {"demand": "period,demand,UOM\n1,1.1905,GW\n2,1310.25,MW\n3,725,MWh\n4,980,MW\n"},
        {"demand": "Period,1,2,3,4\nDemand (MW),1190.5,1310.25,1450,980\n"},
        {"demand": "1,2,3,4\n1190.5,1310.25,1450,980\n"},
        {"demand": "Date,06:00,06:30,07:00,07:30\n2015-03-02,1190.5,1310.25,1450,980\n"},
        {"demand": "period,demand\nP1,1190.5\nP2,1310.25\nP3,1450\nP4,980\n"},
        {"demand": "Time,Demand\n7:30 AM,980\n7:00 AM,1450\n6:30 AM,1310.25\n6:00 AM,1190.5\n"},
        {"demand": "Period Ending,Demand\n06:30,1190.5\n07:00,1310.25\n07:30,1450\n08:00,980\n"},
        {"demand": "Time (CET),Demand\n07:00,1190.5\n07:30,1310.25\n08:00,1450\n08:30,980\n"},
        {
            "demand": "End,Period End,Start,Demand\n,06:30,06:00,1190.5\n,07:00,06:30,1310.25\n"
            ",07:30,07:00,1450\n,08:00,07:30,980\n"
        },
        {
            "demand": "Interval,Demand\n06:00-06:30,1190.5\n06:30-07:00,1310.25\n"
            "07:00-07:30,1450\n07:30-08:00,980\n"
        },
        {
            "demand": "period,demand\n2015-03-02 06:00,1190.5\n2015-03-02T07:30+01:00,1310.25\n"
            "2015-03-02 07:00,1450\n2015-03-02 07:30,980\n"
        },
        {"day": "trading_day,2015-03-02\nrun_type,EP2\nPeriod length (h),0.5\n"},
        {"day": "Field,Value\nTrade Date,2015-03-02\nRun Type,EP2\n"},
        {"reservoirs": "Name,Capacity (GWh),Initial Level (kWh)\nLake,1.5,20000\n"},
        {"reservoirs": "Parameter,Lake\nmax_mwh,1500\ninitial_mwh,20\n"},
        {"units": UNITS.replace("cycle_efficiency", "Efficiency (%)").replace("0.7", "70")},
        {"units": UNITS.replace("cycle_efficiency", "Cycle efficiency (%)")},
        {
            "units": UNITS.replace("no_load_cost", "No-load (€/period)")
            .replace("1234.5", "617.25")
            .replace(",150,", ",75,")
        },
        {
            "units": "\n".join(
                map(",".join, zip(*(r.split(",") for r in UNITS.splitlines()), strict=True))
            )
        },
        {
            "offers": "unit,quantity,Price (c/kWh)\nMoneypoint,600,-1.25\nMoneypoint,1200,4.525\n"
            "Tarbert,150,12\nTarbert,300,21.075\n"
        },
        {
            "offers": "unit,Quantity (%),price\nMoneypoint,50,-12.5\nMoneypoint,100,45.25\n"
            "Tarbert,50,120\nTarbert,100,210.75\n"
        },
        {
            "offers": "unit,quantity,price\nMoneypoint,,\n,600,-12.5\n,1200,45.25\n"
            "Tarbert,,\n,150,120\n,300,210.75\n"
        },
        *(
            {
                "offers": f"{header}\nMoneypoint,600,-12.5,1200,45.25,0,0\n"
                "Tarbert,150,120,300,210.75,300,210.75\nTurlough,,,,,,\n"
            }
            for header in (
                "Unit,Quantity 1,Price 1,Quantity 2,Price 2,Quantity 3,Price 3",
                "Unit,Quantity,Price,Quantity,Price,Quantity,Price",
                "unit,quantity_mw,price,quantity_mw.1,price.1,quantity_mw.2,price.2",
                "unit,quantity_mw_1,price_1,quantity_mw_2,price_2,quantity_mw_3,price_3",
                "Generator,MW1,€/MWh 1,MW2,€/MWh 2,MW3,€/MWh 3",
                "Unit,Step 1,,Step 2,,Step 3,\n,Qty,Price,Qty,Price,Qty,Price",
                "Unit,Step 1,,Step 2,,Step 3,\n,MW,€/MWh,MW,€/MWh,MW,€/MWh",
                "Unit,Band 1 MW,Band 1 Price,Band 2 MW,Band 2 Price,Band 3 MW,Band 3 Price",
            )
        ),
        {
            "offers": "Unit,Q1 (GW),Q2 (GW),P1,P2\nMoneypoint,0.6,1.2,-12.5,45.25\n"
            "Tarbert,0.15,0.3,120,210.75\n"
        },
        {"offers": '"unit,quantity_mw,price"\n' + "".join(f'"{r}"\n' for r in OFFERS.split())},
        {
            "offers": "unit,quantity_mw,price\n"
            + OFFERS.replace("Tarbert,150,120", '"""Tarbert"",150,120"')
        },
    ],
)
def test_other_forms_of_the_clean_day(tmp_path, changed):
    same(tmp_path, changed)


@pytest.mark.parametrize(
    "text",
    [
        "Unit,1,2,3,4\nMoneypoint,,1140,,\nTarbert,,0,150,\n",
        ",06:30,07:00\nMoneypoint,95%,\nTarbert,0%,50%\nTotal,95%,50%\n",
        "Availability (% of capacity)\nUnit,P2,P3\nMoneypoint,95,\nTarbert,0,50\n",
        "Availability (%),2,3\nMoneypoint,95,\nTarbert,0,50\n",
        "Unit,Item,2,3\nMoneypoint,Availability (GW),1.14,\nTarbert,Availability (GW),0,0.15\n",
        "Period,Moneypoint,Tarbert,Total\n2,1140,0,1140\n3,,150,150\n",
        "Time,Moneypoint (%),Tarbert (%)\n06:30,95,0\n07:00,,50\n",
        "Period,Moneypoint,Tarbert\n,GW,GW\n2,1.14,0\n3,,0.15\n",
        "period,unit,max_mw\n2,Moneypoint,1140\n,Tarbert,0\n3,Tarbert,150\n",
        "unit,period,Availability (pu)\nMoneypoint,2,0.95\nTarbert,2,0\n,3,0.5\n",
        "unit,Date,Time,Available MW\nMoneypoint,02/03/2015,06:30,1140\nTarbert,,06:30,0\n"
        "Tarbert,,07:00,150\n",
    ],
)
def test_forms_of_a_table_by_unit_and_period(tmp_path, text):
    same(tmp_path, {"availability": text}, {"availability": OUT})


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"name": "formula_without_value.xlsx"}, "cell B4 .*recalculate"),
        ({"name": "sterling_header"}, "in GBP, and EUR is needed.*--rate"),
        ({"offers": "unit,quantity,price\n" + OFFERS.replace(",120\n", ",£120\n")}, "in GBP"),
        ({"units": with_column("Ramp Up Rate (MW)", 5)}, "'MW' cannot be converted to MW/min"),
        ({"units": with_column("Ramp Up Rate (furlongs)", 5)}, "may be meant as ramp_up"),
        ({"units": with_column("Energy Limit (MW)", 5)}, "'MW' cannot be converted to MWh"),
        ({"units": with_column("min_on_hours", "5 MW")}, "row 2.*'MW' cannot be converted"),
        ({"units": with_column("Hot start cost (€/MW)", 5)}, "'€/MW' cannot be converted"),
        ({"units": with_column("min_on_huors", 5)}, "may be meant as min_on_hours"),
        ({"units": with_column("Ramping", 5)}, "may be meant as ramp_"),
        ({"demand": "period,Demand (%)\n1,50\n"}, "'%' cannot be converted to MW"),
        ({"demand": "period,demand\n-,therms\n1,50\n"}, "therms"),
        ({"demand": "period,Demand (MW)\n-,GW\n1,50\n"}, "header says MW, and the row under it GW"),
        ({"demand": "period,demand\n06:30,1\n07:00,2\n07:30,3\n"}, "'07:30' is not the start"),
        ({"demand": "period,demand\n00:00,1\n00:30,2\n"}, "check the day's start_time"),
        ({"availability": "unit,period,Availability (%)\nTarbert,2,0.5\n"}, "may be fractions"),
        ({"availability": "unit,period,Derated to\nTarbert,2,50\n"}, "may be meant as max_mw"),
        ({"availability": "unit,hour,max_mw\nTarbert,2,50\n"}, "These are hours"),
        ({"availability": "period,Moneypoint,Tarbet\n2,50,50\n"}, "no unit 'Tarbet'"),
        ({"availability": "Unit,06:00-07:00,07:00-08:00\nTarbert,5,5\n"}, "periods of 30 minutes"),
        ({"offers": "Unit,P1,Q1,P2\nMoneypoint,1,2,3\n"}, "no quantity column"),
        ({"offers": "unit,quantity,price\n" + OFFERS + ",400,300\n"}, "column unit.*missing"),
    ],
)
def test_what_cannot_be_known_is_refused_by_name(tmp_path, changed, words):
    with pytest.raises(ValueError, match=words):
        read_day(saved(tmp_path, **changed))


def test_a_rate_converts_just_the_rows_in_that_currency(tmp_path):
    offers = "unit,quantity,price,Currency\nMoneypoint,600,-12.5,EUR\nMoneypoint,1200,45.25,EUR\n"
    offers += "Tarbert,150,96,GBP\nTarbert,300,168.6,GBP\n"
    said = []
    same(tmp_path, {"offers": offers}, choices={"rate of GBP": "1.25"}, understood=said.append)
    assert "1 GBP is taken as 1.25 EUR." in map(str, said)


def test_each_question_is_settled_by_its_choice(tmp_path):
    changed = {
        "units": with_column("Ramping", 120),
        "demand": "period,demand\n06:30,1190.5\n07:00,1310.25\n07:30,1450\n08:00,980\n",
    }
    choices = {
        "column Ramping": "ramp_up_mw_per_min",
        "unit of Ramping": "MW/h",
        "times of period": "end",
    }
    same(tmp_path, changed, {"units": with_column("ramp_up_mw_per_min", 2)}, choices=choices)


def test_columns_that_change_nothing_are_only_warned_of(tmp_path):
    for header in "County", "Ramp notes", "Type", "Start Cost":
        cell, warnings = (1, []) if header == "Start Cost" else ("CCGT plant", [])
        same(tmp_path, {"units": with_column(header, cell)}, warn=warnings.append)
        assert [warning.column for warning in warnings] == [header]


def test_clock_times_run_through_a_clock_change_and_into_the_overlap(tmp_path):
    hours = [*range(6, 24), 0, 1, 1, *range(2, 12)]
    demand = "Time,Demand\n" + "".join(f"{h:02}:00,{n}\n" for n, h in enumerate(hours, 1))
    limits = "unit,period,max_mw\nTarbert,07:00,1\nTarbert,05:00,2\nTarbert,06:00,3\n"
    folder = saved(tmp_path, day="trading_day\n2015-10-24\n", demand=demand, availability=limits)
    day = read_day(folder)
    assert day.day.period_minutes == 60
    assert [row.schedule_demand_mw for row in day.demand] == list(range(1, 32))
    assert [row.period for row in day.availability] == [2, 25, 26]
    saved(
        tmp_path,
        day="trading_day\n2015-10-24\n",
        demand=demand,
        availability=limits + "Tarbert,01:00,4\n",
    )
    assert "occurs twice" in problems(read_day, folder)[0].message


def test_a_percentage_applies_to_a_stored_days_capacity(tmp_path):
    day = apply_tables(
        read_day(saved(tmp_path)), {"availability": [{"Unit": "Tarbert", "06:30": "50%"}]}
    )
    assert [(row.period, row.max_mw) for row in day.availability] == [(2, 150)]


def test_compressed_tables(tmp_path):
    for path in list(saved(tmp_path / "day").iterdir()):
        path.with_suffix(".csv.gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    assert read_day(tmp_path / "day") == read_day(SAVED / "clean_day")


def formatted_workbook():
    """A 1904 workbook with a bare serial date, a two-row header, formats and merged cells."""
    book = load_workbook(
        io.BytesIO(
            workbook(
                day=[["Trade Date"], [(date(2015, 3, 14) - date(1904, 1, 1)).days]],
                demand=[["Time", "Demand"], [time(6), 1200.5], [time(6, 30), 1300]],
                units=[
                    ["Technical offer data, as the desk keeps it"],
                    ["Unit", "Max MW", "Start cost", None, "Min on time"],
                    [None, None, "Hot", "Cold"],
                    ["A", 2000, 5, 7, timedelta(minutes=90)],
                ],
                offers=[["Unit", "Quantity", "Price"], ["A", 1000, 8], [None, 2000, 16]],
                availability=[["Unit", 1, 2], ["A", 0.95]],
            )
        )
    )
    book.epoch = MAC_EPOCH
    for cells in "A1:E1", "A2:A3", "B2:B3", "C2:D2", "E2:E3":
        book["units"].merge_cells(cells)
    book["offers"].merge_cells("A2:A3")
    book["offers"]["C3"].number_format = "[$£-809]#,##0.00"
    book["availability"].merge_cells("B2:C2")
    book["availability"]["B2"].number_format = "0%"
    return book


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_what_a_workbook_shows_is_what_is_read(tmp_path, kind):
    """The .xls and .ods samples hold the same cells, formats and merges."""
    formatted_workbook().save(tmp_path / "formatted.xlsx")
    path = (tmp_path if kind == "xlsx" else SAVED) / f"formatted.{kind}"
    day = read_day(path, choices={"rate of GBP": "1.5"})
    [unit] = day.units
    assert day.trading_day == date(2015, 3, 14)
    assert (unit.start_cost_hot, unit.start_cost_cold, unit.min_on_hours) == (5, 7, 1.5)
    assert [step.price for step in day.offers] == [8, 24]
    assert [row.max_mw for row in day.availability] == [1900, 1900]


def test_noise_at_a_limit_is_no_warning_and_no_fault(tmp_path):
    warnings = []
    read_day(SAVED / "offer_at_cap.json", warn=warnings.append)
    offers = "unit,quantity,price\n" + OFFERS.replace("210.75", "119.99999999999999")
    day = read_day(saved(tmp_path, offers=offers), warn=warnings.append)
    assert (warnings, day.offers[-1].price) == ([], 120)


def test_warnings_of_one_kind_are_one_with_a_count_and_examples(tmp_path):
    names, warnings = [f"U{n}" for n in range(700)], []
    units = "unit,max_mw\n" + "".join(f"{name},1\n" for name in names)
    offers = "unit,quantity,price\n" + "".join(f"U{n},1,{2000 + n}\n" for n in range(700))
    read_day(saved(tmp_path, units=units, offers=offers), warn=warnings.append)
    [warning] = warnings
    assert warning.unit == "U0"
    assert "There are 700 of this kind. Among them: unit U1 (2,001);" in warning.message


@pytest.mark.parametrize(
    ("header", "row"), [("Period", "1,100,200"), ("Period", "1,2,3"), ("", "1,100,200")]
)
def test_rising_figures_under_units_names_are_no_header_of_periods(tmp_path, header, row):
    _, first, second = row.split(",")
    long = f"unit,period,max_mw\nMoneypoint,1,{first}\nTarbert,1,{second}\n"
    wide = f"{header},Moneypoint,Tarbert\n{row}\n"
    same(tmp_path, {"availability": wide}, {"availability": long})
