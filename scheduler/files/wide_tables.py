"""A day's tables in the shapes that people give them, made into one row for each record."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise, zip_longest

from scheduler.day import TABLE_KEYS
from scheduler.day.rows import OfferRow
from scheduler.errors import InputError
from scheduler.files.schema import ROW_TYPES, table_named
from scheduler.tables import Decision, Report, Sheet, Table, find_table
from scheduler.tables.given_once import fill_down, place_of, take_row_units
from scheduler.tables.headers import HEADER_ROWS, header_texts, units_in_titles
from scheduler.tables.measures import bracketed, parse_measure, split_header
from scheduler.tables.numbers import readings
from scheduler.tables.problems import listed, shown
from scheduler.tables.stray_rows import overfull_rows
from scheduler.tables.times.cells import has_time_of_day, period_number
from scheduler.tables.vocabulary import (
    RowType,
    columns_meant,
    meaning_of,
    measure_of,
    required_columns,
)
from scheduler.tables.wide import Record, figures_across, is_summary, long_table, slots_across

# What the figures of a wide table are, where it does not say.
_FIGURES = {"demand": "schedule_demand_mw", "availability": "max_mw", "published": "msq_mw"}
_NUMBERED = re.compile(r"(\D*)(\d{1,2})(\D*)")
_STEP_WORD = re.compile(r"(?i)(?<![a-z])(step|band|pair|pq|block|tranche|segment|point)(?![a-z])")
_MOST_FIELDS = 60

Step = tuple[int, int]  # Its number in the header, and how often that header came before.


def table_in(sheet: Sheet, name: str) -> Table:
    """The sheet's table, turned upright if its columns are named down the side."""
    row_type = ROW_TYPES[name]

    def bonus(headers: list[str]) -> float:
        if name == "offers":
            return len(_steps(headers)) * 2 * any(number for number, _ in _steps(headers))
        return _wideness(headers, row_type) if "period" in row_type.model_fields else 0

    if turned := _turned(sheet, name):
        table = find_table(turned, row_type)
        return replace(table, lines=[None] * len(table.rows))
    return find_table(sheet, row_type, bonus)


def _wideness(headers: list[str], row_type: RowType) -> float:
    """How much a row looks like the header of periods across, or of units across."""
    labels, meant = _period_labels(headers), columns_meant(headers, row_type)
    names = [text for text in headers if text and not readings(text)]
    if len(labels) < 2:
        return "period" in meant and len(names) > 1 and not labels
    # A row of figures may happen to rise, as 1, 100, 200 does.
    bare = [int(text) for text in headers if text.isascii() and text.isdigit() and len(text) < 5]
    return 2 * (bool(meant) or all(after == before + 1 for before, after in pairwise(bare)))


def table_in_name(sheet: Sheet) -> str | None:
    """The table that a sheet such as "Unit availability" is named for, if its columns agree."""
    words = [*re.split(r"[\W\d_]+", sheet.name), *get_close_matches(sheet.name.lower(), ROW_TYPES)]
    for name in dict.fromkeys(filter(None, map(table_named, reversed(words)))):
        headers = table_in(sheet, name).headers
        meant = columns_meant(headers, ROW_TYPES[name])
        if name == "offers":
            meant |= {column for step in _steps(headers).values() for column in step}
        is_wide = name in _FIGURES and (len(_period_labels(headers)) > 1 or "period" in meant)
        if name != "day" and (is_wide or meant >= set(required_columns(ROW_TYPES[name]))):
            return name
    return None


def made_long(table: Table, name: str, known: Collection[str], report: Report) -> Table:
    """`known` are the names of the units, or interconnectors, that the table is about."""
    row_type, keys = ROW_TYPES[name], TABLE_KEYS.get(name, ())
    if name != "day":
        take_row_units(table)
    if len(keys) > 1:
        owner, period = (place_of(table, row_type, key) for key in (keys[0], "period"))
        if owner is not None:
            fill_down(table, owner, report, period if name == "offers" else None)
        if period is not None and owner is not None and name != "offers":
            fill_down(table, period, report)
    if name == "offers":
        return _from_pairs(table, report)
    if "period" not in keys:
        return table
    return _from_periods(table, name, report) or _from_names(table, name, known, report) or table


