import csv
import io
from datetime import UTC, datetime

from openpyxl import load_workbook

from semweb.ui.exports import download, to_csv, to_xlsx
from semweb.ui.tables import Column, Link, Table

TABLE = Table(
    "Units: a/b",
    [Column("Unit"), Column("Price", "€/MWh"), Column("Start")],
    [
        ["=1+1", -100.5, datetime(2015, 6, 2, 5, tzinfo=UTC)],
        [Link("007", "/"), float("nan"), None],
        ["bell\x07", 1, None],
    ],
)


def test_csv_keeps_text_from_being_a_formula_and_numbers_as_numbers():
    rows = list(csv.reader(io.StringIO(to_csv(TABLE).decode("utf-8-sig"))))
    assert rows[:3] == [
        ["Unit", "Price (€/MWh)", "Start"],
        ["'=1+1", "-100.5", "2015-06-02 06:00:00+01:00"],
        ["007", "", ""],
    ]


def test_a_workbook_holds_text_as_text():
    first, second = load_workbook(io.BytesIO(to_xlsx([TABLE, TABLE])))
    assert (first["A2"].value, first["A2"].data_type) == ("=1+1", "s")
    assert [first[cell].value for cell in ("A3", "B2", "B3")] == ["007", -100.5, None]
    assert second["C2"].value == datetime(2015, 6, 2, 6)


def test_a_file_name_cannot_break_its_header():
    header = download(b"", '../a"\r\nX: y.csv', "text/csv")["Content-Disposition"]
    assert header == 'attachment; filename="a-X-y.csv"'
