"""`semweb recalculate`."""

import argparse
import time

from pricing.regulation.recalculation import (
    PRICE_TAKERS,
    YARDSTICK,
    Change,
    Recalculation,
    check_query,
    pair_days,
    recalculate,
)
from scheduler.errors import NoScheduleError, Problem
from semweb.cli import alternatives, solving
from semweb.cli.output import print_json, print_progress, print_table, print_warnings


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
            _print_summary(result, day.day.currency)
    elif args.more:
        listed = [
            {"trading_day": str(day.trading_day), "run_type": day.day.run_type, **result.summary()}
            for day, result in days
        ]
        print_json({"reprice": any(result.reprice for result in results), "days": listed})
    else:
        print_json(results[0].summary())
    return 0


def _percent(change: Change) -> str:
    return "from zero" if change.from_zero else f"{change.fraction:+.2%}"


def _print_like_for_like(pooled: Recalculation, currency: str) -> None:
    paid, moved = pooled.energy_payments, pooled.unit_test
    text = f"energy payments change by {paid.amount:+,.2f} {currency}, {_percent(paid)}"
    if moved:
        text += f"; the MSQ of {pooled.unit} moves {_percent(moved).replace('+', 'by ')}"
    print(f"Like for like: {text}.")
    for change in pooled.recommitted[:3]:
        print(f"With the correction, {alternatives.in_words(change)}.")
    print("\nOn the two plain solves, which decide:")


def _print_summary(result: Recalculation, currency: str) -> None:
    limit = f"the threshold of {100 * result.threshold:g}%"
    decisions = {
        "unit_msq": f"Re-price: the MSQ of {result.unit} moves by more than {limit}.",
        "energy_payments": f"Re-price: energy payments change by more than {limit}.",
        None: f"Do not re-price: no test exceeds {limit}.",
    }
    if pooled := result.like_for_like:
        _print_like_for_like(pooled, currency)
    print(decisions[result.reason])
    if result.solver_dependent:
        print("That decision comes from the solver alone: like for like, it would be the opposite.")
    if result.replaces_published:
        print("A published commitment cannot follow a correction, so mip solved both sides.")
    if result.queried and (moved := result.queried.msq_moved):
        print(
            f"MSQ of {result.unit}: {moved.moved_mwh:,.2f} MWh moved of {moved.original_mwh:,.2f}, "
            f"{_percent(moved.size).lstrip('+')} (net {result.queried.msq_mwh.amount:+,.2f} MWh)"
        )
    paid = result.energy_payments
    print(
        f"Energy payments: {paid.before:,.2f} to {paid.after:,.2f} {currency}, {_percent(paid)} "
        f"({paid.amount:+,.2f}, beside a yardstick of {YARDSTICK:,} EUR)"
    )
    rows = [
        (
            change.unit,
            f"{change.msq_mwh.amount:+,.1f}",
            _percent(change.msq_mwh),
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
