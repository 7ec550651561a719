"""`semweb screen`: residual supply, and the units that changed most from earlier days."""

import argparse

from pricing.findings.screens import screens_finding
from pricing.published.screens import Screens, screen
from pricing.readers.day import read_day
from pricing.readers.unit_register import read_units
from pricing.wording import formats
from scheduler.errors import Problem
from semweb.cli.choices import add_choice_arguments, add_clock_arguments, choices_in, clock_choices
from semweb.cli.output import (
    add_json_argument,
    explained,
    print_finding,
    print_json,
    print_table,
    print_warnings,
)

_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("day", metavar="DAY", help="a trading day, in any container")
    earlier = "an earlier day; with several, their median"
    add("--against", action="extend", nargs="+", default=[], metavar="DAY", help=earlier)
    add("--owners", metavar="FILE", help="a table of unit and owner, or SEMO's PUB_DailyUnitData")
    add_choice_arguments(parser)
    add_clock_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    warnings: list[Problem] = []
    try:
        day, *against = (
            read_day(path, warn=warnings.append, choices=choices_in(args) | clock_choices(args))
            for path in (args.day, *args.against)
        )
        units = read_units(args.owners, warn=warnings.append) if args.owners else []
    finally:
        print_warnings(warnings)
    screens = screen(day, against, {unit.unit: unit.owner for unit in units if unit.owner})
    found = screens_finding(day, screens)
    if args.json:
        print_json(screens.model_dump(mode="json") | explained(found))
    else:
        print_finding(found)
        _print_changes(screens, day.day.currency)
    return 0


def _print_changes(screens: Screens, currency: str) -> None:
    headings = {"availability": "MWh withdrawn", "offer": f"Rise in offer, {currency}"}
    for kind in ("availability", "offer"):
        rows = [
            (c.unit, c.owner or "", formats.number(c.amount, 0), formats.percent(c.share, 1))
            for c in screens.changes_of(kind)[:_SHOWN]
        ]
        if rows:
            print_table(("Unit", "Owner", headings[kind], "Of what it was"), rows)
