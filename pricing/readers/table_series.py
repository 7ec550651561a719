"""The series in one table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from pricing.markets import IMBALANCE, ISEM_OPENED, SEM, PriceMarket, irish_market, market_abroad
from pricing.published.points import DATED_READING, PricePoints
from pricing.published.roles import MONEY_ROLES, PRICE_ROLES, ROLES, plain_detail
from pricing.published.series import PriceSeries
from pricing.readers.areas import Area, area_in
from pricing.readers.column_roles import Part, cast, is_wanted, state_roles, unclear_price
from pricing.readers.column_values import NO_VALUE, backup_flags, kept_currency, read_values
from pricing.readers.forecasts import FORECAST_ROLES, role_in_name
from pricing.readers.layout import Group, Layout, calendar_of, groups_in
from scheduler.day.clock import EURO, IRISH_TIME
from scheduler.tables.choices import Choices
from scheduler.tables.headers import name_key
from scheduler.tables.numbers import decimal_marks
from scheduler.tables.problems import listed, shown
from scheduler.tables.stray_rows import ignore_aside, overfull_rows
from scheduler.tables.times.instants import DAY, UNSAID, Mask, Seconds, as_date, offsets, offsets_at
from scheduler.tables.times.labels import read_stamps
from scheduler.tables.times.periods import Periods, Timing, read_timing
from scheduler.tables.times.zones import zone_in
from scheduler.tables.vocabulary import words


def series_in(
    layout: Layout,
    wanted: Sequence[str],
    market: PriceMarket | None,
    context: bool,
    choices: Choices,
) -> list[tuple[PriceSeries, bool]]:
    """Each series, and whether it was asked for. One that was not gives another's cause."""
    table, report = layout.table, choices.report
    if not layout.obvious:  # Files of load and of wind may have one header.
        choices = replace(choices, kind=role_in_name(table)[0] or "")
    filled = _filled_rows(layout)
    timing = read_timing(layout.times, calendar_of(layout, market), choices, filled)
    skipped = _bad_rows(timing, filled, choices)
    timing.labels.faces[skipped] = UNSAID
    parts = cast(layout, groups_in(layout, timing.labels.faces, choices), wanted, choices)
    asked = _asked_for(layout, parts, wanted, context, choices)
    backups = backup_flags(layout)
    helping = {"shadow_price"} if any(part.role == "smp" for part in asked) else set()
    helping |= {"backup_price"} if backups.any() else set()
    read = [part for part in parts if _is_among(part, asked) or part.role in helping]
    for index in layout.numeric.values() if not table.decimal_marks else ():
        table.decimal_marks |= decimal_marks(replace(table, rows=table.rows[:1000]).cells(index))
    indexes = sorted({part.index for part in read})

    def content(row: int) -> str:
        return str([table.rows[row][index : index + 1] for index in indexes])

    placed: dict[int, Periods] = {}
    found = []
    for part in read:
        if (periods := placed.get(id(part.group))) is None:
            local = _on_own_clock(timing, part.group)
            periods = placed[id(part.group)] = local.periods(part.group.rows, filled, content)
        hours = float(periods.minutes[0]) / 60 if len(periods.rows) else 0.5
        with report.collecting():
            found.append((part, read_values(layout, part, hours, skipped, report)[periods.rows]))
    history, spans_both = [], False
    for part, values in found:
        periods = placed[id(part.group)]
        took_backup = backups[periods.rows] & (part.role in ("imbalance_price", "settlement_price"))
        for other, backup in found if took_backup.any() else ():
            if other.role == "backup_price" and other.group is part.group:
                values = np.where(took_backup & np.isnan(values), backup, values)
        own, abroad = _with_market(layout, part, timing.zone, market, choices)
        points = _points(periods, values, took_backup, own.role or "", abroad or market)
        spans_both |= len(points) > 0 and points[0].market != points[-1].market
        published = _published(layout, choices, timing) if own.role in FORECAST_ROLES else None
        for series in _series(own, periods, points, published):
            history.append((series, _is_among(part, asked)))
    timing.conclude()
    if spans_both:
        message = "The times span 1 October 2018. Each is read by the market then in force."
        choices.warn(message, timing.column)
    return history


def _on_own_clock(timing: Timing, group: Group) -> Timing:
    """In a table of several countries, local time is each one's own."""
    area = next(filter(None, map(area_in, group.labels)), None)
    is_unsaid = not (timing.choices.get("timezone") or zone_in(timing.column))
    if not (area and is_unsaid and timing.zone is IRISH_TIME and "local" in words(timing.column)):
        return timing
    timing.choices.say("clocks", "Time zone", "Other countries' times are their own.", "local")
    return replace(timing, zone=ZoneInfo(area.local_zone))


def _with_market(
    layout: Layout, part: Part, zone: tzinfo | None, market: PriceMarket | None, choices: Choices
) -> tuple[Part, PriceMarket | None]:
    """The part with the detail that tells it from others, and its market if that is abroad."""
    publisher, kept = layout.publisher, kept_currency(layout, part, choices.report)
    is_unnamed = publisher and not part.currency and part.role in MONEY_ROLES
    currency = kept or (publisher.currency if publisher and is_unnamed else EURO)
    area = part.area or (Area("Abroad", getattr(zone, "key", "UTC")) if kept else None)
    if area is None:
        return replace(part, detail=plain_detail(part.role or "", part.detail)), None
    unsaid = [word for word in (part.area and area.name, kept) if word and word not in part.detail]
    part = replace(part, detail=" ".join([part.detail, *unsaid]).strip())
    if market is None:
        if part.role in PRICE_ROLES:
            whose = area.name if part.area else "another country"
            sentence = (
                f"These are prices of {whose}, in {currency}. They are kept apart from Irish "
                "prices, and have no cap or floor."
            )
            choices.say("market", "Market", sentence, area.name)
        return part, market_abroad(area.name, currency, ZoneInfo(area.clock))
    if currency != EURO:
        message = f"These prices are in {currency}, and are compared with euro limits as they are."
        fix = "To convert them, name the currency in the header, and give a rate (--rate)."
        choices.warn(message, part.name, fix)
    return part, None


