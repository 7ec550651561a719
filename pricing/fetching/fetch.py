"""One fetch: list what is published, bring what is not yet held, and say what was missing."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import NamedTuple, Protocol

from pricing.events.usual import DAYS_BEFORE
from pricing.fetching.catalogue import DAY, Report, reports_for
from pricing.fetching.connection import Connection, NotFoundError, ReplyError, ServiceDownError
from pricing.fetching.reissues import needed
from pricing.fetching.service import Publication, download, list_files


@dataclass(frozen=True)
class Gap:
    """Something that a fetch did not bring."""

    name: str  # Of a file or a report.
    day: date | None
    reason: str

    def __str__(self) -> str:
        subject = ", ".join(map(str, filter(None, (self.name, self.day))))
        return f"{subject}: {self.reason}" if subject else self.reason

    def as_json(self) -> dict[str, str | None]:
        return {
            "name": self.name,
            "day": str(self.day) if self.day else None,
            "reason": self.reason,
        }


@dataclass
class FetchResult:
    fetched: list[str] = field(default_factory=list)  # File names.
    skipped: int = 0  # Files that were held already.
    missing: list[Gap] = field(default_factory=list)  # What the service does not have.
    failures: list[Gap] = field(default_factory=list)  # What a repeat may yet bring.


class Download(NamedTuple):
    file: Publication
    content: bytes


class Destination(Protocol):
    batch_size: int

    def wants_history(self, report: Report, first: date) -> bool:
        """Whether to bring the 28 days before `first` too, which an estimate needs."""

    def lacking(self, files: Sequence[Publication]) -> list[Publication]:
        """Those of which it holds neither this publication nor a later one."""

    def keep(self, downloads: Sequence[Download]) -> list[Gap]:
        """Files of one report and date, earliest publication first. Returns those it refuses."""


def fetch_into(
    destination: Destination,
    first: date,
    last: date,
    what: Iterable[str],
    base_url: str | None = None,
    progress: Callable[[str], object] | None = None,
    result: FetchResult | None = None,
) -> FetchResult:
    """`result` is filled in as the work goes on, for a caller that may be stopped."""
    reports = reports_for(first, last, what)
    result, say = result or FetchResult(), progress or (lambda _: None)
    by_address: dict[str, list[Report]] = defaultdict(list)
    for report in reports:
        by_address[base_url or os.environ.get("SEMWEB_SEMO_URL") or report.service].append(report)
    is_for_estimates = any({"auctions", "forecasts"} & set(report.kinds) for report in reports)
    for address, same in by_address.items():
        with _connected(address) as (connection, pool):
            try:
                wanted = []
                for report in same:
                    say(f"Listing {report.name}")
                    is_first = (
                        is_for_estimates
                        and report.in_estimates
                        and destination.wants_history(report, first)
                    )
                    since = first - DAY * DAYS_BEFORE * is_first
                    files = _published(connection, report, since, first, last, result)
                    wanted += (lacking := destination.lacking(files))
                    result.skipped += len(files) - len(lacking)
                done = 0
                for batch in _batches(wanted, destination.batch_size):
                    say(f"Fetching {batch[0].day}: {done:,} of {len(wanted):,} files are done")
                    _bring(batch, connection, pool, destination, result)
                    done += len(batch)
            except ServiceDownError as error:
                result.failures.append(Gap("", None, f"{error} Fetch again to bring the rest."))
    return result


@contextmanager
def _connected(address: str) -> Iterator[tuple[Connection, ThreadPoolExecutor]]:
    connection = Connection(address)
    with ExitStack() as stack:
        stack.callback(connection.close)
        pool = ThreadPoolExecutor(connection.patience.in_flight)
        stack.callback(pool.shutdown, cancel_futures=True)
        stack.callback(connection.stop)
        yield connection, pool


def _published(
    connection: Connection,
    report: Report,
    since: date,
    first: date,
    last: date,
    result: FetchResult,
) -> list[Publication]:
    """The files needed from `since` on. Only those from `first` on can be missing."""
    try:
        listing = list_files(connection, report, report.dates(since, last)[0], last)
    except ReplyError as error:
        result.failures.append(Gap(report.name, None, f"It could not be listed. {error}"))
        return []
    refused = (Gap(name, None, reason) for name, reason in listing.refused.items())
    result.failures += [gap for gap in refused if gap not in result.failures]
    counts, now = Counter(file.day for file in listing.files.values()), datetime.now(UTC)
    for day in report.dates(first, last):
        if (count := counts[day]) < (due := report.files_due(day, now)):
            reason = f"Only {count} of {due} files are listed." if count else "No file is listed."
            result.missing.append(Gap(report.name, day, reason))
    return needed(report, list(listing.files.values()), since, last)


def _batches(files: list[Publication], size: int) -> Iterable[list[Publication]]:
    """Oldest day first, as that is the next to leave the service."""
    groups: dict[tuple[date, str], list[Publication]] = defaultdict(list)
    for file in sorted(files, key=lambda file: (file.day, file.publish_time, file.name)):
        groups[file.day, file.report.name].append(file)
    for group in groups.values():
        yield from (group[start : start + size] for start in range(0, len(group), size))


def _bring(
    batch: list[Publication],
    connection: Connection,
    pool: ThreadPoolExecutor,
    destination: Destination,
    result: FetchResult,
) -> None:
    downloads, down = [], None
    for file, future in [(file, pool.submit(download, connection, file)) for file in batch]:
        try:
            downloads.append(Download(file, future.result()))
        except NotFoundError:
            reason = "It is listed, but is not there. The next fetch asks for it again."
            result.missing.append(Gap(file.name, file.day, reason))
        except ReplyError as error:
            result.failures.append(Gap(file.name, file.day, str(error)))
        except ServiceDownError as error:
            down = error
    refused = {gap.name: gap for gap in destination.keep(downloads)} if downloads else {}
    result.failures += refused.values()
    result.fetched += [file.name for file, _ in downloads if file.name not in refused]
    if down:
        raise down
