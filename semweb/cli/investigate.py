"""`semweb investigate`."""

import argparse
import time
from typing import Any

from pricing.investigations.results import Investigation
from pricing.investigations.verdict import investigate
from pricing.penalties.results import BindingPoint
from pricing.penalties.studies import binding_points
from pricing.runs.reservoir_shortfalls import reservoir_breaches
from pricing.runs.solving import Market
from scheduler.day import Day
from scheduler.errors import NoScheduleError, OutOfTimeError
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import SolveOptions
from semweb.cli import alternatives, solving
from semweb.cli.output import print_json, print_progress, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("day", metavar="DAY", help=solving.DAY_HELP)
    solving.add_solve_arguments(parser)
    alternatives.add_arguments(parser)
    parser.add_argument(
        "--binding-points", action="store_true", help="also find where each slack starts to pay"
    )


def run(args: argparse.Namespace) -> int:
    rules, options = solving.rules_from(args), solving.options_from(args)
    [day] = solving.days_from(args, args.day)
    started = time.monotonic()
    verdicts = set()

    def announce(found: Investigation) -> None:
        if found.verdict and found.verdict not in verdicts:
            verdicts.add(found.verdict)
            print_progress(f"Verdict after {time.monotonic() - started:.1f} s: {found.verdict}")

    try:
        found = investigate(day, rules, options, on_step=announce, progress=print_progress)
    except OutOfTimeError as error:
        if args.json:
            result = {"verdict": "undetermined", "unavoidable_mwh": 0, "operator_test": {}}
            result |= {"avoidable_verdict": None, "superseded_verdict": None}
            if args.binding_points:
                result["binding_point"] = {}
            print_json(result | {"reason": str(error)})
        else:
            print(f"Verdict: undetermined. {error}")
        return 0
    except NoScheduleError as error:
        return solving.report_no_schedule(args, error, time.monotonic() - started)
    market = Market(day, rules)
    points = _binding_points(market, options, found) if args.binding_points else None
    asked = alternatives.find(args, market, found.run, options)
    if args.json:
        seconds = round(time.monotonic() - started, 3)
        print_json(_as_json(found, points) | asked.json() | {"seconds": seconds})
    else:
        _print_summary(day, found, points)
        asked.print(day)
    return 0


def _binding_points(
    market: Market, options: SolveOptions, found: Investigation
) -> list[BindingPoint]:
    known = found.run if found.run.schedule.solver == "mip" else found.mip_run
    try:
        return list(binding_points(market, options=options, mip_run=known, progress=print_progress))
    except OutOfTimeError as error:
        print_progress(f"No binding points. {error}")
        return []


def _as_json(found: Investigation, points: list[BindingPoint] | None) -> dict[str, Any]:
    result = {
        "verdict": found.verdict,
        "avoidable_verdict": found.avoidable_verdict,
        "superseded_verdict": found.superseded_verdict,
        "superseded_avoidable_verdict": found.superseded_avoidable_verdict,
        "unavoidable_mwh": found.unavoidable_mwh,
        "avoidable_mwh": round(found.avoidable_mwh, 7),
        "violation_mwh": found.run.schedule.violation_mwh,
        "offer_data_alarm_mwh": sum(breach.alarm for breach in found.run.schedule.breaches),
        "operator_test": {test.slack: test.outcome for test in found.operator_tests},
        "operator_test_totals": {
            test.slack: {"before": test.before, "after": test.after}
            for test in found.operator_tests
        },
        **found.model_dump(
            mode="json", include={"least_violation_mwh", "clean_cost", "alarm_causes", "timed_out"}
        ),
    }
    if points is not None:
        # Null says that a slack never pays, which a search cut short has not shown.
        result["binding_point"] = {p.slack: p.factor for p in points if p.factor or p.upper_factor}
        result["binding_point_detail"] = [point.model_dump(mode="json") for point in points]
    return result


def _print_summary(day: Day, found: Investigation, points: list[BindingPoint] | None) -> None:
    schedule = found.run.schedule
    print(f"Verdict: {found.verdict}")
    stretches = [one for one in reservoir_breaches(day, schedule) if one.periods > 1]
    for stretch in stretches:
        print(f"Reservoir {stretch}.")
    # In words a reservoir has one depth. The sum over its periods is in the JSON.
    if not stretches:
        print(f"This {schedule.solver} run has {_mwh(schedule.violation_mwh)} of violation.")
        if found.verdict == "infeasible":
            print(f"Every schedule has at least {_mwh(found.unavoidable_mwh)}.")
        if found.avoidable_mwh >= CLEAN_MWH:
            print(f"At least {_mwh(found.avoidable_mwh)} of it could be avoided.")
    elif found.avoidable_verdict == "none":
        print("No schedule has less violation.")
    if found.avoidable_verdict not in (None, "none"):
        print(f"Verdict on the avoidable part: {found.avoidable_verdict}")
    if first := found.run.superseded:
        rest = found.superseded_avoidable_verdict
        print(
            f"Verdict on the {first.schedule.solver} run that it replaced: "
            f"{found.superseded_verdict}"
            + (f", and its avoidable part {rest}" if rest not in (None, "none") else "")
        )
    if found.verdict == "undetermined" and found.least_violation_mwh:
        print(f"The least violation is {_between(*dict(found.least_violation_mwh).values())} MWh.")
    if found.clean_cost:
        print(f"With its penalties it costs {schedule.objective:,.2f}.")
        what = "schedule of least violation" if found.avoidable_verdict else "clean schedule"
        print(f"The cheapest {what} costs {_between(*dict(found.clean_cost).values())}.")
    for breach in schedule.breaches:
        if breach.alarm:
            print(
                f"Offer data alarm: {breach.source}'s target is {breach.alarm:,.2f} MWh "
                "out of reach."
            )
    for cause in found.alarm_causes:
        periods = sorted({event.period for event in cause.events})
        worst = max(periods, key=lambda period: abs(found.run.smp[period - 1])) - 1
        print(
            f"The unreachable target of {', '.join(cause.reservoirs)} causes a price event in "
            f"{len(periods)} of the periods. In period {worst + 1} SMP is "
            f"{found.run.smp[worst]:,.2f}, and {cause.smp_without[worst]:,.2f} without the target."
        )
    if found.operator_tests:
        print_table(
            ("Slack", "Sum before", "At 10,000", "Operator's test", "Against the verdict"),
            (
                (
                    test.slack,
                    f"{test.before[test.slack]:,.2f}",
                    f"{test.after.get(test.slack, 0):,.2f}",
                    test.outcome,
                    "disagrees" if test in found.disagreements else "",
                )
                for test in found.operator_tests
            ),
        )
    if points:
        print_table(
            ("Slack", "Factor", "Binding point", "Margin, orders"),
            (
                (
                    point.slack,
                    f"{point.current_factor:g}",
                    _binding_text(point),
                    "" if point.margin_orders is None else f"{point.margin_orders:.1f}",
                )
                for point in points
            ),
        )


def _mwh(amount: float) -> str:
    return f"{amount:,.{3 if 0 < amount < 0.1 else 2}f} MWh"


def _binding_text(point: BindingPoint) -> str:
    if point.upper_factor is None:
        return f"at least {point.factor:.4g}" if point.factor else "out of time"
    return f"{point.factor:.4g}" if point.factor else "never pays"


def _between(lower: float | None, upper: float | None) -> str:
    ends = (("at least", lower), ("at most", upper))
    return " and ".join(f"{word} {end:,.2f}" for word, end in ends if end is not None) or "unknown"
