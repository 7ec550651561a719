"""`semweb explain`: why published prices were what they were."""

import argparse
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import pandas as pd

from pricing.findings.finding import Finding
from pricing.findings.published.account import record_sentence
from pricing.findings.published.given import price_finding
from pricing.published.accounts import account_records, price_accounts
from pricing.published.drivers import PARTS
from pricing.published.series import PriceSeries
from pricing.published.track_record import TrackRecord
from pricing.readers.imbalance.files import read_stacks
from pricing.readers.msq import read_msq
from pricing.readers.prices import read_history
from pricing.wording import formats
from scheduler.errors import InputError, Problem
from scheduler.tables import Decision
from semweb.cli import solving
from semweb.cli.choices import refuse_unused
from semweb.cli.events import add_history_arguments, history_options
from semweb.cli.output import (
    add_json_argument,
    explained,
    print_finding,
    print_json,
    print_table,
    print_understood,
    print_warnings,
)

_MOST_ROWS = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="prices, and what drives them, such as forecasts")
    day: dict[str, Any] = {"type": date.fromisoformat, "metavar": "DATE"}
    add("--from", dest="first", help="the first trading day (default: that of the files)", **day)
    add("--to", dest="last", help="the last trading day", **day)
    add(
        "--at",
        type=datetime.fromisoformat,
        metavar="TIME",
        help="the period to explain in full, on the market's clock (default: the least usual)",
    )
    add("--series", metavar="NAME", help="a price's column, label or role (default: every price)")
    add("--msq", nargs="+", default=[], metavar="FILE", help="published MSQ, to trace uplift")
    add(
        "--stacks",
        nargs="+",
        default=[],
        metavar="FILE",
        help="the actions behind imbalance prices",
    )
    add_history_arguments(parser)
    solving.add_rules_argument(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.first and args.last and args.last < args.first:
        raise InputError(f"--to, {args.last}, is before --from, {args.first}.")
    warnings: list[Problem] = []
    understood: list[Decision] = []
    options, warn = replace(history_options(args), context=True), warnings.append
    try:
        history = read_history(
            *args.files, options=options, warn=warn, understood=understood.append
        )
        msq = read_msq(*args.msq, warn=warn) if args.msq else []
        stacks = read_stacks(*args.stacks, warn=warn) if args.stacks else None
    finally:
        print_warnings(warnings)
    refuse_unused(args, understood)
    print_understood(understood, as_json=args.json)
    frame, prices = _accounts(history, args)
    apart = (frame["price"] - frame["usual"].fillna(frame["price"].median())).abs()
    peak: Any = frame.iloc[int(apart.to_numpy().argmax())]
    found = price_finding(
        history,
        args.at or peak["start_time"].to_pydatetime(),
        args.series if args.at else peak["series_label"],
        msq=msq,
        stacks=stacks,
        rules=solving.rules_from(args),
    )
    if args.json:
        print_json({"periods": account_records(frame)} | explained(found))
    else:
        _print_summary(found, frame, prices)
    return 0


def _accounts(
    history: list[PriceSeries], args: argparse.Namespace
) -> tuple[pd.DataFrame, list[PriceSeries]]:
    every = [series for series in history if series.makes_events and series.points]
    prices = [s for s in every if args.series in (None, s.name, s.label, s.role)]
    if not prices:
        names = "; ".join(series.label for series in every) or "none"
        raise InputError(
            f"There is no price to explain by that name. The files' prices: {names}."
            if args.series
            else "The files hold no price to explain, only context."
        )
    first, last = args.first, args.last
    if args.at and not (first or last):
        market = prices[0].market
        first = last = market.trading_day(args.at.replace(tzinfo=args.at.tzinfo or market.clock))
    frame = price_accounts(history, first, last)
    frame = frame[frame["series_label"].isin([series.label for series in prices])]
    if frame.empty:
        days = [series.points[end].trading_day for series in prices for end in (0, -1)]
        raise InputError(
            f"Those days have no price. The files run from {min(days)} to {max(days)}."
        )
    return frame, prices


def _print_summary(found: Finding, frame: pd.DataFrame, prices: list[PriceSeries]) -> None:
    print_finding(found)
    for series in prices:
        own = frame[(frame["series"] == series.name) & (frame["series_label"] == series.label)]
        if own.empty:
            continue
        print(f"\n{series.label}, from {own['trading_day'].min()} to {own['trading_day'].max()}.")
        if record := TrackRecord.of(*own[["price", "usual", "expected"]].to_numpy().T):
            print(record_sentence(record, series.period_minutes, series.market.currency))
        if len(own) > _MOST_ROWS:
            print(f"The {_MOST_ROWS} prices furthest from usual follow. Use --json for all.")
            apart = (own["price"] - own["usual"]).abs().fillna(-1)
            own = own.loc[apart.nlargest(_MOST_ROWS).index].sort_index()
        parts = [part for part in PARTS if own[part].notna().any()]
        starts = own["start_time"].dt.tz_convert(series.market.clock)
        figures = own[["price", "usual", *parts, "unexplained"]].to_numpy().tolist()
        print_table(
            (
                f"Start ({series.market.clock.key})",
                "Price",
                "Usual",
                *(PARTS[p] for p in parts),
                "Unexplained",
            ),
            (
                (f"{start:%Y-%m-%d %H:%M}", *(formats.number(figure, 2) for figure in row))
                for start, row in zip(starts, figures, strict=True)
            ),
        )
