"""A long CSV file is held by column, and reads as a short one does."""

from scheduler.tables import Report, Source, delimited, read_sheets
from scheduler.tables.headers import table_under
from scheduler.tables.numbers import parse_numbers
from scheduler.tables.packed_rows import PackedRows
from scheduler.tables.table import Table


def test_ragged_rows_over_several_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "_PACKED_FROM", 0)
    body = [(str(n), "€ ", "")[: 1 + n % 3] for n in range(1100)]
    text = "\n\n".join(map(",".join, [("a", "b", "c"), *body, ("a", "b", "c")]))
    [sheet] = read_sheets(Source("a.csv", text.encode()), Report())
    table = table_under(sheet, lambda cells: "a" in cells)
    assert isinstance(table.rows, PackedRows)
    assert (list(table.rows), list(table.rows[510:515])) == (body, body[510:515])
    part = table.part([1099, 0, 512])
    assert [part.cells(index) for index in (0, 1, 3)] == [
        ["1099", "0", "512"],
        ["€", None, "€"],
        [None] * 3,
    ]
    assert list(part.lines) == [2201, 3, 1027]


def test_one_decimal_point_settles_a_column_unless_a_cell_speaks_against_it():
    table = Table("a.csv", "a", [], [], [], ";")
    assert parse_numbers(table, "a", ["1.234", "1.5", "n/a"], Report()) == [1.234, 1.5, None]
    unsure, *_ = parse_numbers(table, "a", ["1.234", "1.5", "1.234.567"], Report())
    assert "ambiguous" in str(unsure)
