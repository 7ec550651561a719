"""`semweb imbalance`."""

import argparse
import json
import sys
from typing import Any, get_args

import pandas as pd

from pricing.findings.finding import Finding
from pricing.findings.imbalance import period_finding, periods_finding
from pricing.imbalance.materiality import price_materiality
from pricing.imbalance.output import period_texts, timed_records
from pricing.imbalance.period import PricedPeriod
from pricing.imbalance.prices import BASES, SETTLEMENT_BASES, ImbalancePrices, price_stacks
from pricing.imbalance.stacks import Stacks
from pricing.readers.imbalance.files import read_stacks
from pricing.rules import Rules
from pricing.rules.imbalance import AllFlagged, ImbalanceRules, Switch, as_chosen
from scheduler.errors import InputError, Problem
from scheduler.tables import Decision
from semweb.cli import choices, solving
from semweb.cli.output import (
    add_json_argument,
    print_finding,
    print_table,
    print_understood,
    print_warnings,
)

_MOST_ROWS = 300


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        metavar="FILE",
        nargs="+",
        help="SEMO reports or tables; or folders or zips of them",
    )
    number: dict[str, Any] = {"type": float, "metavar": "X"}
    add("--qpar", dest="qpar_mwh", help="MWh (default: as published, else 10)", **number)
    add("--dmat", dest="dmat_mwh", help="MWh (default: 0.17)", **number)
    add("--cap", dest="price_cap", help="default: that of the period's date", **number)
    add("--floor", dest="price_floor", help="default: -1000", **number)
    add("--backup-price", help="for the periods whose reports give none", **number)
    add(
        "--all-flagged",
        choices=get_args(AllFlagged),
        help="with Mod_06_18 (tag, the default), or without it: the back-up price for the half "
        "hour (backup) or for the period alone (backup_period)",
    )
    for mod in "09-19", "01-20":
        add(f"--mod-{mod}", choices=get_args(Switch), help="default: by_date")
    add("--tagging", choices=("flags", "simple_niv"), help="simple_niv ignores every flag")
    add("--corrected", metavar="FILE", nargs="+", help="corrected stacks, to test for materiality")
    add("--materiality-threshold", help="a fraction (default: 0.05)", **number)
    solving.add_rules_argument(parser)
    choices.add_choice_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    rules = _rules(args)
    if args.backup_price is not None and not abs(args.backup_price) <= 1e9:
        raise InputError("--backup-price must be a number between -1e9 and 1e9.")
    stacks = _read(args.files, args)
    _warn_of_unjoined(stacks)
    if args.backup_price is not None:
        stacks = stacks.with_backup_price(args.backup_price)
    prices = price_stacks(stacks, rules)
    tested = (
        price_materiality(stacks, _read(args.corrected, args), rules) if args.corrected else None
    )
    found = _finding(
        stacks, prices, solving.rules_from(args).model_copy(update={"imbalance": rules})
    )
    del stacks
    if args.json:
        _print_json(prices, rules, tested, found)
    elif tested is None:
        _print_summary(prices, found)
    else:
        _print_materiality(tested, rules)
    return 0


def _rules(args: argparse.Namespace) -> ImbalanceRules:
    rules = solving.with_flags(solving.rules_from(args).imbalance, args)
    if args.price_cap is None:
        return rules
    return rules.model_copy(update=as_chosen({"price_cap": args.price_cap}))


def _read(files: list[str], args: argparse.Namespace) -> Stacks:
    decisions: list[Decision] = []
    stacks = read_stacks(
        *files,
        warn=lambda warning: print_warnings([warning]),
        choices=choices.choices_in(args),
        understood=decisions.append,
    )
    if files is args.files:
        choices.refuse_unused(args, decisions)
    print_understood(decisions, as_json=args.json)
    return stacks


