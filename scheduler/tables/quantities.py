"""A column of quantities in the unit that it is wanted in, whatever unit it was given in."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from scheduler.errors import InputError
from scheduler.tables.decisions import Decision, choice_key
from scheduler.tables.measures import (
    FRACTION,
    HOURS,
    MINUTES,
    MONEY,
    PER_HOUR,
    PER_MWH,
    Measure,
    factor,
    is_convertible,
    is_same_currency,
    of_capacity,
    parse_measure,
    split_cell,
    split_header,
)
from scheduler.tables.numbers import parse_numbers
from scheduler.tables.problems import Report, listed, shown
from scheduler.tables.table import Formatted, Table

Value = float | ValueError | None

_BARE_NUMBER = re.compile(r"[-+\d.,]*")
_DURATION = re.compile(r"(\d{1,4})(?::|\s*h\w*\s*)([0-5]?\d)(?::([0-5]\d)|\s*m\w*)?", re.ASCII)
_USUAL = (
    *("MW", "kW", "GW", "MWh", "kWh", "GWh", "%", "fraction", "MW/min", "MW/h", "MW/period"),
    *("%/min", "hours", "minutes", "days", "periods"),
)
_USUAL_MONEY = {
    MONEY.dimension: ("{}", "k{}"),
    PER_HOUR.dimension: ("{}/hour", "{}/min", "{}/period"),
    PER_MWH.dimension: ("{}/MWh", "{}/kWh", "c/kWh", "p/kWh"),
}


def read_quantities(
    table: Table,
    index: int,
    wanted: Measure,
    report: Report,
    currency: str | None = "EUR",
    period_hours: float | None = None,
    *,
    name: str | None = None,
    named_unit: Measure | None = None,
    capacities: Sequence[float | None] | None = None,
) -> list[Value]:
    """Each cell's value: None for a gap, and a ValueError(message, fix) where it is unreadable.

    A cell's own unit comes first, then the user's choice, the row of units and the header.
    Money in another currency than `currency` needs a rate; with None, any is left as it is.
    A caller that has told the header's `name` from its unit gives both.
    `capacities` are what each row's percentage is of. Raises InputError for a whole column.
    """
    reader = _Column(table, index, wanted, report, currency, period_hours, name, capacities)
    return reader.read(split_header(table.headers[index])[1] if name is None else named_unit)


def rate_topic(currency: str) -> str:
    return f"rate of {currency}"


@dataclass
class _Column:
    table: Table
    index: int
    wanted: Measure
    report: Report
    currency: str | None
    period_hours: float | None
    name: str | None
    capacities: Sequence[float | None] | None
    _factors: dict[Measure, Fraction] = field(default_factory=dict)

    def read(self, in_header: Measure | None) -> list[Value]:
        cells, own = _without_units(self.table.cells(self.index), self.wanted)
        for by_row in self.table.row_units:
            for row, measure in by_row.items():
                if measure.dimension.money == self.wanted.dimension.money:
                    own.setdefault(row, measure)
        values = parse_numbers(self.table, self.name or self._header, cells, self.report)
        usual = self._unit_of_column(in_header, values, own)
        if not own and not self._is_share(usual):
            scale = self._column_factor(usual)
            self._state(usual, [usual])
            return values if scale == 1 else _scaled(values, scale)
        given: dict[Measure, None] = {}
        for row, value in enumerate(values):
            if isinstance(value, float):
                try:
                    measure = _combined(usual, own[row]) if row in own else usual
                    given[measure] = None
                    values[row] = self._converted(value, measure, row, is_own=row in own)
                except InputError:
                    raise
                except ValueError as error:
                    values[row] = error
        self._state(usual, list(given))
        return values

    @property
    def _header(self) -> str:
        return self.table.headers[self.index]

    @property
    def _key(self) -> str:
        return choice_key(self.table.signature, f"unit of {self._header}")

    @property
    def _target(self) -> str:
        return self.wanted.text.replace("currency", self.currency or "currency")

    def _unit_of_column(
        self, in_header: Measure | None, values: list[Value], own: dict[int, Measure]
    ) -> Measure:
        chosen = self.report.chosen(self._key)
        text = chosen or self.table.units.get(self.index)
        measure = parse_measure(text) if text else in_header or self._in_title()
        if text and measure is None:
            raise self._question(f"The unit {shown(text)} is not known.")
        if measure and in_header and not chosen and self._contradicts(measure, in_header):
            raise self._question(f"The header says {in_header.text}, and the row under it {text}.")
        if measure and in_header and not chosen and measure.is_money:
            measure = _combined(in_header, measure)
        if measure and measure.is_share and measure.scale < 1 and not chosen:
            bare = [v for row, v in enumerate(values) if isinstance(v, float) and row not in own]
            if 0 < max(bare, default=0) <= 1 and not any(measure.dimension):
                if self.wanted.is_share:
                    return FRACTION  # Nothing is under 1% efficient.
                raise self._question("No value is above 1, so these may be fractions, not %.")
        return measure or replace(self.wanted, text=self._target)

    def _contradicts(self, below: Measure, header: Measure) -> bool:
        """A name such as max_mw is only the column's name, but a unit in brackets is a claim."""
        if not self._header.endswith((")", "]")) or below.is_money or header.is_money:
            return False
        is_same = (below.dimension, below.scale) == (header.dimension, header.scale)
        return not (is_same and is_same_currency(below.currency, header.currency or "currency"))

    def _in_title(self) -> Measure | None:
        fitting = [m for m in self.table.title_units if m.dimension == self.wanted.dimension]
        return fitting[0] if len(fitting) == 1 and not self.wanted.is_share else None

    def _is_share(self, measure: Measure) -> bool:
        return measure.is_share and not self.wanted.is_share and self.capacities is not None

    def _factor(self, measure: Measure) -> Fraction:
        if measure not in self._factors:
            plain = of_capacity(measure, self.wanted) if self._is_share(measure) else measure
            scale = factor(plain, replace(self.wanted, text=self._target), self.period_hours)
            self._factors[measure] = scale * self._rate(measure)
        return self._factors[measure]

    def _column_factor(self, measure: Measure) -> Fraction:
        try:
            return self._factor(measure)
        except InputError:
            raise
        except ValueError as error:
            raise self._question(error.args[0]) from None

    def _converted(self, value: float, measure: Measure, row: int, *, is_own: bool) -> float:
        scale = self._factor(measure) if is_own else self._column_factor(measure)
        if self.capacities is not None and self._is_share(measure):
            if (capacity := self.capacities[row]) is None:
                message = "This is a share of a capacity that is not known."
                raise ValueError(message, f"Give it in {self._target}.")
            scale *= Fraction(repr(capacity))
        return _times(value, scale)

    def _rate(self, measure: Measure) -> Fraction:
        given = measure.currency
        if given is None and measure.coin < 1 and self.currency == "GBP":
            given = "EUR"  # Sterling has no cents.
        if self.currency is None or given is None or is_same_currency(given, self.currency):
            return Fraction(1)
        given = "USD" if given == "$" else given
        key, label = rate_topic(given), f"{self.currency} for 1 {given}"
        text = self.report.chosen(key) or ""
        try:
            rate = float(text.replace(",", "."))
        except ValueError:
            rate = math.nan
        if not 1e-6 < rate < 1e6:
            message = f"This is in {given}, and {self.currency} is needed."
            message += f" {shown(text)} is no rate." if text else ""
            fix = f"Give the rate, in {label}: --rate {given}=RATE."
            problem = self.table.problem(message, None, self._header, fix)
            raise self.report.question(Decision(key, label, message, file=self.table.file), problem)
        sentence = f"1 {given} is taken as {rate:g} {self.currency}."
        self.report.understand(Decision(key, label, sentence, text, file=self.table.file))
        return Fraction(repr(rate))

    def _question(self, message: str) -> InputError:
        fix = f"Give it in {self._target}, or say what it is in: "
        fix += f'--choose "unit of {self._header}=UNIT".'
        problem = self.table.problem(message, None, self._header, fix)
        return self.report.question(self._decision(message, ""), problem)

    def _state(self, usual: Measure, given: list[Measure]) -> None:
        converted = [
            m.text + " of capacity" * (self._is_share(m) and " of " not in m.text)
            for m in given
            if m in self._factors and (self._factors[m] != 1 or self._is_share(m))
        ]
        sentence = f"{shown(self._header)} is converted from {listed(converted)} to {self._target}."
        self.report.understand(self._decision(sentence if converted else "", usual.text))

    def _decision(self, sentence: str, value: str) -> Decision:
        has_capacity = self.capacities is not None
        units = _units_for(self.wanted, self.currency, self.period_hours, has_capacity)
        texts = dict.fromkeys(filter(None, (value, self._target, *units)))
        label = f"Unit of {self._header}" + (f" in {self.table.name}" if self.table.name else "")
        options = tuple(zip(texts, texts, strict=True))
        return Decision(self._key, label, sentence, value, options, self.table.file)