def _turned(sheet: Sheet, name: str) -> Sheet | None:
    row_type: RowType = ROW_TYPES[name]
    top = [header_texts(row[:_MOST_FIELDS]) for row in sheet.rows[:_MOST_FIELDS]]
    left = min((_first_filled(row) for row in top if sum(map(bool, row)) > 1), default=0)
    side = [row[left] if len(row) > left + 1 and any(row[left + 1 :]) else "" for row in top]
    down = columns_meant(side, row_type)
    across = max((len(columns_meant(row, row_type)) for row in top[:HEADER_ROWS]), default=0)
    is_pair = name == "day" and across == 1 and "trading_day" in down and len(top) == 1
    key = TABLE_KEYS.get(name, ("",))[0]
    is_named_once = len(list(filter(None, side))) == len(set(filter(None, side)))
    if not (len(down) > across or is_pair) or not is_named_once or len(sheet.rows) > _MOST_FIELDS:
        return None
    first = next(index for index, text in enumerate(side) if meaning_of(text, row_type))
    rows = [list(row[left:]) for row in sheet.rows[first:]]
    if key and key not in down and first:  # The row above names the units, under any word.
        rows.insert(0, [key, *sheet.rows[first - 1][left + 1 :]])
    turned: list[Sequence[object]] = [*zip_longest(*(row for row in rows if len(row) > 1))]
    return replace(sheet, rows=turned, lines=list(range(len(turned))))


def _first_filled(row: list[str]) -> int:
    return next(index for index, text in enumerate(row) if text)


def _steps(headers: Sequence[str]) -> dict[Step, dict[str, tuple[int, str]]]:
    """For each step of an offer, where its price and quantity are, and their unnumbered headers."""
    steps: dict[Step, dict[str, tuple[int, str]]] = {}
    seen: Counter[tuple[int, str]] = Counter()
    for index, header in enumerate(headers):
        number, text = 0, header
        if match := _NUMBERED.fullmatch(header):
            number, text = int(match[2]) + 1, f"{match[1]} {match[3]}"
            text = " ".join(_STEP_WORD.sub("", text).replace("_", " ").split()).strip(" .#-")
        meaning = meaning_of(text, OfferRow)
        name = meaning.names[0] if meaning else ""
        if not name and match and match[1] and (measure := parse_measure(text)):
            name = "price" if measure.dimension.money else "quantity_mw"
            text = f"{name} ({measure.text})"
        if measure_of(name):
            steps.setdefault((number, seen[number, name]), {})[name] = index, text
            seen[number, name] += 1
    return steps


def _from_pairs(table: Table, report: Report) -> Table:
    steps = _steps(table.headers)
    is_paired = all(len(step) == 2 for step in steps.values())
    if not any(number for number, _ in steps) and not (is_paired and len(steps) > 1):
        return table
    for step in steps.values():
        if len(step) == 1:
            [(name, (index, _))] = step.items()
            other = "quantity" if name == "price" else "price"
            message = f"This step of the offer has no {other} column."
            raise InputError([table.problem(message, None, table.headers[index], "Add it.")])
    places = [[step[name][0] for step in steps.values()] for name in ("quantity_mw", "price")]
    quantities, prices = ([table.cells(index) for index in indexes] for indexes in places)
    records = []
    for row in range(len(table.rows)):
        pairs = [(mw[row], price[row]) for mw, price in zip(quantities, prices, strict=True)]
        records += [(row, pair) for pair in _without_padding(pairs)]
    units = {}
    for name, indexes in zip(("quantity_mw", "price"), places, strict=True):
        meanings = (meaning_of(step[name][1], OfferRow) for step in steps.values())
        in_headers = [m.measure.text for m in meanings if m and m.measure]
        units[name] = _one_unit(table, indexes, in_headers)
    sentence = f"The offers have up to {len(steps)} pairs of price and quantity across."
    return _long(table, [*places[0], *places[1]], units, records, sentence, report)


