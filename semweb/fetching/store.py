"""The database as the destination of a fetch."""

import hashlib
import re
import zlib
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import date

from django.db.models import Max, Q

from pricing.events.usual import DAYS_BEFORE, LEAST_DAYS
from pricing.fetching.catalogue import CURVES, DAY, REPORTS
from pricing.fetching.catalogue import Report as Listed
from pricing.fetching.fetch import Download, Gap
from pricing.fetching.service import Publication
from pricing.markets import IMBALANCE
from pricing.published.series import PriceSeries
from pricing.readers import semo_reports
from pricing.readers.imbalance.files import stacks_from_sources
from pricing.readers.prices import HistoryOptions, read_series, report_table
from pricing.wording.formats import moment
from scheduler.errors import InputError
from scheduler.tables import Report, Source
from semweb.accounts.models import User
from semweb.fetching import news
from semweb.fetching.models import FetchedReport, KeepUp, OfferDay
from semweb.prices.models import StoredPeriod
from semweb.prices.stack_store import changes_from, store_stacks
from semweb.prices.store import store_prices
from semweb.records.sources import STACKS, note_sources
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all

SOURCE = "SEMO's report service"
_FIRST_START = re.compile(rb"StartTime=[\"']([\w:-]{1,40})")
_HISTORY = DAY * DAYS_BEFORE
_KEPT = "An uploaded one differs, and is kept. To take SEMO's, remove that and fetch again."
_CONTEXT = HistoryOptions(context=True)
_DAY_IS_MADE_FROM = {"PUB_DailyCommercialOfferData", "PUB_DailyTechnicalOfferData"}


class Database:
    """A file's content and the record that it is held are stored together, or not at all."""

    batch_size = 150

    def __init__(
        self, user: User | None, saving: Callable[[], AbstractContextManager[object]]
    ) -> None:
        self._user, self._saving = user, saving

    def wants_history(self, report: Listed, first: date) -> bool:
        before = FetchedReport.objects.filter(
            report=report.name, day__range=(first - _HISTORY, first - DAY)
        )
        return report.kinds != ("offers",) and before.values("day").distinct().count() < LEAST_DAYS

    def lacking(self, files: Sequence[Publication]) -> list[Publication]:
        if not files:
            return []
        days = [file.day for file in files]
        held = FetchedReport.objects.filter(
            report=files[0].report.name, day__range=(min(days), max(days))
        )
        times = dict(held.values_list("name", "publish_time"))
        return [f for f in files if f.name not in times or times[f.name] < f.publish_time]

    def keep(self, downloads: Sequence[Download]) -> list[Gap]:
        try:
            return self._store(downloads)
        except InputError as error:
            if len(downloads) == 1:
                file = downloads[0].file
                return [Gap(file.name, file.day, f"It cannot be read. {_first_problems(error)}")]
            # Halved until the bad files stand alone, so that they cost no good one.
            middle = len(downloads) // 2
            return self.keep(downloads[:middle]) + self.keep(downloads[middle:])

    def _store(self, downloads: Sequence[Download]) -> list[Gap]:
        report = downloads[0].file.report
        is_read_later = bool({"offers", "forecasts"} & set(report.kinds))  # With other days' files.
        rows = [_row(download, with_content=is_read_later) for download in downloads]
        reader = _Imbalance if report.name in semo_reports.REPORTS else _Uploaded
        for download in downloads if "forecasts" in report.kinds else ():
            # One that cannot be read is not kept, or it would spoil every later reading.
            read_series(
                [report_table(Source(download.file.name, download.content))], _CONTEXT, Report()
            )
        sources = {} if is_read_later else _latest(downloads, rows)
        read = reader(sources, report.name)  # Outside the transaction, which others wait for.
        gaps = []
        with self._saving():
            KeepUp.locked()
            if not is_read_later:
                if (current := _latest(downloads, rows)).keys() != sources.keys():
                    read = reader(current, report.name)  # Another fetch came between.
                gaps = read.store(self._user)
            lacking = {file.name for file in self.lacking([file for file, _ in downloads])}
            FetchedReport.objects.filter(name__in=lacking).delete()
            FetchedReport.objects.bulk_create(row for row in rows if row.name in lacking)
        return gaps

    def make_forecasts(self, first: date, last: date) -> list[Gap]:
        """Store each day's forecasts as they stood at its auction, from the reports held."""
        gaps, first = [], first - _HISTORY
        for name in semo_reports.LOAD_REPORT, semo_reports.WIND_REPORT:
            held = FetchedReport.objects.filter(report=name, day__range=(first - DAY, last))
            sources = [Source(row.name, zlib.decompress(row.content)) for row in held]
            try:
                found = (
                    read_series(list(map(report_table, sources)), _CONTEXT, Report())
                    if sources
                    else []
                )
            except InputError as error:
                gaps.append(Gap(name, None, f"It cannot be read. {_first_problems(error)}"))
                continue
            with self._saving():
                for series in found:
                    # A report runs on for days, and later ones will replace those values.
                    points = tuple(p for p in series.points if first <= p.trading_day <= last)
                    _store_series(replace(series, points=points, published=()), sources, self._user)
        return gaps

    def note_events(self, first: date, last: date) -> None:
        events = news.events_between(first, last)
        with self._saving():
            KeepUp.locked()
            news.keep_events(first, last, events)

    def make_day(self, trading_day: date) -> list[Gap]:
        """Store the day that the offer reports held give, unless these same files made it."""
        wanted = Q()
        for report in REPORTS:
            if "offers" in report.kinds:
                wanted |= Q(report=report.name, day__in=report.dates(trading_day, trading_day))
        held = FetchedReport.objects.filter(wanted).order_by("publish_time", "name")
        files = list(held.values_list("report", "name", "publish_time"))
        digest = hashlib.sha256(repr(files).encode()).hexdigest()
        is_made = OfferDay.objects.filter(trading_day=trading_day, digest=digest).exists()
        if is_made or not _DAY_IS_MADE_FROM.issubset(report for report, _, _ in files):
            return []
        sources = [Source(row.name, zlib.decompress(row.content)) for row in held]
        reading = read_files(sources, Answers(trading_day=trading_day))
        try:
            with self._saving():
                KeepUp.locked()
                store_all(reading, self._user)
                OfferDay.objects.update_or_create({"digest": digest}, trading_day=trading_day)
        except InputError as error:
            return [Gap("Offers", trading_day, f"They make no day. {_first_problems(error)}")]
        return []


