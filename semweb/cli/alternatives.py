"""`--price-range` and `--convex-hull`, for the commands that give one run."""

import argparse
from typing import Any, NamedTuple

import pricing
from pricing.findings.finding import Finding
from pricing.runs.price_range_result import PriceRange
from pricing.runs.run import ConvexHull, Run
from scheduler.settings import SolveOptions
from semweb.cli.output import explained, print_finding, print_progress, print_table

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
    market: "pricing.Market"
    run: Run
    price_range: PriceRange | None
    convex_hull: ConvexHull | None

    def json(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if self.price_range:
            found["price_range"] = self.price_range.summary()
        if self.convex_hull:
            found["convex_hull"] = self.convex_hull.model_dump(mode="json")
        return {key: found[key] | explained(said) for key, said in self.findings().items()}

    def findings(self) -> dict[str, Finding]:
        day, found = self.market.day, {}
        if self.price_range:
            found["price_range"] = pricing.price_range_finding(day, self.run, self.price_range)
        if hull := self.convex_hull:
            found["convex_hull"] = pricing.convex_hull_finding(day, hull, self.market.rules)
        return found

    def columns(self) -> dict[str, tuple[float, ...]]:
        """Prices by period, for a table."""
        found: dict[str, tuple[float, ...]] = {}
        if self.price_range:
            found |= {"Lowest": self.price_range.smp_low, "Highest": self.price_range.smp_high}
        if self.convex_hull:
            found["Hull"] = self.convex_hull.price
        return found

    def print(self) -> None:
        for found in self.findings().values():
            print()
            print_finding(found)
        lost = self.convex_hull.lost_opportunity if self.convex_hull else {}
        largest = sorted(lost.items(), key=lambda each: -each[1])[:_UNITS_SHOWN]
        if rows := [(unit, f"{amount:,.2f}") for unit, amount in largest if amount >= 0.005]:
            print_table(("Unit", f"Lost opportunity {self.market.day.day.currency}"), rows)


def find(
    args: argparse.Namespace, market: "pricing.Market", run: Run, options: SolveOptions
) -> Asked:
    given = market, run, options, print_progress
    return Asked(
        market,
        run,
        pricing.price_range(*given) if args.price_range else None,
        pricing.convex_hull(*given) if args.convex_hull else run.convex_hull,
    )