def _without_padding(pairs: list[tuple[object, object]]) -> list[tuple[object, object]]:
    """Unused steps are left empty, filled with zeros, or repeat the last one."""

    def is_nothing(cell: object) -> bool:
        return cell in (None, "-") or 0 in readings(str(cell)).values()

    pairs = [pair for pair in pairs if pair not in ((None, None), ("-", "-"))]
    while len(pairs) > 1 and (pairs[-1] == pairs[-2] or all(map(is_nothing, pairs[-1]))):
        before = readings(str(pairs[-2][0])).values()
        if pairs[-1] != pairs[-2] and any(quantity < 0 for quantity in before):
            break  # An export's offer may well end at 0 MW.
        pairs.pop()
    return pairs


def _period_labels(headers: Sequence[str]) -> dict[int, object]:
    """The headers that are periods. Plain numbers count only if they run on, as data would not."""
    slots = slots_across(list(map(_without_unit, headers)))
    if clocks := {
        index: slot.label for index, slot in slots.items() if has_time_of_day(slot.label)
    }:
        return clocks
    counted = ((index, slot) for index, slot in slots.items() if slot.kind in ("Period", "Number"))
    numbers = {index: int(str(slot.label)) for index, slot in counted}
    values = list(numbers.values())
    return dict(numbers) if values == sorted(set(values)) else {}


def _without_unit(header: str) -> str:
    inside = bracketed(header)
    return inside[0] if inside and parse_measure(inside[1]) else header


def _from_periods(table: Table, name: str, report: Report) -> Table | None:
    row_type, owner = ROW_TYPES[name], TABLE_KEYS[name][0]
    labels = _period_labels(table.headers)
    period = place_of(table, row_type, "period")
    if not labels or (period is not None and any(map(_is_period, table.cells(period)))):
        return None
    rest = [index for index in range(len(table.headers)) if index not in labels]
    item = next((index for index in rest if _names_figures(table.cells(index), name)), None)
    if item is None and name not in _FIGURES:
        message = "The periods run across, but no column says what each row's figures are."
        raise InputError(
            [table.problem(message, fix="Add one with max_import_mw or max_export_mw.")]
        )
    # The corner may say how the times are meant, as in "Unit / period ending (UTC)".
    about_times = table.headers[rest[0]] if rest else ""
    corner = [text for index in rest for text in units_in_titles([table.headers[index]])]
    table.title_units = corner or table.title_units
    first = next((index for index in rest if index != item and any(table.cells(index))), None)
    if owner != "period" and place_of(table, row_type, owner) is None and first is not None:
        table.rename(first, owner)
    elif period is not None:
        table.hide(period)
    items = [_FIGURES[name]] * len(table.rows) if item is None else table.cells(item)
    figures = list(dict.fromkeys(str(cell) for cell in items if cell is not None))
    owners = _cells_of(table, place_of(table, row_type, owner) if owner != "period" else None)
    records: dict[tuple[object, ...], tuple[int, list[object]]] = {}
    columns = {index: table.cells(index) for index in labels}
    repeats: Counter[tuple[str, object]] = Counter()
    for row, figure in enumerate(items):
        if figure is None or is_summary(owners[row]):
            what = "names no quantity" if figure is None else "sums up the others"
            report.warn(table.problem(f"This row {what}, and is left out.", row))
            continue
        repeats[str(owners[row]), figure] += 1  # A repeated row stays one, and is refused later.
        for index, label in labels.items():
            if (cell := columns[index][row]) is not None:
                key = str(owners[row]), repeats[str(owners[row]), figure], index
                _, cells = records.setdefault(key, (row, [label, *[None] * len(figures)]))
                cells[1 + figures.index(str(figure))] = cell
    unit = _unit_across(table, labels)
    units = {"period": about_times} | {text: "" if _says_unit(text) else unit for text in figures}
    used = [*labels, *([] if item is None else [item])]
    sentence = f"The {name} table has periods across, and gives {listed(figures)}."
    return _long(table, used, units, records.values(), sentence, report)


