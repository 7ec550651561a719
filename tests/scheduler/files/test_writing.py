import io
import zipfile

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from scheduler.errors import InputError
from scheduler.files import day_bytes, day_from_tables, read_day, write_day
from scheduler.files.workbooks import template_workbook
from tests.scheduler.files.samples import tables
from tests.support import CASES

NAMES = ["day.json", "day.xlsx", "day.zip", "folder"]
AWKWARD = [
    "=1+1",
    "'=1",
    "@a",
    "-5",
    "1,5",
    "a;b",
    'say "x"',
    "TRUE",
    "#N/A",
    "1e3",
    "_x000D_",
    "_x005F_",
    '="7"',
    "Total",
]


def named(names, value=1 / 3):
    units = [{"unit": name, "fuel": name, "max_mw": value} for name in names]
    offers = [{"unit": name, "quantity_mw": value, "price": -value} for name in names]
    return day_from_tables(tables(units=units, offers=offers))


@pytest.mark.parametrize("name", NAMES)
def test_days_read_back_identical(tmp_path, name):
    cases = ("full_reservoir", "export_capacity_cut", "trip_and_return")
    for day in [*(read_day(CASES / f"{case}.json") for case in cases), named(AWKWARD, 0.1 + 0.2)]:
        write_day(day, tmp_path / name)
        assert read_day(tmp_path / name).content_hash() == day.content_hash()


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.text(min_size=1, max_size=6), min_size=1, max_size=3), st.floats(0, 1e9))
def test_any_name_and_number_reads_back(tmp_path_factory, names, value):
    try:
        day = named(names, value)
    except InputError:
        assume(False)
    for name in NAMES[:3]:
        write_day(day, path := tmp_path_factory.mktemp("day") / name)
        assert read_day(path) == day


def test_names_never_become_formulas():
    day = named(["=1+1"])
    assert load_workbook(io.BytesIO(day_bytes(day, "xlsx")))["units"]["A2"].data_type == "s"
    assert b"\n'=1+1," in zipfile.ZipFile(io.BytesIO(day_bytes(day, "zip"))).read("units.csv")


def test_template_explains_itself_and_reads_without_a_warning(tmp_path):
    (path := tmp_path / "template.xlsx").write_bytes(template_workbook())
    warnings = []
    assert read_day(path, warn=warnings.append).day.synthetic
    assert warnings == []
    assert "currency/MWh" in load_workbook(path)["offers"]["C1"].comment.text