@lru_cache(maxsize=100)
def _units_for(
    wanted: Measure, currency: str | None, period_hours: float | None, has_capacity: bool
) -> list[str]:
    """The usual units that a column could be in."""
    texts: Sequence[str] = _USUAL
    if wanted.dimension.money:
        forms = _USUAL_MONEY[wanted.dimension]
        texts = [form.format(code) for code in (currency or "EUR", "EUR", "GBP") for form in forms]
    return [
        text
        for text in texts
        if (measure := parse_measure(text))
        and is_convertible(measure, wanted, period_hours, has_capacity=has_capacity)
    ]


def _without_units(cells: list[object], wanted: Measure) -> tuple[list[object], dict[int, Measure]]:
    """The cells as bare numbers, and by row the unit of each that gave one."""
    is_duration = wanted.dimension == HOURS.dimension
    kinds = set(map(type, cells))
    texts = {cell for cell in cells if isinstance(cell, str)} if str in kinds else set()
    split = {
        text: parts
        for text in texts
        if not _BARE_NUMBER.fullmatch(text) and (parts := _split(text, is_duration))[1]
    }
    if not split and not kinds & {Formatted, time, timedelta}:
        return cells, {}
    own = {}
    for row, cell in enumerate(cells):
        measure = None
        if isinstance(cell, str):
            cells[row], measure = split.get(cell, (cell, None))
        elif isinstance(cell, Formatted):
            measure = parse_measure(cell.unit)
        elif is_duration and isinstance(cell, time):
            cells[row], measure = cell.hour * 60 + cell.minute + cell.second / 60, MINUTES
        elif is_duration and isinstance(cell, timedelta):
            cells[row], measure = round(cell.total_seconds()) / 60, MINUTES
        if measure:
            own[row] = measure
    return cells, own