def _warn_of_unjoined(stacks: Stacks) -> None:
    published = stacks.periods["published_price"].dropna().index
    if len(alone := published[~published.isin(stacks.actions["start_time"].unique())]):
        message = (
            f"Periods with a published price and no actions are left out: {len(alone):,}, the "
            f"first from {alone[0]:%Y-%m-%d %H:%M} UTC."
        )
        print_warnings([Problem(message)])


def _print_json(
    prices: ImbalancePrices, rules: ImbalanceRules, tested: pd.DataFrame | None, found: Finding
) -> None:
    """A period at a time: a year's would not fit in memory as one object."""
    write, encode = sys.stdout.write, json.JSONEncoder(allow_nan=False).encode
    write(f'{{"rules": {rules.model_dump_json()}, "periods": [')
    for index, period in enumerate(period_texts(prices)):
        write((", " if index else "") + period)
    write(f'], "settlement_periods": {encode(timed_records(prices.settlement))}')
    write(f', "explanation": {found.model_dump_json()}')
    write("}\n" if tested is None else f', "materiality": {encode(timed_records(tested))}}}\n')


def _print_materiality(tested: pd.DataFrame, rules: ImbalanceRules) -> None:
    print(
        f"Half hours to re-price, at a threshold of {100 * rules.materiality_threshold:g}%: "
        f"{tested['reprice'].sum():,} of {len(tested):,}."
    )
    outcomes = {True: "Re-price", False: "Not material", None: "No settlement price"}
    print_table(
        ("Half hour (UTC)", "Original", "Corrected", "Change", "Outcome"),
        (
            (
                _time(half),
                _price(half["original_price"]),
                _price(half["corrected_price"]),
                "" if half["change"] is None else f"{half['change']:+.2%}",
                outcomes[half["reprice"]],
            )
            for half in timed_records(tested)
        ),
    )


def _finding(stacks: Stacks, prices: ImbalancePrices, rules: Rules) -> Finding:
    if len(prices.periods) == 1:
        return period_finding(PricedPeriod(stacks, prices.periods.index[0], rules, prices))
    return periods_finding(prices, rules, int(stacks.periods["published_price"].count()))


def _print_summary(prices: ImbalancePrices, found: Finding) -> None:
    periods, halves = prices.periods, prices.settlement
    print_finding(found)
    if len(periods) > 1:
        print(
            f"{len(periods):,} periods: {periods['price'].isna().sum():,} without a price, "
            f"{periods['all_flagged'].sum():,} with every action flagged, "
            f"{periods['differs'].sum():,} differing from what was published. The times above "
            "are Irish."
        )
    if len(periods) > _MOST_ROWS:
        print(f"The {_MOST_ROWS} highest prices follow. Use --json for all.")
        periods = periods.nlargest(_MOST_ROWS, "price").sort_index()
        halves = halves.nlargest(_MOST_ROWS // 6, "price").sort_index()
    print_table(
        ("Start (UTC)", "QNIV MWh", "PMEA", "Price", "Published", "Note"),
        (
            (_time(p), f"{p['qniv']:,.3f}", _price(p["pmea"]), *_prices(p), _note(p))
            for p in timed_records(periods)
        ),
    )
    print_table(
        ("Half hour (UTC)", "Settlement price", "Published", "Basis"),
        ((_time(h), *_prices(h), SETTLEMENT_BASES[h["basis"]]) for h in timed_records(halves)),
    )


def _time(record: dict[str, Any]) -> str:
    return str(record["start_time"][:16].replace("T", " "))


def _price(value: float | None) -> str:
    return "none" if value is None else f"{value:,.2f}"


def _prices(record: dict[str, Any]) -> tuple[str, str]:
    published = record["published_price"]
    return _price(record["price"]), "" if published is None else _price(published)


def _note(period: dict[str, Any]) -> str:
    notes = [BASES[period["basis"]]] if period["basis"] != "actions" else []
    notes += ["All flagged"] if period["all_flagged"] and not notes else []
    notes += ["No back-up price"] if period["price"] is None else []
    notes += ["Differs from published"] if period["differs"] else []
    return "\n".join(notes)