class _Uploaded:
    """Auction results, curves and the register, read as if an admin had uploaded them."""

    def __init__(self, sources: dict[str, Source], report: str) -> None:
        # One at a time, so that a result which was published again replaces the earlier one.
        groups = [list(sources.values())] if report == CURVES else [[s] for s in sources.values()]
        self._readings = [
            read_files(group, Answers(replace_prices=True)) for group in groups if group
        ]
        for reading in self._readings:
            if not reading.is_ready:
                raise InputError([*reading.report.errors, *reading.questions])

    def store(self, user: User | None) -> list[Gap]:
        for reading in self._readings:
            store_all(reading, user)
        return []


class _Imbalance:
    """Imbalance reports, understood."""

    def __init__(self, sources: dict[str, Source], report: str) -> None:
        for source in sources.values():
            if semo_reports.report_name(source.data) != report:
                raise InputError(f"It does not hold {report}.")
        self._stacks = stacks_from_sources(sources.values(), Report())
        self._series, self._sources = [], list(sources.values())
        if sources and report != semo_reports.ACTIONS_REPORT:
            tables = [report_table(source) for source in sources.values()]
            self._series = read_series(tables, _CONTEXT, Report())

    def store(self, user: User | None) -> list[Gap]:
        for series in self._series:
            _store_series(series, self._sources, user)
        kept = (
            changes_from(self._stacks, fetched=True).kept
            if StoredPeriod.objects.filter(uploaded=True).exists()
            else []
        )
        for day in store_stacks(self._stacks, user=user, fetched=True):
            note_sources(self._sources, STACKS, [day.trading_day])
        return [
            Gap(f"The stack at {moment(time)}", IMBALANCE.trading_day(time), _KEPT) for time in kept
        ]


def _store_series(series: PriceSeries, sources: list[Source], user: User | None) -> None:
    if series.points:
        stored, merge = store_prices(series, user=user, source=SOURCE, replace=True, logged=False)
        note_sources(sources, stored, {day.trading_day for day in merge.days})


def _row(download: Download, *, with_content: bool) -> FetchedReport:
    file, content = download
    start = _FIRST_START.search(content)
    return FetchedReport(
        name=file.name,
        report=file.report.name,
        day=file.day,
        publish_time=file.publish_time,
        first_start=start[1].decode() if start else "",
        content=zlib.compress(content) if with_content else b"",
    )


def _latest(downloads: Sequence[Download], rows: list[FetchedReport]) -> dict[str, Source]:
    """Those of which no later publication is here or held. It may have come by another name."""
    same_day = FetchedReport.objects.filter(report=rows[0].report, day=rows[0].day)
    held = dict(same_day.values_list("first_start").annotate(Max("publish_time")))
    latest = {
        row.first_start or row.name: Source(row.name, download.content)
        for row, download in zip(rows, downloads, strict=True)
        if not row.first_start or held.get(row.first_start, row.publish_time) <= row.publish_time
    }
    return {source.name: source for source in latest.values()}


def _first_problems(error: InputError) -> str:
    return " ".join(map(str, error.problems[:2]))[:600]
