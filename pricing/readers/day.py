"""A day from any container. SEMO's offer reports are read here, since they can need a solve."""

import os
from collections.abc import Mapping

from scheduler.day import Day
from scheduler.errors import Problem
from scheduler.files.reading import day_from_sources
from scheduler.files.schema import table_named
from scheduler.tables import Report, Warn, open_sources
from scheduler.tables.problems import Understood, printable


def read_day(
    path: str | os.PathLike[str],
    *,
    warn: Warn | None = None,
    choices: Mapping[str, str] | None = None,
    understood: Understood | None = None,
) -> Day:
    """Read a file, or a folder or zip of a day's tables or of SEMO's offer reports.

    Raises InputError with every problem found. `warn` is called with each warning, and
    `understood` with each `Decision`. `choices` overrule those, by their topic or key.
    """
    with Report(warn, choices, understood) as report:
        sources, place = open_sources(path), printable(str(path))
        has_tables = any(table_named(source.path.stem) for source in sources)
        if not has_tables and any(source.format == "xml" for source in sources):
            # Only now, so that other days start quickly.
            from pricing.readers.offers.day import offer_day, only_trading_day, read_reports
            from pricing.readers.offers.reports import offer_report_in

            if found := list(filter(offer_report_in, sources)):
                for source in sources:
                    if source.path.suffix.lower() == ".xml" and not offer_report_in(source):
                        message = "This holds none of the reports that make a day, and is ignored."
                        report.warn(Problem(message, source.name))
                reports = read_reports(found, place)
                return offer_day(reports, only_trading_day(reports, place, report), place, report)
        return day_from_sources(sources, place, report)
