"""A column's numbers, in euro per MWh or in MW."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pricing.markets import IRISH_MARKETS
from pricing.published.roles import MONEY_ROLES, POWER_ROLES, PRICE_ROLES
from pricing.readers.column_roles import Part, measure_of, unit_in
from pricing.readers.layout import Layout
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.headers import name_key
from scheduler.tables.measures import MW, MWH, PER_MWH, parse_measure
from scheduler.tables.numbers import GAPS, flag_in, parse_numbers
from scheduler.tables.quantities import Value, rate_topic, read_quantities
from scheduler.tables.times.instants import Mask

NO_VALUE = GAPS | {"-", "--", "nan", "\u2013", "\u2014"}
_LARGEST = 1e9
_NOISE = 5e-4  # Less than any published digit, and more than a 32-bit float's error at a limit.


def kept_currency(layout: Layout, part: Part, report: Report) -> str:
    """The currency of another market's prices, which stay in it unless a rate is given.

    Sterling is this market's second currency, so it needs the rate.
    """
    if part.role not in MONEY_ROLES or part.currency in ("", "EUR"):
        return ""
    code = part.currency
    if code == "$":
        code = publisher.currency if (publisher := layout.publisher) else "USD"
    is_foreign = code != "GBP" or part.area
    rate = report.chosen(rate_topic("USD" if part.currency == "$" else code))
    return code if is_foreign and not rate else ""


def read_values(
    layout: Layout, part: Part, period_hours: float, skipped: Mask, report: Report
) -> NDArray[np.float64]:
    """One for each of the table's rows: NaN for a gap, and outside the part's group.

    A fault in a price is an error. One in context is a warning, and leaves a gap.
    """
    whole, rows = layout.table, part.group.rows
    table = whole if len(rows) == len(whole.rows) else whole.part(rows.tolist())
    header = whole.headers[part.index]
    values = np.full(len(whole.rows), np.nan)
    is_price = part.role in PRICE_ROLES
    try:
        if (other := layout.repeated.get(header)) and table.cells(other) != table.cells(part.index):
            raise InputError(
                [table.problem("Two columns have this name.", None, header, "Rename one.")]
            )
        aside = Report(report.warn, report.choices)
        found = _quantities(layout, table, part, period_hours, report if is_price else aside)
    except InputError as error:
        if is_price:
            raise
        report.warn(replace(error.problems[0], fix="It is left out."))
        return values
    for decision in aside.understood:
        if decision.sentence:
            report.understand(decision)
    numbers = np.array([v if isinstance(v, float) else np.nan for v in found], np.float64)
    unread = np.flatnonzero(~(abs(numbers) <= _LARGEST) & ~skipped[rows]).tolist()
    cells = table.cells(part.index) if any(found[at] is not None for at in unread) else []
    for at in unread:
        if (value := found[at]) is not None and str(cells[at]).casefold() not in NO_VALUE:
            message, fix = (
                value.args[:2]
                if isinstance(value, ValueError)
                else (f"{value:g} is too large for a price.", None)
            )
            if is_price:
                report.error(table.problem(message, at, header, fix))
            else:
                report.warn(table.problem(message, at, header, "It is read as a gap."))
    numbers[~(abs(numbers) <= _LARGEST)] = np.nan
    for market in IRISH_MARKETS if is_price else ():
        for limit in {limit for dated in market.limits for limit in (dated.cap, dated.floor)}:
            numbers[abs(numbers - limit) < _NOISE] = limit
    values[rows] = numbers
    return values


def backup_flags(layout: Layout) -> Mask:
    """The rows in which SEMO says that pricing failed, so that the back-up price applied."""
    table = layout.table
    for index, header in enumerate(table.headers):
        if name_key(header) in ("defaultpriceusage", "backuppriceusage"):
            return np.array(list(map(flag_in, table.cells(index))), bool)
    return np.zeros(len(table.rows), bool)


def _quantities(
    layout: Layout, table: Table, part: Part, period_hours: float, report: Report
) -> list[Value]:
    measure, header = measure_of(layout, part.index, part.group), table.headers[part.index]
    if part.role in MONEY_ROLES:
        if measure is None and (unknown := unit_in(header)) and part.index not in table.units:
            table = replace(
                table, units=table.units | {part.index: unknown}
            )  # So that it is asked.
        elif measure is None and not table.title_units:
            measure = parse_measure(f"{part.currency or 'EUR'}/MWh") or PER_MWH
        elif measure and measure.currency is None and part.currency not in ("", "EUR"):
            measure = replace(measure, currency=part.currency)
        is_foreign = not part.currency and layout.publisher is not None
        currency = None if is_foreign or kept_currency(layout, part, report) else "EUR"
        return read_quantities(
            table, part.index, PER_MWH, report, currency, name=header, named_unit=measure
        )
    if part.role in POWER_ROLES or part.role == "qniv":
        wanted = MWH if part.role == "qniv" else MW
        return read_quantities(
            table, part.index, wanted, report, None, period_hours, name=header, named_unit=measure
        )
    return parse_numbers(table, header, table.cells(part.index), report)
