"""`semweb solve`."""

import argparse
import time

import pricing
from pricing.findings.finding import Finding
from pricing.runs.run import Run
from pricing.runs.run_json import run_json
from pricing.wording import formats
from scheduler.day import Day
from scheduler.errors import NoScheduleError
from scheduler.tables.problems import printable
from semweb.cli import alternatives, solving
from semweb.cli.output import explained, print_finding, print_json, print_progress, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", metavar="DAY", help=solving.DAY_HELP)
    solving.add_solve_arguments(parser)
    alternatives.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    rules, options = solving.rules_from(args), solving.options_from(args)
    [day] = solving.days_from(args, args.day)
    started = time.monotonic()
    market = pricing.Market(day, rules)
    try:
        result = market.solve(options, progress=print_progress)
    except NoScheduleError as error:
        return solving.report_no_schedule(args, error, time.monotonic() - started)
    seconds = round(time.monotonic() - started, 3)
    asked = alternatives.find(args, market, result, options)
    found = pricing.run_finding(day, result, rules)
    if args.json:
        about = {"solver": options.solver, "seconds": seconds}
        print_json(run_json(result) | asked.json() | explained(found) | about)
    else:
        _print_summary(day, result, found, asked.columns())
        asked.print()
    return 0


def _print_summary(
    day: Day, result: Run, found: Finding, more: dict[str, tuple[float, ...]]
) -> None:
    schedule = result.schedule
    if day.day.benchmark:
        print("A benchmark: what these offers would have given, and not the market's price.")
    for assumption in day.day.assumed:
        print(f"Assumed: {printable(assumption)}")
    if result.superseded:
        print(f"{result.superseded.schedule.solver} gave a price event, so the day was run again.")
    label = " (synthetic data)" if day.day.synthetic else ""
    print(f"{schedule.solver}: {schedule.status} in {schedule.seconds:.1f} s{label}")
    print_finding(found)
    events: dict[int, list[str]] = {}
    for event in result.events:
        name = f"{event.slack} {event.value:,.1f}" if event.kind == "slack" else event.kind
        events.setdefault(event.period, []).append(name)
    rows = []
    for t, demand in enumerate(day.demand):
        priced = t < day.trading_periods
        if priced or t + 1 in events:
            rows.append(
                (
                    str(t + 1),
                    formats.clock(day.period_start(t + 1)),
                    f"{demand.schedule_demand_mw:,.1f}",
                    f"{result.shadow_price[t]:,.2f}",
                    f"{result.uplift[t]:,.2f}" if priced else "",
                    f"{result.smp[t]:,.2f}" if priced else "",
                    *(f"{prices[t]:,.2f}" if t < len(prices) else "" for prices in more.values()),
                    "\n".join(events.get(t + 1, [])),
                )
            )
    print_table(("Period", "Time", "Demand MW", "Shadow", "Uplift", "SMP", *more, "Events"), rows)
