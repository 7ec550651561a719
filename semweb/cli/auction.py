"""`semweb auction`: where an auction's curves cross, and who sold."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from pricing.events.kinds import HIGH_PRICE
from pricing.findings.auctions import day_finding
from pricing.published.auctions.periods import AuctionPeriod, auction_periods
from pricing.readers.auctions.files import read_auctions
from pricing.wording import formats
from scheduler.errors import InputError, Problem
from scheduler.tables import Decision
from semweb.cli.choices import add_choice_arguments, choices_in, refuse_unused
from semweb.cli.events import price
from semweb.cli.output import (
    add_json_argument,
    print_finding,
    print_json,
    print_progress,
    print_table,
    print_understood,
    print_warnings,
)

# Each figure's heading and decimals. A column that is empty all day is left out.
_COLUMNS = {
    "published_price": ("Published", 2),
    "price": ("Curves cross", 2),
    "price_low": ("From", 2),
    "price_high": ("To", 2),
    "shifted_price": ("Shifted", 2),
    "mw_to_cap": ("MW to cap", 0),
    "sold_mw": ("MW sold", 1),
    "hhi": ("HHI", 0),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="SEMOpx's curves or result, or a table of steps")
    add("--shift", type=float, metavar="MW", help="supply to add at any price; negative withdraws")
    add("--threshold", type=price, default=HIGH_PRICE, help="the high price to measure to (500)")
    add("--cap", type=price, help="default: the auction's")
    add("--floor", type=price, help="default: the auction's")
    add("--timezone", metavar="ZONE", help="of a table's times that name none; default: UTC")
    add_choice_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.cap is not None and args.floor is not None and args.floor >= args.cap:
        raise InputError("--floor must be below --cap.")
    warnings: list[Problem] = []
    understood: list[Decision] = []
    choices = choices_in(args) | ({"timezone": args.timezone} if args.timezone else {})
    try:
        days = read_auctions(
            *args.files, choices=choices, warn=warnings.append, understood=understood.append
        )
    finally:
        print_warnings(warnings)
    refuse_unused(args, understood)
    days = [replace(day, market=day.market.held_to(args.cap, args.floor)) for day in days]
    by_day = [auction_periods(day, args.shift, args.threshold) for day in days]
    periods = sorted((p for each in by_day for p in each), key=lambda p: p.start_time.timestamp())
    problems = [period.problem for period in periods if period.problem]
    if all(period.known_price is None for period in periods):
        raise InputError([Problem(problem) for problem in problems] or "No period has a price.")
    for problem in problems:
        print_progress(f"Warning: {problem}")
    print_understood(understood, as_json=args.json)
    findings = [day_finding(day, each, args.shift) for day, each in zip(days, by_day, strict=True)]
    if args.json:
        rows = [vars(period) | {"start_time": period.start_time.isoformat()} for period in periods]
        of_days = [
            {"trading_day": str(day.trading_day), "auction": day.auction, "area": day.market.area}
            | {"currency": day.market.currency, "explanation": found.model_dump(mode="json")}
            for day, found in zip(days, findings, strict=True)
        ]
        print_json({"periods": rows, "days": of_days})
        return 0
    for found, each in zip(findings, by_day, strict=True):
        print_finding(found)
        _print_periods(each)
    return 0


def _print_periods(periods: Sequence[AuctionPeriod]) -> None:
    names = [name for name in _COLUMNS if any(getattr(p, name) is not None for p in periods)]
    rows = [
        [
            formats.clock(period.start_time),
            *(formats.number(getattr(period, name), _COLUMNS[name][1]) for name in names),
        ]
        for period in periods
    ]
    print_table(["Time", *(_COLUMNS[name][0] for name in names)], rows)
