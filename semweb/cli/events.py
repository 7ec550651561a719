"""`semweb events`: the price events in published histories."""

import argparse
import math
from collections import Counter
from dataclasses import asdict
from typing import Any

from pricing.events.kinds import HIGH_PRICE
from pricing.markets import MARKETS
from pricing.published.events import PriceEvent, find_events
from pricing.published.series import PriceSeries
from pricing.readers.prices import HistoryOptions, NoPriceError, read_history
from scheduler.day.clock import zone_in_words
from scheduler.errors import InputError, Problem
from scheduler.tables import Decision
from semweb.cli.choices import add_choice_arguments, choices_in, refuse_unused
from semweb.cli.output import (
    add_json_argument,
    print_json,
    print_table,
    print_understood,
    print_warnings,
)

_KINDS = {
    "price_cap": "at the cap",
    "price_floor": "at the floor",
    "high_price": "high price",
    "unusual_price": "unusual",
}
_CAUSES = {"uplift": "uplift", "shadow_price": "shadow price", "unknown": ""}


def add_history_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME",
        help="a price column; default: those named like one",
    )
    add("--market", choices=list(MARKETS), help="default: the one in force on the date")
    add(
        "--timezone",
        metavar="ZONE",
        help="of times with none; default: Irish time for sem, UTC for isem",
    )
    add("--time-column", metavar="NAME", help="default: the one that marks each period's start")
    add("--times", choices=["start", "end"], help="of their periods; default: as the file says")
    add_choice_arguments(parser)


def history_options(args: argparse.Namespace) -> HistoryOptions:
    return HistoryOptions(args.column, args.market, args.timezone, choices=history_choices(args))


def history_choices(args: argparse.Namespace) -> dict[str, str]:
    said = {"time-column": args.time_column, "times": args.times}
    return choices_in(args) | {topic: value for topic, value in said.items() if value}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a table of times and prices, or a SEMO report")
    add_history_arguments(parser)
    add("--threshold", type=price, default=HIGH_PRICE, help="a price above it is an event (500)")
    add("--cap", type=price, help="default: the market's")
    add("--floor", type=price, help="default: the market's")
    add(
        "--unusual", action="store_true", help="also prices far outside those of the 28 days before"
    )
    add_json_argument(parser)


def price(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError
    return value


def run(args: argparse.Namespace) -> int:
    if args.cap is not None and args.floor is not None and args.floor >= args.cap:
        raise InputError("--floor must be below --cap.")
    warnings: list[Problem] = []
    understood: list[Decision] = []
    try:
        history = read_history(
            *args.files,
            options=history_options(args),
            warn=warnings.append,
            understood=understood.append,
        )
    except NoPriceError:
        history = []  # A warning says what the files hold instead.
    finally:
        print_warnings(warnings)
    refuse_unused(args, understood)
    print_understood(understood, as_json=args.json)
    events = find_events(
        history, args.threshold, cap=args.cap, floor=args.floor, unusual=args.unusual
    )
    if args.json:
        print_json(
            _as_json(history, events)
            | {"understood": list(dict.fromkeys(filter(None, map(str, understood))))}
        )
    else:
        _print_summary(history, events, args)
    return 0


def _as_json(history: list[PriceSeries], events: list[PriceEvent]) -> dict[str, Any]:
    conflicts = sorted({start for series in history for start in series.conflicts})
    return {
        "events": [
            asdict(event)
            | {"start_time": event.start_time.isoformat(), "trading_day": str(event.trading_day)}
            for event in events
        ],
        "conflicts": [start.isoformat() for start in conflicts],
        "series": [
            {
                "name": series.name,
                "prices": len(series.points),
                "missing": series.missing,
                "label": series.label,
                "role": series.role,
                "run_type": series.run_type,
                "period_minutes": series.period_minutes,
                "backups": series.backups,
            }
            for series in history
        ],
    }


def _print_summary(
    history: list[PriceSeries], events: list[PriceEvent], args: argparse.Namespace
) -> None:
    clocks = {series.label: series.market.clock for series in history if series.makes_events}
    if not clocks:
        print("No prices, and so no events.")
    for label in clocks:
        count = Counter(event.kind for event in events if event.label == label)
        prices = sum(len(series.points) for series in history if series.label == label)
        unusual = f", {count['unusual_price']:,} more that are unusual" if args.unusual else ""
        print(
            f"{label}: {prices:,} prices; {count['price_cap']:,} at the cap, "
            f"{count['price_floor']:,} at the floor, "
            f"{count['high_price']:,} others above {args.threshold:g}{unusual}."
        )
    rows = [
        (
            f"{event.start_time.astimezone(clocks[event.label]):%Y-%m-%d %H:%M}",
            str(event.trading_day),
            event.label,
            _KINDS[event.kind] + ", in conflict" * event.conflict + ", back-up" * event.backup,
            f"{event.price:,.2f}",
            _CAUSES[event.cause],
        )
        for event in events
    ]
    if rows:
        names = {zone_in_words(clock.key) for clock in clocks.values()}
        time = names.pop() if len(names) == 1 else "Local time"
        print_table((time, "Trading day", "Series", "Event", "Price", "Cause"), rows)
