"""Finding SEMO's offer reports among files: a benchmark day for each date that they cover."""

from datetime import timedelta

from pricing.readers.offers.day import offer_day, read_reports
from pricing.readers.offers.reports import COMMERCIAL, TECHNICAL, offer_report_in
from pricing.runs.carry_over import carry_over
from scheduler.day import Day
from semweb.runs.models import Status, StoredRun
from semweb.uploads.day_item import DayItem
from semweb.uploads.items import Reading

_PLACE = "SEMO's offer reports"


def read_offers(reading: Reading) -> None:
    found = [(name, file) for file in reading.files if (name := offer_report_in(file.source))]
    if not any(name in (COMMERCIAL, TECHNICAL) for name, _ in found):
        return
    for _, file in found:
        file.claimed = True
    reports, answers = read_reports([file.source for _, file in found], _PLACE), reading.answers
    reading.asked.add("queue_runs")
    asked = [answers.trading_day] if answers.trading_day in reports.trading_days else []
    for trading_day in filter(None, asked or reports.trading_days):
        with reading.report.collecting():
            day = offer_day(reports, trading_day, _PLACE, reading.report.apart(), _carried_over)
            name = f"Benchmark {trading_day}"
            reading.add(DayItem(day, name, _PLACE, answers.queue_runs), (f for _, f in found))


def _carried_over(day: Day) -> Day | None:
    assert day.trading_day
    runs = StoredRun.objects.filter(
        lead_of__isnull=False,
        status=Status.DONE,
        day__trading_day=day.trading_day - timedelta(days=1),
    )
    run = next((run for run in runs if run.version.inputs.day.benchmark), None)
    return carry_over(day, run.version.inputs, run.result) if run else None
