"""Which zone a table's times are in: the one that is stated, or a default checked against them."""

import re
from collections import Counter
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from scheduler.day.clock import IRISH_TIME
from scheduler.errors import InputError
from scheduler.tables.choices import Choices
from scheduler.tables.problems import shown
from scheduler.tables.times.columns import TimeColumns
from scheduler.tables.times.customs import Calendar, TradingClock
from scheduler.tables.times.instants import (
    DAY,
    HOUR,
    UNSAID,
    Seconds,
    as_datetime,
    is_newest_first,
    offsets,
    period_lengths,
)
from scheduler.tables.times.labels import Labels, read_stamps
from scheduler.tables.times.main_column import Chosen
from scheduler.tables.times.zones import zone_in, zone_name, zone_named, zone_words
from scheduler.tables.vocabulary import words

_OFFERED = (
    *("UTC", "Europe/Dublin", "Europe/London", "CET", "EET", "UTC+01:00"),
    *("America/New_York", "UTC-05:00", "America/Chicago", "America/Los_Angeles", "UTC+10:00"),
)
_BY_MARKET = "market"


def choose_zone(
    columns: TimeColumns, chosen: Chosen, labels: Labels, calendar: Calendar, choices: Choices
) -> tzinfo | None:
    """The zone of a series' times that give no offset. None leaves it to the market at each."""
    bare = labels.known & (labels.offsets == UNSAID)
    if not bare.any():
        choices.say("timezone", "Time zone", "Each gives its own offset from UTC.", "own")
        return UTC
    faces = labels.faces[bare]
    zone, why = _stated(columns, chosen, choices)
    if zone is None:
        first, last = (calendar.market_at(as_datetime(at)) for at in (faces.min(), faces.max()))
        zone, why = _checked_default(columns, chosen, labels, last, choices)
        if calendar.earlier and first.zone != last.zone == zone and not _is_local(columns, chosen):
            sentence = (
                f"Times are {zone_words(first.zone)} until {calendar.earlier[1]:%H:%M on %Y-%m-%d}"
                f", and {zone_words(zone)} from then."
            )
            options = {_BY_MARKET: "The market's"} | _offered()
            choices.say("timezone", "Time zone", sentence, _BY_MARKET, options)
            return None
    return _said(zone, why, choices)


def zone_of_records(
    columns: TimeColumns, chosen: Chosen, usual: tzinfo, choices: Choices
) -> tzinfo:
    """Records are in no order, so the gaps and repeats among them show nothing."""
    zone, why = _stated(columns, chosen, choices)
    default = IRISH_TIME if usual is UTC and _is_local(columns, chosen) else usual
    return _said(zone or default, why or "unless one names its zone", choices)


def _is_local(columns: TimeColumns, chosen: Chosen) -> bool:
    return "local" in words(columns.heading(chosen.main))


def _said(zone: tzinfo, why: str, choices: Choices) -> tzinfo:
    name, sentence = zone_name(zone), f"Times are {zone_words(zone)}, {why}."
    choices.say("timezone", "Time zone", sentence, name, _offered() | {name: zone_words(zone)})
    return zone


def _stated(columns: TimeColumns, chosen: Chosen, choices: Choices) -> tuple[tzinfo | None, str]:
    if (name := choices.get("timezone")) not in ("", "own", _BY_MARKET):
        try:
            return zone_named(name), "as chosen"
        except ValueError:
            raise _which_zone(f"There is no time zone {shown(name)}.", choices) from None
    if (index := columns.first("zone")) is not None and (zone := columns.named_zone(index)):
        return zone, f"as {shown(columns.name(index))} says"
    for index in chosen.main, chosen.dates:
        if zone := columns.zone(index):
            return zone, "as the header says"
        if unknown := re.search(r"[(\[]((?!START)[A-Z]{2,4}T)[)\]]", columns.name(index)):
            raise _which_zone(f"The time zone {shown(unknown[1])} is not known.", choices)
    for title in columns.titles:
        # Not the time at which the file was made, nor the name of a market.
        is_about_times = re.search(r"\b(times?|hours?|zone|timezone|utc|ces?t)\b", title, re.I)
        if (
            is_about_times
            and not re.search(r"(?<![-+\d])\d+:\d\d", title)
            and (zone := zone_in(title))
        ):
            return zone, "as the title says"
    if columns.publisher:
        return zone_named(columns.publisher.zone), f"as in {columns.publisher.name}'s files"
    return None, ""


