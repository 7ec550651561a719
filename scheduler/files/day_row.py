"""The day's own row, with what the user chose and what the demand's clock times show."""

from dataclasses import replace
from datetime import time

from pydantic import ValidationError

from scheduler.day.clock import zone_in_words
from scheduler.day.rows import DayRow
from scheduler.tables import Decision, Report, Rows, choice_key
from scheduler.tables.cells import cell_type, parse_cells
from scheduler.tables.problems import shown

START_TIME, TIMEZONE, PERIOD_MINUTES = "day's start time", "day's time zone", "period length"
_CHOICES = {
    "period_minutes": (PERIOD_MINUTES, "Period length, minutes", "30"),
    "start_time": (START_TIME, "The day starts at", "00:00"),
    "timezone": (TIMEZONE, "The day's time zone", "America/New_York"),
}
_SEM_CURRENCIES = ("EUR", "GBP")


def with_choices(header: Rows[DayRow], shown_minutes: float | None, report: Report) -> Rows[DayRow]:
    """`shown_minutes` is the period length that the demand table shows, if it shows one."""
    if len(header.valid) != 1:
        return header
    table, row = header.table, header.valid[0]
    # A choice is kept only for files that are silent on it, and in this currency.
    signature = [*table.signature, row.currency]
    given = row.model_fields_set
    keys = {
        name: topic if name in given else choice_key(signature, topic)
        for name, (topic, *_) in _CHOICES.items()
    }
    cells = row.model_dump(exclude_unset=True)
    if shown_minutes and "period_minutes" not in given:
        cells["period_minutes"] = shown_minutes
    for name, key in keys.items():
        if text := report.chosen(key):
            kind = cell_type(DayRow.model_fields[name].annotation)
            value = parse_cells(table, name, [text], kind, report)[0]
            try:
                cells = DayRow.model_validate(cells | {name: value}).model_dump(exclude_unset=True)
            except ValidationError:
                topic, label, example = _CHOICES[name]
                message = f"{shown(text)} cannot be the {topic}."
                problem = table.problem(message, fix=f"Give one such as {example}.")
                with report.collecting():
                    raise report.question(Decision(key, label, message), problem) from None
    row = DayRow.model_validate(cells)
    _state(row, keys, table.file, report)
    if row.currency not in _SEM_CURRENCIES and not {"start_time", "timezone"} & set(cells):
        message = (
            f"The day is in {row.currency} but does not give its clock, so it is shown from 06:00 "
            "Irish time."
        )
        fix = "Give its start time and time zone: in the day table, in the preview, or with "
        report.warn(table.problem(message, fix=f"{fix}--start-time and --timezone."))
    return replace(header, valid=[row])


def _state(row: DayRow, keys: dict[str, str], file: str | None, report: Report) -> None:
    sentence = (
        f"Periods last {row.period_minutes:g} minutes, and the first starts at "
        f"{row.start_time:%H:%M} {zone_in_words(row.timezone)}. Money is in {row.currency}."
    )
    for name, key in keys.items():
        value = getattr(row, name)
        text = f"{value:%H:%M}" if isinstance(value, time) else str(value).removesuffix(".0")
        report.understand(Decision(key, _CHOICES[name][1], sentence, text, file=file))
