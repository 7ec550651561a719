"""Which columns of a table say when each row applies."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, tzinfo
from functools import cached_property
from typing import Literal

from scheduler.tables import Report, Table
from scheduler.tables.headers import name_key
from scheduler.tables.numbers import is_gap
from scheduler.tables.times.cells import (
    HOUR_LABEL,
    is_clock,
    is_time,
    parse_times,
    split_range,
)
from scheduler.tables.times.customs import Publisher
from scheduler.tables.times.zones import zone_in, zone_named
from scheduler.tables.vocabulary import words

Kind = Literal[
    "stamp", "date", "clock", "hour", "minute", "interval", "period", "flag", "zone", "length"
]

TIME_WORDS = re.compile("time|date|start|tradingday|unix|epoch")
_SAMPLE_ROWS = 200
_END = re.compile(
    r"\b(end|ends|ending|ended|to|until|bis|he\d*)\b|end(time|date)|(period|interval|hour)end"
)
_START = re.compile(r"start|\b(begin|beginning|commencing|from|von|hb)\b")
# When a row was made, and not when it applies.
_ABOUT_THE_ROW = re.compile(
    r"auction|publi[sc]|creat|updat|modif|revis|issue|retriev|download|insert|ingest|version|"
    r"changed|receiv|execut|\b(run|runtime|gate|as of|asof|loaded|report|calculation|calculated)\b"
)
_NUMBERED: dict[Kind, str] = {
    "length": r"(interval|period)?(duration|length|resolution)(code|minutes|mins?)?|periodminutes",
    "hour": r"(delivery|trad(e|ing)|opr|operating)?(hours?|hr|he|hb|hora|ora|stunde|heure)"
    r"(ofday)?(end(ing)?|begin(ning)?|start(ing)?)?",
    "minute": r"min(ute)?",
    "interval": r"(delivery|trading|opr)?(interval|quarter)(number|no)?",
    "period": r"(trad(e|ing)|settlement|delivery)?(period|halfhour)(number|no|id|ofday)?"
    r"|sp|tp|hh|isp|ptu",
}
_FLAG = re.compile(r"repeat|duplicatehour|^(is)?dst(flag)?$|^fold$|^(is)?summertime$")
_ZONE_WORD = re.compile(r"(utc|gmt|local|[ce]es?t|[ecmp][psd]t|bst|ist)+$")
_DAY_WORDS = ("data", "datum", "fecha", "day", "deliveryday")
MILITARY_TIME = re.compile(r"([01]?\d|2[0-4])([0-5][05])(?:\.0)?")
_ZONE = re.compile(r"(time)?zone|tz|(utc|tz|time)?offset")


@dataclass(frozen=True)
class TimeColumns:
    """The columns that have to do with time, by index."""

    table: Table
    samples: dict[int, list[object]]  # Some of each column's cells, without gaps.
    kinds: dict[int, Kind]
    publisher: Publisher | None = None

    @cached_property
    def titles(self) -> list[str]:
        """The lines above the header."""
        return [" ".join(filter(None, row)) for row in self.table.titles]

    def heading(self, index: int) -> str:
        """Its header, with what a row of units or the corner of a wide table adds."""
        return f"{self.table.headers[index]} {self.table.units.get(index, '')}".strip()

    def name(self, index: int) -> str:
        return self.table.headers[index] or f"Column {index + 1}"

    def of(self, *kinds: Kind) -> list[int]:
        """Those of these kinds, the one that best marks a period's start first."""
        found = [index for index, kind in self.kinds.items() if kind in kinds]
        return sorted(found, key=self.merit, reverse=True)

    def first(self, *kinds: Kind) -> int | None:
        return next((i for i in self.of(*kinds) if not self.is_about_the_row(i)), None)

    def merit(self, index: int) -> tuple[bool, ...]:
        """Delivery before publication, start before end, and UTC before local time."""
        text, zone = words(self.table.headers[index]), self.zone(index)
        has_offset = self.kinds[index] == "stamp" and _has_offset(self.table, self.samples[index])
        return (
            not self.is_about_the_row(index),
            self.side(index) != "end",
            has_offset or (zone is not None and zone.utcoffset(None) is not None),
            zone is not None,
            bool(re.search("deliver|mtu|period|interval|effective|valid", text)),
            self.side(index) == "start",
            not self.is_trade_date(index),
            bool(TIME_WORDS.search(name_key(text))),
        )

    def side(self, index: int) -> str:
        """Whether its name says that it holds the "start" or the "end" of a period."""
        text = words(self.heading(index))
        return "start" if _START.search(text) else "end" if _END.search(text) else ""

    @property
    def usual_side(self) -> str:
        """What the title or the publisher's custom says of a time whose name does not."""
        if re.search(
            r"(?i)\b(hours?|periods?|intervals?|times?)[- ]end(ing)?\b", " ".join(self.titles)
        ):
            return "end"
        return self.publisher.times if self.publisher else ""

    def zone(self, index: int) -> tzinfo | None:
        return zone_in(self.heading(index))

    def named_zone(self, index: int) -> tzinfo | None:
        """The one zone that a column of zones names. None where its rows give offsets."""
        names = set(map(str, filter(None, self.table.cells(index))))
        return zone_in(names.pop()) if len(names) == 1 else None

    def is_about_the_row(self, index: int) -> bool:
        text = words(self.table.headers[index])
        if "deliver" in text:
            return False
        # A time that is the same in every row says when the file was made.
        cells = self.samples[index]
        is_fixed = (
            self.kinds[index] == "stamp" and len(cells) > 8 and cells.count(cells[0]) == len(cells)
        )
        return bool(_ABOUT_THE_ROW.search(text)) or (is_fixed and not self.side(index))

    def is_trade_date(self, index: int) -> bool:
        """Other markets trade by the calendar day."""
        is_named = re.search(r"\btrad(e|ing) ?da(te|y)", words(self.table.headers[index]))
        return bool(is_named) and self.kinds[index] == "date" and not self.publisher


