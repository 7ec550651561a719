"""What a column of times in a table of records means: its zone, and starts or ends."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo

from scheduler.day.clock import IRISH_TIME
from scheduler.errors import InputError
from scheduler.tables.decisions import Decision, choice_key
from scheduler.tables.problems import Report, shown
from scheduler.tables.table import Table
from scheduler.tables.times.cells import parse_times
from scheduler.tables.times.zones import zone_in, zone_name, zone_named, zone_words
from scheduler.tables.vocabulary import words_of

STARTS, ENDS = "start", "end"
_SIDES = ((STARTS, "The start of each period"), (ENDS, "The end of each period"))
_TIMES_IN_TITLE = re.compile(
    r"\b(?:UTC|CES?T)\b(?:[-+][\d:]+)?|(?i:(?:period|hour|interval)s? ending)"
)
_DATE_WORDS = {"date", "day", "trade", "trading", "delivery", "calendar"}


@dataclass(frozen=True)
class Timing:
    table: Table
    header: str
    zone: tzinfo
    side: str

    def state(self, report: Report, note: str = "") -> None:
        where = f" in {self.table.name}" if self.table.name else ""
        sentence = (
            f"{shown(self.header)}{where} gives the {self.side} of each period, in "
            f"{zone_words(self.zone)} unless a time names its zone.{note}"
        )
        report.understand(_side_decision(self.table, self.header, sentence, self.side))
        report.understand(_zone_decision(self.table, self.header, sentence, zone_name(self.zone)))

    def question(self, message: str) -> Decision:
        return _side_decision(self.table, self.header, message, "")


def timing_of(
    table: Table, index: int, usual_zone: tzinfo, usual_side: str, report: Report
) -> Timing:
    """By the user's choice, then the header, row of units and title, then what is usual."""
    header = table.headers[index]
    said = f"{header} {table.units.get(index, '')}"
    said += " " + " ".join(_TIMES_IN_TITLE.findall(" ".join(map(" ".join, table.titles))))
    words = words_of(said)
    side = ENDS if words & {"end", "ending", "ends"} else usual_side
    side = STARTS if words & {"start", "starting", "beginning"} else side
    side = report.chosen(_side_decision(table, header, "", "").key) or side
    local = IRISH_TIME if usual_zone is UTC else usual_zone
    zone = zone_in(said) or (local if "local" in words else usual_zone)
    name = report.chosen(_zone_decision(table, header, "", "").key)
    try:
        zone = zone_named(name) if name else zone
    except ValueError:
        message = f"{shown(name)} is no time zone."
        problem = table.problem(message, None, header, "Give one such as UTC or Europe/Dublin.")
        raise report.question(_zone_decision(table, header, message, ""), problem) from None
    if side not in (STARTS, ENDS):
        message = "It is not clear whether these times are the starts or the ends of periods."
        fix = f'Say so in the header, or with --choose "times of {header}={STARTS}" (or ={ENDS}).'
        problem = table.problem(message, None, header, fix)
        raise report.question(_side_decision(table, header, message, ""), problem)
    return Timing(table, header, zone, side)


def take_dates(table: Table, report: Report) -> tuple[list[date | None], bool]:
    """The dates of a column that holds only those, to go with clock times.

    Also whether they are trade dates, and not the calendar's.
    """
    for index, header in enumerate(table.headers):
        if (words := words_of(header)) & {"date", "day"} and words <= _DATE_WORDS:
            moments = parse_times(table, header, table.cells(index), report)
            for row, moment in enumerate(moments):
                if isinstance(moment, ValueError) and row < len(moments) - 5:
                    raise InputError([table.problem(moment.args[0], row, header)])
            table.hide(index)
            dates: list[date | None] = []
            for moment in moments:  # A date may be given once for the rows under it.
                above = dates[-1] if dates and moment is None else None
                dates.append(moment.date() if isinstance(moment, datetime) else above)
            return dates, bool(words & {"trade", "trading"})
    return [], False


def _side_decision(table: Table, header: str, sentence: str, value: str) -> Decision:
    key = choice_key(table.signature, f"times of {header}")
    return Decision(key, f"Times under {header}", sentence, value, _SIDES, table.file)


def _zone_decision(table: Table, header: str, sentence: str, value: str) -> Decision:
    key = choice_key(table.signature, f"zone of {header}")
    return Decision(key, f"Time zone of {header}", sentence, value, file=table.file)
