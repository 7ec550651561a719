"""`semweb load`: store days, price histories and imbalance reports."""

import argparse
from dataclasses import asdict
from datetime import date
from pathlib import Path

from scheduler.errors import InputError
from scheduler.tables import Report, Source, open_sources
from scheduler.tables.problems import shown
from scheduler.tables.sources import read_file
from semweb.cli import choices
from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.events import add_history_arguments, history_choices
from semweb.cli.output import add_json_argument, print_json, print_understood, print_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="a file, folder or zip")
    add("--run", action="store_true", dest="queue_runs", help="queue a policy run of each day")
    add("--name", default="", help="of the one day loaded; default: its file's")
    add(
        "--trading-day",
        type=date.fromisoformat,
        metavar="DATE",
        help="of an undated pglib-uc instance",
    )
    add("--day", metavar="NAME", help="the stored day to apply tables to")
    add(
        "--replace",
        action="store_true",
        help="replace stored tables or prices; default: add to them",
    )
    add_history_arguments(parser)
    choices.add_clock_arguments(parser, zone=False)
    add_json_argument(parser)
    add_database_arguments(parser)


def run(args: argparse.Namespace) -> int:
    named, found = _sources(args.paths)
    open_database(args)
    from semweb.days.models import StoredDay
    from semweb.uploads.items import Answers
    from semweb.uploads.loading import read_files, store_all

    day = StoredDay.objects.filter(name=args.day).first() if args.day else None
    if args.day and day is None:
        raise InputError(f"No stored day is called {shown(args.day)}.")
    answers = Answers(
        name=args.name,
        trading_day=args.trading_day,
        day=day,
        replace_tables=args.replace,
        queue_runs=args.queue_runs,
        columns=tuple(args.column),
        market=args.market or "",
        timezone=args.timezone or "",
        replace_prices=args.replace,
        # By itself, --timezone is about price histories only.
        choices=history_choices(args) | (choices.clock_choices(args) if args.start_time else {}),
    )
    reading = read_files(named, answers, found)
    print_warnings(reading.warnings)
    if reading.is_ready:
        choices.refuse_unused(args, reading.report.understood)
    outcomes = store_all(reading, None)
    print_understood(reading.report.understood, as_json=args.json)
    if args.json:
        print_json({"loaded": [asdict(outcome) for outcome in outcomes]})
    else:
        for outcome in outcomes:
            print(f"{outcome.title}: {outcome.message}")
    return 0


def _sources(paths: list[Path]) -> tuple[list[Source], list[Source]]:
    """The files that were named, and those in the folders that were."""
    report = Report()
    named, found = [], []
    for path in paths:
        with report.collecting():
            if path.is_dir():
                found += open_sources(path.resolve() if path.name in ("", "..") else path)
            else:
                named.append(read_file(path))
    report.raise_errors()
    return named, found
