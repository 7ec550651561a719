"""`semweb attribute`: published uplift, traced to the units that caused it."""

import argparse
from datetime import date

from pricing.markets import SEM
from pricing.published.attribution import Attribution
from pricing.published.msq_prices import attribute
from pricing.readers.msq import read_results
from scheduler.errors import Problem
from semweb.cli.events import add_history_arguments, history_options
from semweb.cli.output import add_json_argument, print_json, print_table, print_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="SMP and shadow price, and published MSQ")
    add("--trading-day", type=date.fromisoformat, metavar="DATE", help="default: every day")
    add_history_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    warnings: list[Problem] = []
    try:
        history, msq = read_results(args.files, history_options(args), warnings.append)
        days = attribute(history, msq, args.trading_day, warn=warnings.append)
    finally:
        print_warnings(warnings)
    if args.json:
        print_json({"days": [day.model_dump(mode="json") for day in days]})
    else:
        _print_summary(days)
    return 0


def _print_summary(days: list[Attribution]) -> None:
    rows = []
    for day in days:
        mark = "" if day.tested or not day.spells else "*"
        when = f"{day.trading_day}{mark}"
        if len({one.run_type for one in days}) > 1:
            when += f" {day.run_type}"
        rows += [
            (
                *(when, spell.unit, f"{spell.first_period}-{spell.last_period}"),
                *(f"{spell.shortfall:,.0f}", f"{spell.market_paid:,.0f}"),
                ", ".join(spell.alternatives),
            )
            for spell in day.spells
        ]
        if not day.explained:
            rows.append((when, "unexplained", "", "", f"{day.market_paid:,.0f}", ""))
    if rows:
        print_table(("Trading day", "Unit", "Periods", "Recovered", "Market paid", "Or"), rows)
    explained = sum(day.explained for day in days)
    print(f"Days explained, within 1.5 cent in every period: {explained:,} of {len(days):,}.")
    print(
        f"Amounts are in {SEM.currency}. Spells are inferred, and the units under Or fit as well."
    )
    if any(day.spells and not day.tested for day in days):
        print("* The day's uplift has too few distinct values to test the fit.")
