"""`semweb recalculate`."""

import argparse
import time

from pricing.findings.recalculation import change_in_words, recalculation_finding
from pricing.regulation.recalculation import (
    PRICE_TAKERS,
    Recalculation,
    check_query,
    pair_days,
    recalculate,
)
from scheduler.day import Day
from scheduler.errors import NoScheduleError, Problem
from semweb.cli import solving
from semweb.cli.output import (
    explained,
    print_finding,
    print_json,
    print_progress,
    print_table,
    print_warnings,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("original", metavar="ORIGINAL", help=solving.DAY_HELP)
    parser.add_argument("corrected", metavar="CORRECTED", help="the same day, corrected")
    parser.add_argument(
        "more", metavar="DAY", nargs="*", help="further days: each original before its correction"
    )
    about = parser.add_mutually_exclusive_group()
    about.add_argument("--unit", metavar="NAME", help="the unit that the query is about")
    about.add_argument(
        "--price-takers",
        dest="unit",
        action="store_const",
        const=PRICE_TAKERS,
        help="the query is about price takers, and measures their total",
    )
    parser.add_argument(
        "--threshold",
        type=fraction,
        metavar="FRACTION",
        help="such as 0.03 or 3%% (default: that of the rules, 0.03)",
    )
    solving.add_solve_arguments(parser)


def fraction(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def run(args: argparse.Namespace) -> int:
    rules, options = solving.rules_from(args), solving.options_from(args)
    if args.threshold is not None:
        rules = rules.changed({"recalculation_threshold": args.threshold})
    if (threshold := rules.recalculation_threshold) >= 1:
        message = f"The threshold is a fraction, so {threshold:g} means {threshold:.0%}."
        print_warnings([Problem(message)])
    pairs = pair_days(solving.days_from(args, args.original, args.corrected, *args.more))
    for pair in pairs:
        check_query(*pair, args.unit)
    started = time.monotonic()
    try:
        results = [recalculate(*pair, args.unit, rules, options, print_progress) for pair in pairs]
    except NoScheduleError as error:
        return solving.report_no_schedule(args, error, time.monotonic() - started)
    days = [(day, result) for (day, _), result in zip(pairs, results, strict=True)]
    if not args.json:
        for day, result in days:
            if args.more:
                print(f"\n{day.trading_day} {day.day.run_type}")
            print_finding(recalculation_finding(day, result))
            _print_units(result, day.day.currency)
    elif args.more:
        listed = [
            {"trading_day": str(day.trading_day), "run_type": day.day.run_type}
            | _as_json(day, result)
            for day, result in days
        ]
        overall = {key: any(one[key] for one in listed) for key in ("reprice", "timed_out")}
        print_json(overall | {"days": listed})
    else:
        print_json(_as_json(*days[0]))
    return 0


def _as_json(day: Day, result: Recalculation) -> dict[str, object]:
    return result.summary() | explained(recalculation_finding(day, result))


def _print_units(result: Recalculation, currency: str) -> None:
    rows = [
        (
            change.unit,
            f"{change.msq_mwh.amount:+,.1f}",
            change_in_words(change.msq_mwh),
            f"{change.payments.amount:+,.2f}",
            "changed" if change.commitment_changed else "same",
            "low" if change.low_materiality else "",
        )
        for change in sorted(result.units, key=lambda change: -abs(change.payments.amount))
        if (change.msq_moved and change.msq_moved.size.fraction)
        or change.payments.fraction
        or change.commitment_changed
    ]
    if rows:
        print_table(
            ("Unit", "MWh", "MSQ", f"Payments {currency}", "Commitment", "Materiality"), rows
        )
