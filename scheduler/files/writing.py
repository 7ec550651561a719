"""A day in each container. What is written reads back as the same day."""

import csv
import io
import json
import os
import zipfile
from pathlib import Path
from typing import Literal

from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.files.schema import REQUIRED_TABLES, ROW_TYPES, rows_of, written_rows
from scheduler.tables.cells import guarded

Container = Literal["xlsx", "zip", "json"]
CONTAINERS: dict[Container, str] = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
    "json": "application/json",
}


def write_day(day: Day, path: str | os.PathLike[str]) -> None:
    """Write a .json, .xlsx or .zip file; any other path becomes a folder of CSV files."""
    path = Path(path)
    for container in CONTAINERS:
        if path.suffix.lower() == f".{container}":
            path.write_bytes(day_bytes(day, container))
            return
    _need_date(day)
    path.mkdir(parents=True, exist_ok=True)
    # Empty tables too, so that none of an earlier day's is left behind.
    for table in ROW_TYPES:
        (path / f"{table}.csv").write_bytes(_csv(day, table))


def day_bytes(day: Day, container: Container) -> bytes:
    _need_date(day)
    if container == "json":
        return _json(day)
    if container == "xlsx":
        from scheduler.files.workbooks import day_workbook  # openpyxl is slow to import.

        return day_workbook(day)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in ROW_TYPES:
            if table in REQUIRED_TABLES or rows_of(day, table):
                archive.writestr(f"{table}.csv", _csv(day, table))
    return buffer.getvalue()


def _need_date(day: Day) -> None:
    if day.trading_day is None:
        raise InputError("The day has no date, and a day's file needs one. Set its trading_day.")


def _json(day: Day) -> bytes:
    """One row to a line, which people and diff tools can both follow."""
    parts = []
    for table, rows in day.to_tables().items():
        if isinstance(rows, list):
            lines = ",\n".join(f"  {json.dumps(row, ensure_ascii=False)}" for row in rows)
            parts.append(f' "{table}": [\n{lines}\n ]')
        else:
            parts.append(f' "{table}": {json.dumps(rows, ensure_ascii=False)}')
    return ("{\n" + ",\n".join(parts) + "\n}\n").encode()


def _csv(day: Day, table: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(ROW_TYPES[table].model_fields)
    writer.writerows(map(_csv_cell, row) for row in written_rows(day, table))
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles a fada.


def _csv_cell(cell: object) -> object:
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return guarded(cell) if isinstance(cell, str) else cell