def find_time_columns(table: Table) -> TimeColumns | None:
    """None where no column holds dates."""
    samples = {
        index: cells
        for index, (header, cells) in enumerate(zip(table.headers, samples_of(table), strict=True))
        if header or index == 0  # pandas saves its index of times with no header.
    }
    kinds = {
        index: kind for index, cells in samples.items() if (kind := _kind(table, index, cells))
    }
    columns = TimeColumns(table, samples, kinds)
    sides = {columns.side(index) for index in columns.of("stamp")} - {""}
    for index in columns.of("date"):
        # In a file of one period, its start or its end may be at midnight.
        if sides and columns.side(index) not in ("", *sides):
            kinds[index] = "stamp"
    return columns if columns.of("stamp", "date") else None


def columns_given(table: Table, kinds: dict[int, Kind]) -> TimeColumns:
    """For a table whose columns of times are known already."""
    return TimeColumns(table, dict(enumerate(samples_of(table))), kinds)


def mostly(answers: list[bool]) -> bool:
    return any(answers) and 2 * sum(answers) >= len(answers)


def samples_of(table: Table) -> list[list[object]]:
    # The first rows too, since an even step can meet the same time of day in every row.
    count = len(table.rows)
    thinned = table.part([*range(count)[:20], *range(20, count, count // _SAMPLE_ROWS + 1)])
    return [
        [cell for cell in thinned.cells(index) if not is_gap(cell)]
        for index in range(len(table.headers))
    ]


def _kind(table: Table, index: int, cells: list[object]) -> Kind | None:
    header = table.headers[index]
    key = name_key(re.sub(r"[(\[].*", "", header))
    unzoned = _ZONE_WORD.sub("", key) if zone_in(header) or key.endswith("local") else key
    if not cells:
        return "flag" if _FLAG.search(key) else None
    if _FLAG.search(key):
        return "flag"
    if _ZONE.fullmatch(key) and all(_is_zone(str(cell), key) for cell in cells):
        return "zone"
    starts = [split_range(cell)[0] for cell in cells]
    is_serial = TIME_WORDS.search(name_key(header)) and mostly(list(map(_is_serial, cells)))
    is_serial = is_serial or (key in _DAY_WORDS and _are(cells, r"(19|20)\d{6}"))
    if is_serial or mostly(list(map(is_time, starts))):
        times = parse_times(table, header, starts, Report())
        if starts == cells and all(t.time() == time() for t in times if isinstance(t, datetime)):
            # A date in every row of the sample does not rule out a time in another.
            times = parse_times(
                table, header, list({*map(_hashable, table.cells(index))}), Report()
            )
        has_clock = any(t.time() != time() for t in times if isinstance(t, datetime))
        return "stamp" if has_clock or starts != cells else "date"
    if mostly([is_clock(cell) for cell in cells]):
        return "length" if re.fullmatch(_NUMBERED["length"], key) else "clock"
    is_clock_word = re.fullmatch(rf"time(end(ing)?)?|{_NUMBERED['hour']}", unzoned)
    if is_clock_word and _are(cells, MILITARY_TIME.pattern):
        return "clock"
    for kind, pattern in _NUMBERED.items():
        if re.fullmatch(pattern, unzoned) and (
            kind == "length" or mostly(list(map(_is_count, cells)))
        ):
            return kind
    # A spreadsheet's fractions of a day.
    return "clock" if key == "time" and _are(cells, r"0?\.\d+|[01](\.0)?") else None


def _are(cells: list[object], pattern: str) -> bool:
    return mostly([bool(re.fullmatch(pattern, str(cell))) for cell in cells])


def _hashable(cell: object) -> object:
    return cell if isinstance(cell, str | date | int | float) else None


def _is_count(cell: object) -> bool:
    return bool(HOUR_LABEL.fullmatch(str(cell)) or re.fullmatch(r"\d{3}(\.0)?", str(cell)))


def _is_serial(cell: object) -> bool:
    pattern = r"[2-7]\d{4}([.,]\d+)?|(19|20)\d{6}(\d{4}(\d\d)?)?|1\d{9}(000)?(\.0)?"
    return bool(re.fullmatch(pattern, str(cell)))


def _is_zone(text: str, key: str) -> bool:
    if "offset" in key and re.fullmatch(r"-?\d\d?(\.0)?", text):
        return True
    try:
        zone_named(text)
    except ValueError:
        return False
    # A bidding zone may be called WEST, or GB.
    return text.casefold() not in ("west", "gb", "nz", "poland", "portugal", "eastern", "central")


def _has_offset(table: Table, cells: list[object]) -> bool:
    times = parse_times(table, "", [split_range(cell)[0] for cell in cells[:5]], Report())
    return any(isinstance(moment, datetime) and moment.tzinfo for moment in times)
