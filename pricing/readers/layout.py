"""A table of prices: which columns hold its times, its numbers and the labels of its rows."""

import re
from dataclasses import dataclass, replace
from datetime import UTC
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from pricing.markets import IMBALANCE, ISEM_OPENED, SEM, PriceMarket, market_abroad
from pricing.published.roles import MONEY_ROLES, PRICE_ROLES, meaning_of, run_type_in
from pricing.readers.areas import area_in, is_marked
from pricing.readers.publishers import Known, publisher_of
from pricing.readers.wide_tables import table_by_time
from scheduler.errors import InputError
from scheduler.tables import Limits, Sheet, Table
from scheduler.tables.choices import Choices
from scheduler.tables.headers import name_key
from scheduler.tables.limits import over_limit
from scheduler.tables.measures import parse_measure, split_cell
from scheduler.tables.numbers import flag_in, is_number
from scheduler.tables.times.cells import is_time
from scheduler.tables.times.columns import (
    TimeColumns,
    columns_given,
    find_time_columns,
    mostly,
)
from scheduler.tables.times.customs import Calendar
from scheduler.tables.times.instants import UNSAID, Mask, Seconds
from scheduler.tables.vocabulary import words

_CURRENCIES = {"e": "EUR", "€": "EUR", "euro": "EUR", "p": "GBP", "£": "GBP", "stg": "GBP"}
RUN_TYPE = re.compile(r"(market|msp)?run(type|name)?")
_UNIT = re.compile(r"(price)?(units?|uom|unitofmeasure|measureunit)")
_AREA = re.compile(
    r"area|zone|region|node|location|hub|country|bzn|mapcode|settlementpoint(name)?$"
)
_VARIABLE = re.compile(r"(field|variable|series|indicator|metric|measure|item|data)?(name|type)?")
# Rows that differ only in these are versions of one price, and so conflict.
_REMARK = re.compile(r"status|version|revis|flag|usage|comment|note|source|quality|final|publi")
_FORECAST = re.compile(r"forecast|predict|projected|estimate|\bfca?st\b")
_SIGNS = {"positive": r"\+", "negative": r"(?<![^\s(])[-\u2212]|[-\u2212](?![^\s)])"}


@dataclass(frozen=True)
class Layout:
    """The numbers are indexes of the table's columns."""

    times: TimeColumns
    publisher: Known | None
    numeric: dict[str, int]
    repeated: dict[str, int]  # Later columns of numbers with the name of an earlier one.
    texts: list[int]

    @property
    def table(self) -> Table:
        return self.times.table

    @property
    def obvious(self) -> list[str]:
        """The columns that are named as prices."""
        return [name for name in self.numeric if meaning_of(name).role in PRICE_ROLES]


class Group(NamedTuple):
    """The rows of one area, run or variable, in a table that holds several below one another."""

    rows: NDArray[np.intp]
    labels: tuple[str, ...] = ()
    run_type: str = ""
    currency: str = ""
    unit: str = ""
    is_forecast: bool = False
    variable: str = ""  # The label, if any, that says what its numbers are.


def find_layout(sheet: Sheet) -> Layout | None:
    """The sheet as a price table, if it has a column of times."""
    table = table_by_time(sheet)
    if any(map(is_time, table.headers)) or (times := find_time_columns(table)) is None:
        return None
    return _layout_with(times)


def report_layout(table: Table) -> Layout:
    """That of one of SEMO's reports, whose first column is the start. It may have no rows."""
    timed = (at for at, name in enumerate(table.headers) if name in ("StartTime", "PublishTime"))
    return _layout_with(columns_given(table, dict.fromkeys(timed, "stamp")))


def _layout_with(times: TimeColumns) -> Layout:
    table, known = times.table, publisher_of([*times.table.headers, *times.titles])
    layout = Layout(replace(times, publisher=known.customs if known else None), known, {}, {}, [])
    for index, cells in times.samples.items():
        if not (name := table.headers[index]) or index in times.kinds:
            continue
        numbers = [is_number(split_cell(c)[0] if isinstance(c, str) else c) for c in cells]
        is_money = meaning_of(name).role in MONEY_ROLES and name not in cells
        if mostly(numbers) or (is_money and (any(numbers) or not cells)):
            (layout.repeated if name in layout.numeric else layout.numeric)[name] = index
        elif cells:
            layout.texts.append(index)
    return layout


def calendar_of(layout: Layout, market: PriceMarket | None) -> Calendar:
    """The market that the user chose, or the Irish ones, unless the table is one country's."""
    if market:
        return Calendar(market)
    texts = [text for text in (*layout.table.headers, *layout.times.titles) if is_marked(text)]
    for index in layout.texts:
        if _label_kind(layout, index) == "area":
            cells = layout.table.cells(index)
            texts += map(str, set(cells[:-5] or cells[:1]) - {None})  # Not from a footnote.
    areas = {area_in(text) for text in texts}
    zones = {area.local_zone for area in areas if area}
    if len(zones) == 1 and None not in areas:
        return Calendar(replace(market_abroad("", "", ZoneInfo(zones.pop())), zone=UTC))
    return Calendar(IMBALANCE, (SEM, ISEM_OPENED.replace(tzinfo=None)))


