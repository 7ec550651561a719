"""`semweb recalculate`."""

import argparse
import time

from pricing.regulation.recalculation import Change, Recalculation, recalculate
from scheduler.errors import NoScheduleError, Problem
from semweb.cli import solving
from semweb.cli.output import print_json, print_progress, print_table, print_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("original", metavar="ORIGINAL", help=solving.DAY_HELP)
    parser.add_argument("corrected", metavar="CORRECTED", help="the same day, corrected")
    parser.add_argument("--unit", metavar="NAME", help="the unit that the query is about")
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
    original, corrected = solving.day_from(args.original), solving.day_from(args.corrected)
    started = time.monotonic()
    try:
        result = recalculate(original, corrected, args.unit, rules, options, print_progress)
    except NoScheduleError as error:
        return solving.report_no_schedule(args, error, time.monotonic() - started)
    if args.json:
        print_json(result.summary())
    else:
        _print_summary(result, original.day.currency)
    return 0


def _percent(change: Change) -> str:
    return "from zero" if change.from_zero else f"{change.fraction:+.2%}"


def _print_summary(result: Recalculation, currency: str) -> None:
    limit = f"the threshold of {100 * result.threshold:g}%"
    decisions = {
        "unit_msq": f"Re-price: the MSQ of {result.unit} changes by more than {limit}.",
        "energy_payments": f"Re-price: energy payments change by more than {limit}.",
        None: f"Do not re-price: no test exceeds {limit}.",
    }
    print(decisions[result.reason])
    for name, change, unit in (
        (f"MSQ of {result.unit}", result.unit_msq_mwh, "MWh"),
        ("Energy payments", result.energy_payments, currency),
    ):
        if change:
            print(f"{name}: {change.before:,.2f} to {change.after:,.2f} {unit}, {_percent(change)}")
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
        if change.msq_mwh.fraction or change.payments.fraction or change.commitment_changed
    ]
    if rows:
        print_table(
            ("Unit", "MWh", "MSQ", f"Payments {currency}", "Commitment", "Materiality"), rows
        )
