"""Fetching into a folder, in which each report keeps its own name."""

import os
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from pathlib import Path

from pricing.fetching.catalogue import DEFAULT_KINDS, Report
from pricing.fetching.fetch import Download, FetchResult, Gap, fetch_into
from pricing.fetching.service import Publication, is_whole, parse_time, root_attributes
from scheduler.errors import InputError, system_fault


def fetch_reports(
    first: date | str,
    last: date | str,
    folder: str | os.PathLike[str],
    *,
    what: Iterable[str] | str = DEFAULT_KINDS,
    base_url: str | None = None,
    progress: Callable[[str], object] | None = None,
) -> FetchResult:
    """Download SEMO's and SEMOpx's reports for these days. A repeat brings only what is new."""
    kinds = [what] if isinstance(what, str) else what
    return fetch_into(_Folder(Path(folder)), _date(first), _date(last), kinds, base_url, progress)


def _date(day: date | str) -> date:
    try:
        return date.fromisoformat(day if isinstance(day, str) else f"{day:%Y-%m-%d}")
    except ValueError:
        raise InputError(f"{day!r} is not a date such as 2025-01-31.") from None


class _Folder:
    batch_size = 24

    def __init__(self, path: Path) -> None:
        self._path = path

    def wants_history(self, report: Report, first: date) -> bool:
        return False

    def lacking(self, files: Sequence[Publication]) -> list[Publication]:
        try:
            self._path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot keep reports in {self._path}: {system_fault(error)}."
            ) from None
        return [file for file in files if not self._holds(file)]

    def _holds(self, file: Publication) -> bool:
        path = self._path / file.name
        if not path.is_file() or not is_whole(file, content := path.read_bytes()):
            return False
        # The list's time may be later than the one inside the file, so `keep` dates the file.
        own = parse_time((root_attributes(content) or {}).get("PublishTime"))
        is_dated = abs(path.stat().st_mtime - file.publish_time.timestamp()) < 1
        return is_dated or (own is not None and own >= file.publish_time)

    def keep(self, downloads: Sequence[Download]) -> list[Gap]:
        for file, content in downloads:
            # Hidden, and renamed once whole, so that a stop never leaves half a report.
            part = self._path / f".{file.name}.part"
            try:
                part.unlink(missing_ok=True)
                part.write_bytes(content)
                os.utime(part, (file.publish_time.timestamp(),) * 2)
                part.replace(self._path / file.name)
            except OSError as error:
                message = f"Cannot write {self._path / file.name}: {system_fault(error)}."
                raise InputError(message) from None
        return []
