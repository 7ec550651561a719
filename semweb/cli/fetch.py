"""`semweb fetch`: SEMO's and SEMOpx's public reports, into a folder or the database."""

import argparse
from dataclasses import asdict
from datetime import date
from pathlib import Path

from pricing.fetching.catalogue import DEFAULT_KINDS, KINDS, reports_for
from pricing.fetching.fetch import FetchResult
from pricing.fetching.folder import fetch_reports
from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.output import add_json_argument, print_json, print_progress

_MOST_LINES = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for flag, end in ("--from", "first"), ("--to", "last"):
        about = f"the {end} trading day, such as 2025-01-31"
        add(flag, dest=end, type=_date, required=True, metavar="DATE", help=about)
    add(
        "--what",
        choices=KINDS,
        action="append",
        help="repeat for several (default: the first three)",
    )
    add("--output", type=Path, metavar="FOLDER", help="default: into the database")
    add(
        "--base-url", metavar="URL", help="of both services; default: SEMWEB_SEMO_URL, or their own"
    )
    add_json_argument(parser)
    add_database_arguments(parser)


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2025-01-31") from None


def run(args: argparse.Namespace) -> int:
    first, last, what = args.first, args.last, args.what or DEFAULT_KINDS
    reports_for(first, last, what)
    if args.output:
        result = fetch_reports(
            first, last, args.output, what=what, base_url=args.base_url, progress=print_progress
        )
    else:
        open_database(args)
        from semweb.fetching.fetches import fetch_now

        result = fetch_now(first, last, what, args.base_url, print_progress)
    if args.json:
        gaps = {"missing": result.missing, "failures": result.failures}
        plain = {key: [gap.as_json() for gap in found] for key, found in gaps.items()}
        print_json(asdict(result) | plain)
    else:
        _print_summary(result)
    return 1 if result.failures else 0


def _print_summary(result: FetchResult) -> None:
    print(f"Files fetched: {len(result.fetched):,}. Held already: {result.skipped:,}.")
    for heading, gaps in ("Missing", result.missing), ("Failed", result.failures):
        for gap in gaps[:_MOST_LINES]:
            print(f"{heading}: {gap}")
        if len(gaps) > _MOST_LINES:
            print(f"{heading}: {len(gaps) - _MOST_LINES:,} more. Use --json for all.")
