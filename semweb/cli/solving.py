"""The options shared by every command that solves a day."""

import argparse
from typing import TypeVar

from pydantic import ValidationError

from pricing.readers.day import read_day
from pricing.rules import Rules, read_rules
from scheduler.day import Day
from scheduler.errors import InputError, NoScheduleError, Problem
from scheduler.immutable import Record
from scheduler.settings import SLACK_NAMES, SOLVER_NAMES, SolveOptions, settings_error
from scheduler.tables import Decision
from semweb.cli import choices
from semweb.cli.output import add_json_argument, print_json, print_understood, print_warnings

Settings = TypeVar("Settings", bound=Record)

DAY_HELP = "a JSON or pglib-uc file, a workbook, or a folder or zip of CSV tables"


def add_rules_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rules", metavar="FILE", help="a JSON file of market parameters")


def add_solve_arguments(parser: argparse.ArgumentParser) -> None:
    usual = SolveOptions()
    add = parser.add_argument
    add("--solver", choices=SOLVER_NAMES, default=usual.solver, help="default: %(default)s")
    add(
        "--penalty",
        metavar="NAME=FACTOR",
        action="append",
        default=[],
        help=f"a slack's factor, or 'off' for a hard limit. Names: {', '.join(SLACK_NAMES)}",
    )
    add("--gap", type=float, default=usual.gap, help="relative gap to prove (default: %(default)s)")
    add(
        "--time-limit",
        type=float,
        default=usual.time_limit_seconds,
        metavar="SECONDS",
        help="default: %(default)s",
    )
    add("--threads", type=int, default=usual.threads, metavar="N", help="has no effect")
    add_rules_argument(parser)
    add_reading_arguments(parser)
    add_json_argument(parser)


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    choices.add_clock_arguments(parser)
    choices.add_choice_arguments(parser)


def days_from(args: argparse.Namespace, *paths: str) -> list[Day]:
    """Read each day as the flags say, and tell what was understood."""
    chosen = choices.choices_in(args) | choices.clock_choices(args)
    decisions: list[Decision] = []
    days = [read_day(p, warn=_warn, choices=chosen, understood=decisions.append) for p in paths]
    choices.refuse_unused(args, decisions)
    print_understood(decisions, as_json=args.json)
    return days


def rules_from(args: argparse.Namespace) -> Rules:
    rules = read_rules(args.rules, warn=_warn) if args.rules else Rules()
    return rules.with_factors(dict(map(_factor, getattr(args, "penalty", []))))


def with_flags(settings: Settings, args: argparse.Namespace) -> Settings:
    """The settings, with each replaced by the flag of its name if that was given."""
    flags = {name: getattr(args, name, None) for name, _ in settings}
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        return settings.model_validate(settings.model_dump() | given)
    except ValidationError as error:
        raise settings_error(error) from None


def options_from(args: argparse.Namespace) -> SolveOptions:
    try:
        return SolveOptions(
            solver=args.solver,
            gap=args.gap,
            time_limit_seconds=args.time_limit,
            threads=args.threads,
        )
    except ValidationError as error:
        flag = {"gap": "--gap", "time_limit_seconds": "--time-limit", "threads": "--threads"}
        raise InputError(
            Problem(f"{flag[str(item['loc'][0])]} {item['input']:g}: {item['msg']}.")
            for item in error.errors()
        ) from None


def report_no_schedule(args: argparse.Namespace, error: NoScheduleError, seconds: float) -> int:
    """Print why there is no schedule, and return the exit status."""
    if args.json:
        head = {"solver": args.solver, "status": error.status, "seconds": round(seconds, 3)}
        print_json(head | {"reason": str(error)})
    else:
        print(f"{error.status}: {error}")
    return 1


def _warn(warning: Problem) -> None:
    print_warnings([warning])


def _factor(setting: str) -> tuple[str, float | None]:
    name, _, value = (part.strip() for part in setting.partition("="))
    try:
        return name, None if value.lower() == "off" else float(value)
    except ValueError:
        raise InputError(
            f"--penalty {setting}: write NAME=FACTOR or NAME=off, as in under_generation=10000."
        ) from None