def _from_names(table: Table, name: str, known: Collection[str], report: Report) -> Table | None:
    row_type, owner = ROW_TYPES[name], TABLE_KEYS[name][0]
    bare = [h if h in known else _without_unit(h) for h in table.headers]
    is_wide = owner != "period" and name in _FIGURES and any(text in known for text in bare)
    if not is_wide or any(
        text not in known and owner in columns_meant([text], row_type) for text in bare
    ):
        return None
    period = place_of(table, row_type, "period")
    if period is None and bare[0] not in known:
        table.rename(period := 0, "period")
    # A misspelt name is kept, so that it is refused and not dropped.
    names = {
        index: text
        for index, text in enumerate(bare)
        if text in known or (text and index != period and _holds_figures(table, index))
    }
    if period is not None:
        table.title_units = units_in_titles([table.headers[period]]) or table.title_units
    records = figures_across(table, names)
    units = {owner: "", _FIGURES[name]: _unit_across(table, names, known)}
    sentence = f"The {name} table has units across, and gives {_FIGURES[name]}."
    return _long(table, list(names), units, records, sentence, report)


def _is_period(cell: object) -> bool:
    return cell is not None and (period_number(cell) is not None or has_time_of_day(cell))


def _holds_figures(table: Table, index: int) -> bool:
    header = table.headers[index]
    is_other = is_summary(header) or re.search(r"(?i)\b(date|day|time|period|hour)\b", header)
    return not is_other and any(readings(str(cell).rstrip("% ")) for cell in table.cells(index))


def _names_figures(cells: list[object], name: str) -> bool:
    """Whether a column says, for its rows, which of the table's quantities they give."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    return any(map(measure_of, columns_meant(list(dict.fromkeys(texts))[:50], ROW_TYPES[name])))


def _says_unit(text: str) -> bool:
    return split_header(text)[1] is not None and not text.endswith("_mw")


def _cells_of(table: Table, index: int | None) -> list[object]:
    return [None] * len(table.rows) if index is None else table.cells(index)


def _unit_across(table: Table, columns: Collection[int], known: Collection[str] = ()) -> str:
    headers = (table.headers[index] for index in columns)
    brackets = (bracketed(header) for header in headers if header not in known)
    in_headers = [inside[1] for inside in brackets if inside and parse_measure(inside[1])]
    if unit := _one_unit(table, columns, in_headers):
        return unit
    around = table.title_units or units_in_titles([table.name or ""])
    in_name = split_header(table.name or "")[1]
    return _one_unit(table, (), [m.text for m in around or filter(None, [in_name])])


def _one_unit(table: Table, columns: Iterable[int], in_headers: Iterable[str]) -> str:
    texts = [*(table.units[index] for index in columns if index in table.units), *in_headers]
    distinct = {parse_measure(text) or text: text for text in texts}
    if len(distinct) > 1:
        message = (
            f"The columns across are in different units: {listed(map(shown, distinct.values()))}."
        )
        raise InputError([table.problem(message, fix="Use one, or write the unit in each cell.")])
    return texts[0] if texts else ""


def _long(
    table: Table,
    used: Collection[int],
    units: dict[str, str],
    records: Iterable[Record],
    sentence: str,
    report: Report,
) -> Table:
    overfull_rows(table, report)
    report.understand(Decision("", "Shape", sentence, "wide", file=table.file))
    return long_table(table, used, units, records)
