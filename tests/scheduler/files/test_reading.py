import json
import subprocess
import sys
import unicodedata
from datetime import datetime

import pytest

from scheduler.day import Day
from scheduler.files import read_day
from tests.scheduler.files.samples import (
    CSV,
    clean_day,
    folder,
    problems,
    sheet_rows,
    tables,
    workbook,
    zipped,
)
from tests.support import CASES

DAYS = sorted(path for path in CASES.glob("*.json") if path.stem != "expected")


def test_every_case_reads_as_written():
    for path in DAYS:
        assert read_day(path) == Day.model_validate_json(path.read_bytes()), path.name
    assert len(DAYS) >= 16


def test_json_needs_no_heavy_library():
    code = (
        "import sys; from scheduler.files import read_day; read_day(sys.argv[1]);"
        "sys.exit(bool({'pandas', 'openpyxl', 'numpy'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code, DAYS[0]], cwd=CASES.parent.parent)
    assert done.returncode == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert read_day(folder(tmp_path, encoding)) == clean_day()
    (path := tmp_path / "day.json").write_text(json.dumps(tables(), ensure_ascii=False), encoding)
    assert read_day(path) == clean_day()


@pytest.mark.parametrize(
    "changed",
    [
        {name: text.replace(",", "\t") for name, text in CSV.items()},
        {name: text.replace(",", ";").replace(".", ",") for name, text in CSV.items()},
        {name: text.replace("\n", "\r") for name, text in CSV.items()},
        {name: text.replace(",", " , ").replace("\n", ",,\r\n\r\n") for name, text in CSV.items()},
        {name: f"Ex-post data, March\nMade by: the desk\n\n{text}" for name, text in CSV.items()},
        {"demand": "sep=;\nPeriod;Schedule Demand (MW)\n1;1.200,5\n2;1.300\n"},
        {"demand": "Data, final\nSaved, today\nperiod;demand\n1;1 200,5\n2;1300,0\n"},
        {"demand": 'PERIOD,Schedule_Demand_MW\n2,"1,300"\n1.0,"1,200.50"\nTotal,2500.5\n'},
        {"demand": "period,demand\n-,MW\n1,1200.5\n2,1300\nSource: the operator\n"},
        {"day": "Trade Date,Run Type,Currency\n14/03/2015,ep2,€\n"},
        {"day": "Trading Day\n42077\n"},
        {"units": 'Resource Name,Max MW,Must Run\nOileán,1500,Yes\nNA,100,No\n"=""007""",50,N\n'},
        {"units": CSV["units"] + "Total,1650,\n"},
        {"offers": CSV["offers"] + "Total,2650,1095.625\n"},
        {"units": unicodedata.normalize("NFD", CSV["units"])},
        {"offers": CSV["offers"].replace("price", "Price (€/MWh)").replace(",-5", ",-€5.00")},
    ],
)
def test_csv_as_people_save_it(tmp_path, changed):
    assert read_day(folder(tmp_path, **changed)) == clean_day()


def test_a_unit_may_be_called_total(tmp_path):
    renamed = {name: text.replace("007", "Total") for name, text in CSV.items()}
    assert "Total" in {unit.unit for unit in read_day(folder(tmp_path, **renamed)).units}


def test_zip_with_a_folder_and_litter(tmp_path):
    files = {f"March/{name.title()}.CSV": text for name, text in CSV.items()}
    files |= {
        "__MACOSX/March/._units.csv": b"\0\5",
        "March/.DS_Store": b"\0",
        "March/a.pdf": "%PDF",
    }
    (path := tmp_path / "day.zip").write_bytes(zipped(files))
    assert read_day(path) == clean_day()


def test_workbook_with_titles_extras_and_native_cells(tmp_path):
    units = [["Technical offer data"], [], [None, "Unit", "Max MW", "Must run", "fual"]]
    units += [[None, *row, 1] for row in sheet_rows()["units"][1:]]
    day = [["Trade Date"], [datetime(2015, 3, 14)]]
    content = workbook(day=day, units=units, availabilty=[["x"], [1]])
    (path := tmp_path / "day.xlsx").write_bytes(content)
    warnings = []
    assert read_day(path, warn=warnings.append) == clean_day()
    assert [w.fix for w in warnings] == ["Did you mean 'availability'?", "Did you mean 'fuel'?"]


def test_a_table_is_recognised_by_its_columns(tmp_path):
    (folder(tmp_path) / "offers.csv").rename(tmp_path / "export (3).csv")
    assert read_day(tmp_path) == clean_day()


def test_errors_name_file_sheet_row_and_column_all_at_once(tmp_path):
    sheets = sheet_rows()
    sheets["demand"][2][1] = "lots"
    sheets["offers"][2][2] = 3
    sheets["offers"].append(["Oilean", 5, 5])
    (path := tmp_path / "day.xlsx").write_bytes(workbook(**sheets))
    found = problems(read_day, path)
    assert [(p.table, p.row, p.column, p.unit) for p in found] == [
        ("demand", 3, "schedule_demand_mw", None),
        ("offers", 6, "unit", "Oilean"),
        ("offers", 3, "price", "Oileán"),
    ]
    assert all(p.file == str(path) and p.fix for p in found)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"demand": "period;demand\n1;1.200\n2;1300\n"}, "could be 1.2 or 1200"),
        ({"demand": "period,demand\n1,1,200\n2,1300\n"}, "has 3 cells"),
        ({"demand": "period,demand (hours)\n1,1200\n"}, "cannot be converted to MW"),
        ({"demand": "period,demand,Demand MW\n1,1,2\n"}, "same column"),
        ({"day": "trading_day\n31/02/2015\n"}, "not a date"),
        ({"day": "run_type\nEP1\n"}, "trading_day"),
        ({"Offer": CSV["offers"]}, "second offers table"),
    ],
)
def test_what_is_unclear_is_refused_with_the_reason(tmp_path, changed, words):
    assert words in str(problems(read_day, folder(tmp_path, **changed))[0])


def test_a_formula_with_no_saved_result_is_not_an_empty_cell(tmp_path):
    units = [
        [*row, cell]
        for row, cell in zip(sheet_rows()["units"], ["min_mw", "=B2/2", 0, 0], strict=True)
    ]
    (path := tmp_path / "day.xlsx").write_bytes(workbook(units=units))
    [problem] = problems(read_day, path)
    assert (problem.table, problem.row, problem.column) == ("units", 2, "D")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b'{"day": {},}', "line 1, column"),
        (b"[1]", "not a trading day"),
        (b'{"day": 1, "day": 2}', "occurs twice"),
        (b'{"units": [3]}', "table units, row 1"),
        (b"\xd0\xcf\x11\xe0\0\0", "JSON|text file|xls"),
    ],
)
def test_files_that_are_no_day(tmp_path, content, words):
    (path := tmp_path / "day.json").write_bytes(content)
    with pytest.raises(ValueError, match=words):
        read_day(path)


def test_a_missing_file_is_named(tmp_path):
    assert problems(read_day, tmp_path / "gone.json")[0].file.endswith("gone.json")


def test_a_row_of_units_with_minutes_is_ignored(tmp_path):
    day = "trading_day,period_minutes\n-,min\n2015-03-14,30\n"
    assert read_day(folder(tmp_path, day=day)) == clean_day()