def _which_zone(message: str, choices: Choices) -> InputError:
    how = choices.how("timezone", "ZONE", "--timezone")
    fix = f"Give a name such as Europe/Dublin or UTC+08:00 ({how} in a command)."
    return choices.ask("timezone", "Time zone", message, fix, _offered())


def _offered() -> dict[str, str]:
    return {name: zone_words(zone_named(name)) for name in _OFFERED}


def _checked_default(
    columns: TimeColumns, chosen: Chosen, labels: Labels, market: TradingClock, choices: Choices
) -> tuple[tzinfo, str]:
    faces = labels.faces[labels.known]
    # No day has a 25th hour in UTC.
    is_long = labels.dates is not None and (faces - labels.dates[labels.known] >= DAY).any()
    is_local = _is_local(columns, chosen) or labels.numbers is not None
    is_local |= bool(is_long and labels.is_numbered)
    default = market.clock if is_local else market.zone
    if labels.numbers is not None or len(faces) < 2:
        return default, "by default"
    if labels.is_end:
        faces = faces - period_lengths(faces)
    keys = _day_keys(columns, chosen, labels, choices)
    by_starts = _by_day_starts(faces, keys, market) if market.clock == IRISH_TIME else None
    zone = None if keys is None else by_starts
    why = "as the hour at which trading days start in summer shows"
    if zone is None and not labels.by_trading_day and not labels.is_end:
        zone, why = _by_clock_changes(faces), "as the clock changes in the file show"
    column, fix = (
        columns.name(chosen.main),
        "If that is wrong, give the zone (--timezone in a command).",
    )
    if zone is None and by_starts and by_starts != default:
        # Without trade dates, the file may as well be cut at that hour for another reason.
        message = (
            f"Times are read as {zone_words(default)}, though the file would be whole trading "
            f"days in {zone_words(by_starts)}."
        )
        choices.warn(message, column, fix)
    if zone is None or zone == default:
        return default, "by default"
    choices.warn(
        f"Times are read as {zone_words(zone)} and not as {zone_words(default)}, {why}.",
        column,
        fix,
    )
    return zone, why


def _day_keys(
    columns: TimeColumns, chosen: Chosen, labels: Labels, choices: Choices
) -> Seconds | None:
    """Something that each row of one trading day shares: its trade date, or its auction."""
    if labels.by_trading_day and labels.dates is not None:
        return labels.dates[labels.known]
    for index in columns.of("date", "stamp"):
        if index != chosen.dates and (
            columns.is_trade_date(index) or "auction" in words(columns.name(index))
        ):
            return read_stamps(columns, index, choices.quiet()).faces[labels.known]
    return None


def _by_day_starts(faces: Seconds, keys: Seconds | None, market: TradingClock) -> tzinfo | None:
    """In summer, a trading day starts an hour earlier in UTC than in Irish time."""
    order = slice(None, None, -1 if is_newest_first(faces) else 1)
    faces = faces[order]
    if keys is None:
        firsts, lasts = faces.min(keepdims=True), faces.max(keepdims=True)
    else:
        breaks = np.flatnonzero(np.diff(keys[order])) + 1
        firsts, lasts = faces[np.append(0, breaks)], faces[np.append(breaks, len(faces)) - 1]
    is_summer = offsets(firsts, IRISH_TIME)[0] == HOUR
    # Only whole days tell: those that end within the hour before their start.
    is_whole = ((firsts - lasts - 1) % DAY < HOUR) & (firsts != lasts)
    starts = Counter((firsts[is_summer & is_whole] % DAY).tolist())
    irish = int(market.day_starts.total_seconds())
    for zone, start in (IRISH_TIME, irish % DAY), (UTC, (irish - HOUR) % DAY):
        if 2 * starts[start] > starts.total():
            return zone
    return None


def _by_clock_changes(faces: Seconds) -> tzinfo | None:
    """The zone whose skipped hours are gaps in the file, and whose repeated hours are repeats."""
    hours, counts = np.unique(faces // HOUR, return_counts=True)
    rows_in = dict(zip(hours.tolist(), counts.tolist(), strict=True))
    for zone in IRISH_TIME, ZoneInfo("CET"):
        first, second = offsets((hours + 1) * HOUR, zone)
        verdicts = [
            rows_in.get(hour + 1, 0) == (0 if first[at] < second[at] else 2 * rows_in[hour])
            for at in np.flatnonzero(first != second).tolist()
            if rows_in[hour := int(hours[at])] == rows_in.get(hour + 2)
        ]
        if verdicts and all(verdicts):
            return zone
    return None
