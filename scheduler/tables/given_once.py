"""What a table says once for many cells: a name above blanks, or a column of currencies."""

import math
from itertools import pairwise

from scheduler.errors import InputError
from scheduler.tables.decisions import Decision, choice_key
from scheduler.tables.measures import parse_measure
from scheduler.tables.numbers import readings
from scheduler.tables.problems import Report, shown
from scheduler.tables.table import Table
from scheduler.tables.vocabulary import RowType, meaning_of, name_key

_MEASURE_HEADERS = {"currency", "currencycode", "ccy", "uom", "unitofmeasure", "unitofmeasurement"}
_FILLING = (("above", "Those of the row above"), ("empty", "Empty"))


def place_of(table: Table, row_type: RowType, name: str) -> int | None:
    """Where a column seems to be, before the columns are matched."""
    meanings = {i: meaning_of(header, row_type) for i, header in enumerate(table.headers)}
    fits = {i: meaning.fit for i, meaning in meanings.items() if meaning and name in meaning.names}
    return max(fits, key=fits.__getitem__, default=None)


def take_row_units(table: Table) -> None:
    """Use a column that gives each row's currency or unit for the quantities beside it."""
    for index, header in enumerate(list(table.headers)):
        is_sure = name_key(header) in _MEASURE_HEADERS
        if not is_sure and name_key(header) not in ("units", "measure"):
            continue
        cells = {row: cell for row, cell in enumerate(table.cells(index)) if cell is not None}
        measures = {row: m for row, cell in cells.items() if (m := parse_measure(str(cell)))}
        if unknown := cells.keys() - measures.keys():
            if is_sure:
                message = f"{shown(cells[min(unknown)])} is not a known currency or unit."
                fix = "Write one such as EUR, GBP or MW."
                raise InputError([table.problem(message, min(unknown), header, fix)])
        else:
            table.row_units.append(measures)
            table.hide(index)


def fill_down(table: Table, index: int, report: Report, within: int | None = None) -> None:
    """Give a name, written once, to the rows under it, and with it the column `within`.

    Where a name is also repeated from row to row, a blank is more likely a slip, and is left.
    """
    if table.keyed or None not in (names := table.cells(index)):
        return
    if any(name is not None and name == below for name, below in pairwise(names)):
        return
    columns = [table.cells(other) for other in range(len(table.headers)) if other != index]
    filled = [sum(cell is not None for cell in cells) for cells in zip(*columns, strict=True)]
    blanks = [row for row, count in enumerate(filled) if names[row] is None and count > 1]
    if blanks and blanks[-1] == len(names) - 1 and any(map(_ends_in_its_total, columns)):
        blanks.pop()
    if not blanks or all(name is None for name in names[: blanks[0]]):
        return
    header = table.headers[index]
    key = choice_key(table.signature, f"blanks under {header}")
    choice = "empty" if report.chosen(key) == "empty" else "above"
    sentence = f"A blank under {shown(header)} repeats the row above." * (choice == "above")
    label = f"Blank cells under {header}"
    report.understand(Decision(key, label, sentence, choice, _FILLING, table.file))
    if choice == "empty":
        return
    inner = [] if within is None else table.cells(within)
    for row in blanks:
        names[row] = names[row - 1]
        if inner and inner[row] is None:
            inner[row] = inner[row - 1]
    table.derived |= {index: names} | ({} if within is None else {within: inner})
    headings = {row - 1 for row in blanks if not filled[row - 1]}
    table.keep([row for row in range(len(names)) if row not in headings])


def _ends_in_its_total(cells: list[object]) -> bool:
    *above, last = (readings(str(cell)).get(".", 0) for cell in cells)
    return sum(map(bool, above)) > 2 and math.isclose(sum(above), last)
