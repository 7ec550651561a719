"""The flags that say how a file is to be read, where the file cannot say so itself."""

import argparse
from collections.abc import Iterable

from scheduler.errors import InputError
from scheduler.files.day_row import START_TIME, TIMEZONE
from scheduler.tables import Decision
from scheduler.tables.decisions import choices_from
from scheduler.tables.problems import shown, suggestion
from scheduler.tables.quantities import rate_topic


def add_choice_arguments(parser: argparse.ArgumentParser) -> None:
    repeated = {"action": "append", "default": []}
    for flag, metavar, text in (
        ("--rate", "CURRENCY=RATE", "what one of another currency is worth, as in GBP=1.17"),
        ("--choose", "WHAT=ANSWER", 'how to read a column, as in "unit of Ramp=MW/h"'),
    ):
        parser.add_argument(flag, metavar=metavar, help=text, **repeated)  # type: ignore[arg-type]


def add_clock_arguments(parser: argparse.ArgumentParser, *, zone: bool = True) -> None:
    parser.add_argument("--start-time", metavar="HH:MM", help="of the day; default: its own")
    if zone:
        parser.add_argument("--timezone", metavar="ZONE", help="of the day; default: its own")


def choices_in(args: argparse.Namespace) -> dict[str, str]:
    rates = choices_from(args.rate, "--rate")
    return choices_from(args.choose, "--choose") | {
        rate_topic(currency.upper()): rate for currency, rate in rates.items()
    }


def clock_choices(args: argparse.Namespace) -> dict[str, str]:
    return {START_TIME: args.start_time or "", TIMEZONE: args.timezone or ""}


def refuse_unused(args: argparse.Namespace, decisions: Iterable[Decision]) -> None:
    """A misspelt choice must not pass for one that was followed."""
    topics = {name for decision in decisions for name in (decision.topic, decision.key)}
    for topic in choices_from(args.choose, "--choose").keys() - topics:
        hint = suggestion(topic, topics) or ""
        raise InputError(f"--choose: the files have no {shown(topic)} to choose. {hint}".strip())
