"""`semweb monitor`: period figures from published prices, with a cap or floor tried on them."""

import argparse
from contextlib import suppress
from dataclasses import replace
from datetime import date

from pricing.findings.period_figures import monitor_finding
from pricing.published.monitoring import monitor
from pricing.readers.prices import read_history
from scheduler.errors import InputError, Problem
from scheduler.tables import Decision
from semweb.cli.choices import refuse_unused
from semweb.cli.events import add_history_arguments, history_options, price
from semweb.cli.output import (
    add_json_argument,
    explained,
    print_finding,
    print_json,
    print_understood,
    print_warnings,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="prices, and the load that gives their cost")
    for flag, end in ("--from", "first"), ("--to", "last"):
        when = f"the {end} trading day"
        add(flag, dest=end, type=date.fromisoformat, required=True, metavar="DATE", help=when)
    add("--cap", type=price, metavar="P", help="a cap to try on each price")
    add("--floor", type=price, metavar="P", help="a floor to try on each price")
    add_history_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    warnings: list[Problem] = []
    understood: list[Decision] = []
    options = replace(history_options(args), context=True)
    try:
        history = read_history(
            *args.files, options=options, warn=warnings.append, understood=understood.append
        )
    finally:
        print_warnings(warnings)
    refuse_unused(args, understood)
    print_understood(understood, as_json=args.json)
    named = {series.name for series in history}
    if args.column:  # The load and the shadow price of a chosen price are still needed.
        with suppress(InputError):
            others = read_history(*args.files, options=replace(options, columns=()))
            history += (series for series in others if series.name not in named)
    found = monitor(history, args.first, args.last, cap=args.cap, floor=args.floor)
    found = found.model_copy(update={"series": tuple(s for s in found.series if s.series in named)})
    if args.json:
        print_json(found.model_dump(mode="json") | explained(monitor_finding(found)))
    else:
        print_finding(monitor_finding(found))
    return 0
