"""`semweb mio`."""

import argparse
from datetime import UTC, timedelta
from typing import get_args

import pricing
from pricing.mio.result import BASES, REASONS, MioResult
from pricing.mio.run import run_mio
from pricing.rules.mio import INTERVAL_MINUTES, PriceRule, Timing
from pricing.wording import formats
from scheduler.day import Day
from scheduler.errors import NoScheduleError
from scheduler.settings import SOLVER_NAMES, SolveOptions
from semweb.cli import solving
from semweb.cli.output import (
    add_json_argument,
    explained,
    print_finding,
    print_json,
    print_progress,
    print_table,
)

_SWITCHES = {
    "minimum-loading": "keep running units above their lower limit",
    "de-rating": "keep running units below a reduced higher limit",
    "ramps": "apply ramp rates, and start and stop limits",
    "forbidden-regions": "keep output out of forbidden regions",
    "steady-operation": "make a unit wait before it reverses",
    "bar-held-units": "a unit held by a constraint cannot set the price",
    "bar-non-compliant": "a non-compliant unit cannot set the price",
    "compensate-constrained-on": "pay units that were raised early",
    "compensate-constrained-off": "pay units that were lowered early (the only one off by default)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("day", metavar="DAY", help=solving.DAY_HELP)
    add("--rule", choices=get_args(PriceRule), help="default: incremental")
    add("--timing", choices=get_args(Timing), help="default: hybrid")
    add("--ramp-multiplier", type=float, metavar="X", help="default: 1")
    add("--price-pass", type=int, choices=(1, 2), help="default: 2")
    add(
        "--window",
        dest="window_intervals",
        type=int,
        metavar="N",
        help="intervals (default: 11); 1 is single-interval dispatch",
    )
    for name, meaning in _SWITCHES.items():
        add(f"--{name}", action=argparse.BooleanOptionalAction, help=meaning)
    add("--solver", choices=SOLVER_NAMES, help="schedule the day first, and keep that commitment")
    solving.add_rules_argument(parser)
    solving.add_reading_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    rules = solving.rules_from(args)
    rules = rules.model_copy(update={"mio": solving.with_flags(rules.mio, args)})
    [day], schedule = solving.days_from(args, args.day), None
    try:
        if args.solver:
            options = SolveOptions(solver=args.solver)
            schedule = pricing.solve(day, rules, options, print_progress).schedule
        result = run_mio(day, rules, schedule, print_progress)
    except NoScheduleError as error:
        if args.json:
            print_json({"status": error.status, "reason": str(error)})
        else:
            print(f"{error.status}: {error}")
        return 1
    found = pricing.mio_finding(day, [result], schedule)
    if args.json:
        print_json(result.model_dump(mode="json") | explained(found))
        return 0
    if day.day.synthetic:
        print("The data is synthetic.")
    print_finding(found)
    _print_intervals(day, result)
    return 0


def _print_intervals(day: Day, result: MioResult) -> None:
    rows, start = [], day.period_start(1).astimezone(UTC)
    for t in range(result.trading_intervals):
        notes = [f"{u} {mw[t]:+,.1f} MW early" for u, mw in result.moved_early_mw.items() if mw[t]]
        notes += [
            f"{r.source}: {REASONS[r.constraint]} gave {r.amount_mw:,.1f} MW"
            for r in result.relaxed
            if r.interval == t + 1
        ]
        time = (start + timedelta(minutes=INTERVAL_MINUTES * t)).astimezone(day.zone)
        figures = f"{result.demand_mw[t]:,.1f}", f"{result.price[t]:,.2f}"
        offer = result.basis[t] == "offer"
        setter = str(result.setter[t]) if offer else BASES[result.basis[t]]
        rows.append((str(t + 1), formats.clock(time), *figures, setter, "\n".join(notes)))
    print_table(("Interval", "Time", "Demand MW", "Price", "Set by", "Notes"), rows)
