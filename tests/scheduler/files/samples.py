"""One small day, clean, that the readers' tests save in many ways."""

import io
import zipfile
from copy import deepcopy

import pytest
from openpyxl import Workbook

from scheduler.errors import InputError
from scheduler.files import day_from_tables

_TABLES = {
    "day": {"trading_day": "2015-03-14"},
    "demand": [
        {"period": 1, "schedule_demand_mw": 1200.5},
        {"period": 2, "schedule_demand_mw": 1300},
    ],
    "units": [
        {"unit": "Oileán", "max_mw": 1500, "must_run": True},
        {"unit": "NA", "max_mw": 100, "must_run": False},
        {"unit": "007", "max_mw": 50, "must_run": False},
    ],
    "offers": [
        {"unit": "Oileán", "quantity_mw": 1000, "price": 20.5},
        {"unit": "Oileán", "quantity_mw": 1500, "price": 1000},
        {"unit": "NA", "quantity_mw": 100, "price": -5},
        {"unit": "007", "quantity_mw": 50, "price": 80.125},
    ],
}
CSV = {
    "day": "trading_day\n2015-03-14\n",
    "demand": "period,schedule_demand_mw\n1,1200.5\n2,1300\n",
    "units": "unit,max_mw,must_run\nOileán,1500,true\nNA,100,\n007,50,false\n",
    "offers": "unit,quantity_mw,price\nOileán,1000,20.5\n"
    "Oileán,1500,1000\nNA,100,-5\n007,50,80.125\n",
}


def tables(**changed):
    return deepcopy(_TABLES) | changed


def clean_day():
    return day_from_tables(tables())


def folder(path, encoding="utf-8", **changed):
    for name, text in (CSV | changed).items():
        (path / f"{name}.csv").write_bytes(text.encode(encoding))
    return path


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**changed):
    """Sheets are lists of rows. None leaves a sheet out."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in (sheet_rows() | changed).items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def sheet_rows():
    records = tables(day=[_TABLES["day"]])
    return {
        name: [list(rows[0]), *(list(row.values()) for row in rows)]
        for name, rows in records.items()
    }


def problems(read, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        read(*args, **kwargs)
    return caught.value.problems
