"""`--price-range` and `--convex-hull`, for the commands that give one run."""

import argparse
from typing import Any, NamedTuple

import pricing
from pricing.runs.price_range_result import EventReach, PriceRange
from pricing.runs.recommitment import Recommitment
from pricing.runs.run import ConvexHull, Run
from scheduler.day import Day
from scheduler.settings import SolveOptions
from semweb.cli.output import print_progress, print_table

_UNITS_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--price-range",
        action="store_true",
        help="search the schedules within the gap for the lowest and highest prices",
    )
    parser.add_argument(
        "--convex-hull",
        action="store_true",
        help="add convex-hull prices, and each unit's lost opportunity",
    )


class Asked(NamedTuple):
    price_range: PriceRange | None
    convex_hull: ConvexHull | None

    def json(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if self.price_range:
            found["price_range"] = self.price_range.summary()
        if self.convex_hull:
            found["convex_hull"] = self.convex_hull.model_dump(mode="json")
        return found

    def columns(self) -> dict[str, tuple[float, ...]]:
        """Prices by period, for a table."""
        found: dict[str, tuple[float, ...]] = {}
        if self.price_range:
            found |= {"Lowest": self.price_range.smp_low, "Highest": self.price_range.smp_high}
        if self.convex_hull:
            found["Hull"] = self.convex_hull.price
        return found

    def print(self, day: Day) -> None:
        if self.price_range:
            _print_range(self.price_range, day.day.currency)
        if self.convex_hull:
            _print_hull(self.convex_hull, day.day.currency)


def find(
    args: argparse.Namespace, market: "pricing.Market", run: Run, options: SolveOptions
) -> Asked:
    given = market, run, options, print_progress
    return Asked(
        pricing.price_range(*given) if args.price_range else None,
        pricing.convex_hull(*given) if args.convex_hull else run.convex_hull,
    )


def _periods(stretch: Recommitment | EventReach) -> str:
    first, last = stretch.first_period, stretch.last_period
    return f"period {first}" if first == last else f"periods {first} to {last}"


def in_words(change: Recommitment) -> str:
    return f"{change.unit} is {change.kind.replace('_', ' ')} in {_periods(change)}"


def _print_range(found: PriceRange, currency: str) -> None:
    how = "These are all there are." if found.exhaustive else "It is a search, not a proof."
    print(f"\nSchedules found within {found.gap:.2%} of the bound: {found.schedules:,}. {how}")
    if not found.within_gap:
        print("Time ran out before any was proven to be within the gap, so this is the cheapest.")
    elif found.cut_short:
        print("The time limit cut the search short.")
    if not found.includes_run:
        print("This run's own schedule is outside the gap, and is not one of them.")
    print(
        f"Energy payments: {found.payments_low:,.2f} to {found.payments_high:,.2f} {currency} "
        f"(this run: {found.payments:,.2f})"
    )
    for event in found.events:
        text = f"{event.slack or event.kind} in {_periods(event)}: in {event.schedules:,} of them."
        if event.extra_cost is not None:
            way = "more" if event.extra_cost >= 0 else "less"
            text += f" The cheapest without it costs {abs(event.extra_cost):,.2f} {currency} {way}."
        print(text)


def _print_hull(hull: ConvexHull, currency: str) -> None:
    print(
        f"\nConvex hull: dual value {hull.dual_value:,.2f}, to a tolerance of {hull.tolerance:.1g}"
    )
    print(f"Payments with uplift    {hull.smp_payments:>18,.2f} {currency}")
    print(
        f"Payments at hull prices {hull.total_payments:>18,.2f} {currency}, "
        f"of which {hull.side_payments:,.2f} is lost opportunity"
    )
    largest = sorted(hull.lost_opportunity.items(), key=lambda each: -each[1])[:_UNITS_SHOWN]
    if rows := [(unit, f"{lost:,.2f}") for unit, lost in largest if lost >= 0.005]:
        print_table(("Unit", f"Lost opportunity {currency}"), rows)