def _published(layout: Layout, choices: Choices, timing: Timing) -> Seconds | None:
    """When each row was published, if the table says."""
    columns = layout.times
    for index in columns.of("stamp"):
        if re.search("publi|issue|creat|run|asof", name_key(columns.name(index))):
            labels = read_stamps(columns, index, choices.quiet())
            usual = offsets(np.maximum(labels.faces, 0), columns.zone(index) or timing.zone or UTC)
            return labels.faces - np.where(labels.offsets == UNSAID, usual[0], labels.offsets)
    return None


def _points(
    periods: Periods,
    values: NDArray[np.float64],
    took_backup: Mask,
    role: str,
    only: PriceMarket | None,
) -> PricePoints:
    """One for each period, gaps too, with its trading day and market in a series of that role."""
    records, starts = np.zeros(len(values), DATED_READING), periods.starts
    records["start"], records["offset"] = starts, periods.offsets
    records["value"], records["backup"] = values, took_backup
    records["never_occurred"] = periods.never_occurred
    count = int(np.searchsorted(starts, ISEM_OPENED.timestamp()))
    parts = (
        [(only, slice(None))] if only else [(SEM, slice(count)), (IMBALANCE, slice(count, None))]
    )
    for place, (market, run) in enumerate(parts):
        local = starts[run] + offsets_at(starts[run], market.clock)
        days = (local - int(market.day_starts.total_seconds())) // DAY
        records["day"][run], records["market"][run] = as_date(0).toordinal() + days, place
    return PricePoints(records, [m if m.area else irish_market(m.name, role) for m, _ in parts])


def _is_among(part: Part, parts: list[Part]) -> bool:
    return any(part is other for other in parts)


def _filled_rows(layout: Layout) -> Mask:
    """Those with a price, or where no column is named as one, with any number."""
    filled = np.zeros(len(layout.table.rows), bool)
    for name in layout.obvious or layout.numeric:
        cells = layout.table.cells(layout.numeric[name])
        filled |= np.array(
            [
                c is not None and not (isinstance(c, str) and c.casefold() in NO_VALUE)
                for c in cells
            ],
            bool,
        )
        if filled.all():
            break
    return filled


def _bad_rows(timing: Timing, filled: Mask, choices: Choices) -> Mask:
    """Rows that give no values. Each that should have done is reported."""
    table, report, labels = choices.table, choices.report, timing.labels
    slipped = overfull_rows(table, report)
    bad = ~labels.known
    for row in np.flatnonzero(bad).tolist():
        if row in slipped or ignore_aside(table, row, report):
            continue
        if row in labels.faults and not filled[row] and 0 < row == len(table.rows) - 1:
            choices.warn("This line below the table is ignored.", None, row=row)
        elif row in labels.faults:
            report.error(timing.fault_in(row))
        elif filled[row]:
            report.error(table.problem("The time is missing.", row, timing.column))
    bad[list(slipped)] = True
    return bad


def _asked_for(
    layout: Layout, parts: list[Part], wanted: Sequence[str], context: bool, choices: Choices
) -> list[Part]:
    if wanted:
        asked = [part for part in parts if part.role and is_wanted(layout, part, wanted)]
    else:
        asked = [part for part in parts if part.role and (context or part.role in PRICE_ROLES)]
    state_roles(parts, asked, choices)
    for group in {id(p.group): p.group for p in parts if p.group.is_forecast}.values():
        if layout.obvious or not any(part.role for part in parts if part.group is group):
            message = "Rows that are marked as forecasts, and are not read as prices"
            choices.warn(f"{message}: {len(group.rows):,}.", None, row=int(group.rows[0]))
    if wanted and not asked:
        choices.warn("It has none of the columns asked for, and is ignored.", None)
    elif not any(part.role in PRICE_ROLES for part in asked):
        known = {p.subject: ROLES[p.role] for p in asked or parts if p.role}
        if not known:
            raise unclear_price(layout, parts, choices)
        kinds = listed(f"{shown(subject)} ({role})" for subject, role in known.items())
        fix = 'If a column is a price, say so (--choose "role of COLUMN=price" in a command).'
        if not context or not {part.role for part in asked} <= FORECAST_ROLES:
            message = f"This is context and no price, so it makes no events: {kinds}."
            choices.warn(message, None, fix)
    for subject in dict.fromkeys(part.subject for part in asked if part.is_assumed):
        choices.warn("Read as the price, being the only numbers.", subject)
    for subject in dict.fromkeys(
        p.subject for p in asked if p.is_doubtful and p.role in PRICE_ROLES
    ):
        message = "Read as the price, though its name suggests an average, a forecast or a part."
        choices.warn(message, subject)
    return asked


def _series(
    part: Part, periods: Periods, points: PricePoints, published: Seconds | None
) -> Iterator[PriceSeries]:
    """One for each period length."""
    assert part.role is not None
    for minutes in dict.fromkeys(
        periods.minutes[np.diff(periods.minutes, prepend=0) != 0].tolist()
    ) or [30]:
        own = periods.minutes == minutes
        given = own & ~np.isnan(points.records["value"])
        missing = int(own.sum() - given.sum())
        when = () if published is None else tuple(published[periods.rows][given].tolist())
        named = part.role, part.run_type, part.detail
        kept = points if given.all() else points[given]
        yield PriceSeries(part.name, minutes, kept, missing, *named, published=when)