def groups_in(layout: Layout, faces: Seconds, choices: Choices) -> list[Group]:
    """Split the rows by each column of text that names their series, or tells repeats apart."""
    table = layout.table
    time_of = np.unique(faces, return_inverse=True)[1]
    group_of = np.zeros(len(faces), np.intp)
    count = int(time_of.max(initial=-1)) + 1
    used: list[tuple[str, list[str]]] = []
    marker, forecasts = _forecast_rows(layout)
    forecasts &= faces != UNSAID
    untimed, first = (
        np.flatnonzero(faces == UNSAID).tolist(),
        int(faces.argmax()) if len(faces) else 0,
    )
    kinds = {index: _label_kind(layout, index) for index in layout.texts if index != marker}
    for index in sorted(kinds, key=lambda index: not kinds[index]):
        kind = kinds[index]
        if not kind and (
            count > 0.7 * len(faces) or _REMARK.search(name_key(table.headers[index]))
        ):
            continue
        cells = _labels(table.cells(index), kind)
        for row in untimed:  # A total or a footnote names no series.
            cells[row] = cells[first]
        codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        split = np.unique(group_of * len(codes) + [codes[c] for c in cells], return_inverse=True)[1]
        parted = len(np.unique(split * len(faces) + time_of))
        # An area that changes from row to row, in one run of times, is a remark on each.
        is_first = kind not in [kind for kind, _ in used] and (kind != "area" or len(codes) == 1)
        is_new = parted > count or is_first
        if is_new if kind else parted > 1.4 * count and 4 * len(codes) <= max(len(faces), 8):
            used.append((kind, cells))
            group_of, count = split, parted
    if group_of.max(initial=0) >= Limits.current().columns:
        raise InputError([table.problem(over_limit("columns", "Too many series"))])
    order = np.argsort(group_of, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(group_of[order])) + 1)
    groups = [_group(rows, used) for rows in parts]
    groups = [each for group in groups for each in _forecasts_apart(group, forecasts)]
    in_euro = {group[1:3]: time_of[group.rows] for group in groups if group.currency == "EUR"}
    # SEMO gives each period twice: in euro, and in sterling.
    kept = [
        group
        for group in groups
        if group.currency in ("", "EUR")
        or not np.isin(time_of[group.rows], in_euro.get(group[1:3], [])).all()
    ]
    if count := len(faces) - sum(len(group.rows) for group in kept):
        sentence = f"Rows that repeat a euro price in another currency are left out: {count:,}."
        choices.say("left out", "Left out", sentence, "none")
    return kept


def sign_in(name: str) -> str:
    """The word for a plus or minus sign that stands in a name, and is no hyphen."""
    return next((word for word, sign in _SIGNS.items() if re.search(sign, name)), "")


def _forecast_rows(layout: Layout) -> tuple[int | None, Mask]:
    """The column that marks rows as forecasts, and the rows that it marks."""
    table = layout.table
    for index, header in enumerate(table.headers):
        is_flag = re.fullmatch(r"(is)?(forecast(ed)?|predicted)(flag|yn)?", name_key(header))
        if not is_flag and (index in layout.times.kinds or index in layout.numeric.values()):
            continue
        cells = table.cells(index)
        texts = {cell: words(str(cell)) for cell in set(cells) - {None}}
        if is_flag and all(flag_in(cell) is not None for cell in texts):
            marked = set(filter(flag_in, texts))
        else:
            # A cell such as WIND_FORECAST names a series, and is read as its label.
            marked = {
                c
                for c, text in texts.items()
                if _FORECAST.search(text) and not meaning_of(text).role
            }
        if marked:
            return index, np.array([cell in marked for cell in cells], bool)
    return None, np.zeros(len(table.rows), bool)


def _forecasts_apart(group: Group, forecasts: Mask) -> list[Group]:
    if not (marked := forecasts[group.rows]).any():
        return [group]
    outturn = [] if marked.all() else [group._replace(rows=group.rows[~marked])]
    return [*outturn, group._replace(rows=group.rows[marked], is_forecast=True)]


def _labels(cells: list[object], kind: str) -> list[str]:
    """The cells as text, each label in one spelling. A sole label stands for blanks too."""
    texts = ["" if cell is None else str(cell) for cell in cells]
    first: dict[str, str] = {}
    spelt = {}
    for text in dict.fromkeys(texts):
        key = name_key(text) + sign_in(text) * (kind != "currency") or text
        if kind == "currency":
            spelt[text] = _CURRENCIES.get(key, key.upper())
        else:
            spelt[text] = (kind == "run_type" and run_type_in(text)) or first.setdefault(key, text)
    if kind and len(labels := set(spelt.values()) - {""}) == 1:
        spelt[""] = labels.pop()
    return [spelt[text] for text in texts]


def _label_kind(layout: Layout, index: int) -> str:
    key, cells = name_key(layout.table.headers[index]), set(map(str, layout.times.samples[index]))
    is_run = all(len(words(cell)) < 20 and run_type_in(cell) for cell in cells)
    if is_run or RUN_TYPE.fullmatch(key):
        return "run_type"
    if key.startswith("currency"):
        return "currency"
    if _UNIT.fullmatch(key) and all(map(parse_measure, cells)):
        return "unit"
    if _AREA.search(key) and not key.endswith(("type", "typecode")):
        return "area"
    is_named = key in ("series", "fieldname") or any(meaning_of(cell).role for cell in cells)
    return "variable" if is_named and (_VARIABLE.fullmatch(key) or key == "market") else ""


def _group(rows: NDArray[np.intp], used: list[tuple[str, list[str]]]) -> Group:
    group = Group(rows)
    for kind, cells in used if len(rows) else ():
        cell = cells[rows[0]]
        if kind == "run_type" and run_type_in(cell):
            group = group._replace(run_type=run_type_in(cell))
        elif kind == "currency":
            group = group._replace(currency=cell)
        elif kind == "unit":
            group = group._replace(unit=cell)
        elif cell:
            variable = cell if kind == "variable" else group.variable
            group = group._replace(labels=(*group.labels, cell), variable=variable)
    return group
