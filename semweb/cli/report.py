"""`semweb report`."""

import argparse
import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from scheduler.errors import InputError
from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.output import (
    add_json_argument,
    print_finding,
    print_json,
    print_progress,
    print_table,
)

if TYPE_CHECKING:
    from semweb.reports.models import Report


def count(text: str) -> int:
    if not 0 <= int(text) < 2**31:
        raise ValueError(text)
    return int(text)


def iso_date(text: str) -> date:
    return date.fromisoformat(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--from",
        dest="first_day",
        type=iso_date,
        metavar="DATE",
        help="default: a year before --to",
    )
    add("--to", dest="last_day", type=iso_date, metavar="DATE", help="default: the last stored day")
    add(
        "--output",
        type=Path,
        default=Path("parameter-report.html"),
        metavar="FILE",
        help="HTML, or .docx for Word too; the workbook goes beside it (default: %(default)s)",
    )
    add("--sample", type=count, metavar="N", help="ordinary days to study (default: 11)")
    add("--stress-days", type=count, metavar="N", help="those that get stress tests (default: 11)")
    add("--seed", type=count, default=1, help="of the sample (default: %(default)s)")
    add("--solver", choices=("mip", "lr", "lr-classic"), help="for the stress tests (default: mip)")
    add("--gap", type=float, help="relative gap to prove (default: 0.005)")
    add("--time-limit", type=float, metavar="SECONDS", help="for each solve (default: 120)")
    add("--rules", metavar="FILE", help="the current values (default: the rule set in force)")
    add("--resume", type=count, metavar="ID", help="finish a stored report, or write it again")
    add_json_argument(parser)
    add_database_arguments(parser)


def run(args: argparse.Namespace) -> int:
    html = args.output
    word = html if html.suffix.lower() == ".docx" else None
    if word or html.suffix == ".xlsx":
        html = html.with_suffix(".html")
    if html.is_dir() or not os.access(html.parent, os.W_OK):
        raise InputError(f"Cannot write {html}. Name a file in a folder that you may write to.")
    workbook = html.with_suffix(".xlsx")
    open_database(args)

    from pricing.findings.finding import Finding
    from pricing.wording.formats import number
    from pricing.wording.labels import label
    from semweb.jobs.batches import tally
    from semweb.records.files import file_of, write_file
    from semweb.reports import document, planning
    from semweb.reports.results import Results

    report = _report(args)
    print_progress(f"Report {report.pk}. If it is interrupted, go on with --resume {report.pk}.")
    planning.work_here(report, print_progress)
    results = Results.of(report)
    for suffix, path in ("html", html), ("docx", word), ("xlsx", workbook):
        if path:
            write_file(file_of(report, suffix, document.paper_of), path)
    steps, found = tally(results.steps), document.result_of(report)
    missing = steps.total - steps.done
    if missing:
        print_progress(f"Warning: {missing} of {steps.total} steps have no result. See the report.")
    if args.json:
        files = {"html": str(html), "docx": word and str(word), "workbook": str(workbook)}
        print_json({"id": report.pk, **files, "steps_missing": missing, **found})
        return 0
    print_finding(Finding.model_validate(found["explanation"]))
    figures = ("current_factor", "binding_point", "recommended_factor")
    if results.has_offers:
        print_table(
            ("Slack", "Current", "Binding point", "Recommended"),
            (
                (label(s), *(number(one[name]) for name in figures))
                for s, one in found["penalties"].items()
            ),
        )
    print(f"Wrote {f'{word}, ' if word else ''}{html} and {workbook}.")
    return 0


def _report(args: argparse.Namespace) -> "Report":
    from pydantic import ValidationError

    from pricing.rules import read_rules
    from scheduler.settings import SolveOptions, settings_error
    from semweb.reports import planning
    from semweb.reports.models import Report
    from semweb.reports.published import latest_year

    if args.resume is not None:
        if report := Report.objects.filter(pk=args.resume).first():
            return report
        raise InputError(f"No report has the id {args.resume}.")
    year = latest_year(args.last_day)
    first, last = args.first_day or year["first_day"], year["last_day"]
    if first is None or last is None:
        raise InputError("No day is stored for that time, and no published price. Use semweb load.")
    if first > last:
        raise InputError(f"The first day, {first}, comes after the last, {last}.")
    given = {"solver": args.solver, "gap": args.gap, "time_limit_seconds": args.time_limit}
    try:
        options = SolveOptions.model_validate(
            planning.USUAL_OPTIONS.model_dump() | {k: v for k, v in given.items() if v is not None}
        )
    except ValidationError as error:
        raise settings_error(error) from None
    sizes = {"sample_size": args.sample, "stress_days": args.stress_days}
    return planning.create_report(
        first,
        last,
        user=None,
        seed=args.seed,
        options=options,
        rules=(Path(args.rules).name, read_rules(args.rules)) if args.rules else None,
        **{name: size for name, size in sizes.items() if size is not None},
    )
