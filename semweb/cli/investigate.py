"""`semweb investigate`."""

import argparse
import time
from typing import Any

from pricing.findings.penalties import sweep_finding
from pricing.findings.verdicts import verdict_finding
from pricing.investigations.results import Investigation
from pricing.investigations.verdict import investigate
from pricing.penalties.results import BindingPoint
from pricing.penalties.studies import binding_points
from pricing.runs.solving import Market
from scheduler.errors import NoScheduleError, OutOfTimeError
from scheduler.settings import SolveOptions
from semweb.cli import alternatives, solving
from semweb.cli.output import explained, print_finding, print_json, print_progress, print_table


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
    verdict = verdict_finding(day, found, rules, options)
    if args.json:
        seconds = {"seconds": round(time.monotonic() - started, 3)}
        print_json(_as_json(found, points) | asked.json() | explained(verdict) | seconds)
        return 0
    print_finding(verdict)
    _print_operator_tests(found)
    for point in points or ():
        print()
        print_finding(sweep_finding(point, rules, options))
    asked.print()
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


def _print_operator_tests(found: Investigation) -> None:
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