def _split(text: str, is_duration: bool) -> tuple[object, Measure | None]:
    if is_duration and (match := _DURATION.fullmatch(text)):
        return int(match[1]) * 60 + int(match[2]) + int(match[3] or 0) / 60, MINUTES
    return split_cell(text)


def _combined(column: Measure, cell: Measure) -> Measure:
    """A cell's "£" says which currency, and leaves the column's "per kWh" as it is."""
    if not (cell.is_money and column.dimension.money):
        return cell
    if cell.coin == 1 and column.coin < 1:
        raise ValueError(f"The cell is in {cell.text}, and its column in {column.text}.")
    coin = column.coin if cell.coin == 1 else cell.coin
    currency = cell.currency or column.currency
    if (coin, currency) == (column.coin, column.currency):
        return column
    text = "/".join([cell.text, *column.text.split("/")[1:]])
    return Measure(text, column.dimension, column.scale / column.coin * coin, currency, coin)


def _scaled(values: list[Value], scale: Fraction) -> list[Value]:
    scaled = {value: _times(value, scale) for value in set(values) if isinstance(value, float)}
    return [scaled[value] if isinstance(value, float) else value for value in values]


def _times(value: float, scale: Fraction) -> float:
    """In decimals, so that 4.525 c/kWh is the very number that 45.25 would have been."""
    return float(Decimal(repr(value)) * scale.numerator / scale.denominator) + 0.0
