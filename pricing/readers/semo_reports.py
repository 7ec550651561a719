"""SEMO's XML reports, read as a stream of rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pricing.readers.xml_events import head_of, xml_events
from scheduler.tables.limits import Limits, check_table_size, over_limit
from scheduler.tables.problems import refusal

ACTIONS_REPORT = "PUB_5MinImbalPrcSuppInfo"
PRICE_REPORT = "PUB_5MinImbalPrc"
SETTLEMENT_REPORT = "PUB_30MinAvgImbalPrc"
LOAD_REPORT = "PUB_DailyLoadFcst"
WIND_REPORT = "PUB_15MinAggWindFcst"
REPORTS = (ACTIONS_REPORT, PRICE_REPORT, SETTLEMENT_REPORT)

_DATASET = re.compile(r"DatasetName\s*=\s*['\"](\w+)|<(?:\w+:)?(PUB_\w+)")


@dataclass(frozen=True)
class ReportRow:
    report: str  # The element's name, such as PUB_5MinImbalPrc.
    number: int  # Counted from 1 within the file.
    cells: dict[str, str]  # By SEMO's attribute name. Times are UTC with no suffix.
    publish_time: str  # Of the file, as written; empty if it gives none.
    date: str = ""  # The same, for the date that the file is about.


def is_xml(content: bytes) -> bool:
    """Whether a file starts as XML does, whatever it is called."""
    return head_of(content).lstrip().startswith("<")


def report_name(content: bytes) -> str | None:
    """Which of SEMO's reports a file says it is, judged from its start. None for other files."""
    found = _DATASET.search(head_of(content)) if is_xml(content) else None
    return (found[1] or found[2]) if found else None


def read_rows(
    content: bytes, file: str | None = None, reports: Sequence[str] = REPORTS
) -> Iterator[ReportRow]:
    """The rows of one of these reports, in the file's order. Raises InputError for other XML."""
    names = " or ".join(filter(None, [", ".join(reports[:-1]), reports[-1]]))
    fix = f"Use {names} as SEMO published it."
    known, limits = {name.casefold(): name for name in reports}, Limits.current()
    about: dict[str, str] = {}
    row, count, cells, row_depth = None, 0, 0, 0
    for is_end, name, depth, attributes, text in xml_events(content, file, fix):
        if not is_end and (report := known.get(name.casefold())):
            count, row_depth = count + 1, depth
            dates = about.get("PublishTime", ""), about.get("Date", "")
            row = ReportRow(report, count, attributes, *dates)
        elif row is None:
            about = attributes if "DatasetName" in attributes else about
        elif is_end:
            if (
                depth > row_depth
            ):  # Some reports, such as the load forecast, hold fields as elements.
                row.cells[name] = text
            cells += len(row.cells) * (depth == row_depth)
            if len(row.cells) > limits.columns or count > limits.rows or cells > limits.cells:
                check_table_size(len(row.cells), count, file)
                raise refusal(file, over_limit("cells", "Too many cells"))
            if depth == row_depth:
                yield row
                row = None
    if not count and (dataset := about.get("DatasetName", "")[:100]) not in reports:
        found = f"SEMO's {dataset} report" if dataset else "not a SEMO report"
        raise refusal(file, f"This XML is {found}.", fix)
