"""The column of times in a table of records, such as a day's availability or a stack's actions."""

from dataclasses import replace

from scheduler.errors import InputError
from scheduler.tables.choices import Choices
from scheduler.tables.problems import Report, shown
from scheduler.tables.table import Table
from scheduler.tables.times.cells import is_clock, parse_times
from scheduler.tables.vocabulary import words_of

_DATE_WORDS = {"date", "day", "trade", "trading", "delivery", "calendar"}


def take_dates(table: Table, index: int | None) -> tuple[Table, int | None]:
    """Hide a column of dates that stands beside the clock times in `index`.

    Gives the table as it was, and that column, in which a date holds for the blanks under it.
    """
    whole = replace(table, derived=dict(table.derived))
    if index is None or not any(map(is_clock, table.cells(index)[:20])):
        return whole, None
    for at, header in enumerate(table.headers):
        if (words := words_of(header)) & {"date", "day"} and words <= _DATE_WORDS:
            cells = table.cells(at)
            for row, moment in enumerate(parse_times(table, header, cells, Report())):
                if isinstance(moment, ValueError) and row < len(cells) - 5:
                    raise InputError([table.problem(moment.args[0], row, header)])
                cells[row] = cells[row - 1] if moment is None and row else cells[row]
            whole.derived[at] = cells
            table.hide(at)
            return whole, at
    return whole, None


def choices_for(table: Table, index: int, report: Report) -> Choices:
    """Several such tables are read together, so each choice and statement names its column."""
    header = table.headers[index]
    topics = {"times": "times", "timezone": "zone", "date-order": "date order"}
    subject = shown(header) + (f" in {table.name}" if table.name else "")
    named = {topic: f"{word} of {header}" for topic, word in topics.items()}
    return Choices(table, report, subject=subject, topics=named)
