"""What further data would settle about a published price."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from pricing.findings.published.account import SOURCES, PriceEstimate
from pricing.findings.published.price import Price
from pricing.published.estimate import WINDOW_DAYS
from pricing.published.roles import AUCTION_ROLES, RUN_TYPES
from pricing.wording import formats
from pricing.wording.phrases import listed

Need = Literal["shadow_price", "msq", "offers", "stack", "history", "drivers", "curves"]


class NextStep(NamedTuple):
    need: Need
    why: str
    upload: str


def steps_for_smp(price: Price) -> Iterator[NextStep]:
    day = f"trading day {formats.calendar_date(price.day.trading_day)}"
    run = f"{RUN_TYPES.get(price.series.run_type, '')} ".lstrip()
    if price.cause == "unknown":
        yield NextStep(
            "shadow_price",
            "The shadow price would give the cause. It splits SMP into the cost of one more MWh "
            "and uplift. With the published MSQ too, the uplift can be traced to its units.",
            f"Upload the {run}shadow price of {day}.",
        )
    elif price.cause == "uplift" and price.attribution is None:
        yield NextStep(
            "msq",
            "Published MSQ would name the unit. Uplift has the shape of the output that it pays "
            "for, so no offers are needed.",
            f"Upload the {run}MSQ of {day}, with a row per unit and period or a column per unit.",
        )
    else:
        settles = (
            "give each spell's start and no-load costs, and so confirm who was paid for what"
            if price.cause == "uplift"
            else "show which offer or penalty set the price, and whether it was avoidable"
        )
        yield NextStep(
            "offers",
            f"Offers would settle it. Running the day with them would {settles}.",
            f"Upload the {run}offers and demand of {day}.",
        )


def steps_for_today(price: Price, estimate: PriceEstimate) -> Iterator[NextStep]:
    day, account = formats.calendar_date(price.day.trading_day), estimate.account
    if price.balancing and (price.stack is None or price.stack.gives is None):
        yield NextStep(
            "stack",
            "The stack would name the units. With it, the price is worked out again from each "
            "accepted bid and offer.",
            f"Upload SEMO's PUB_5MinImbalPrcSuppInfo reports for {formats.moment(price.local())} "
            f"to {price.clock(price.end_time)}.",
        )
    if price.stack and price.stack.agrees:
        return
    wanted = [f"the {SOURCES[part]}" for part in estimate.missing]
    days = f"{day} and the {WINDOW_DAYS} days before"
    if account is None:
        yield NextStep("history", "", f"Upload {listed(['this price', *wanted])} for {days}.")
    elif wanted:
        yield NextStep("drivers", "", f"Upload {listed(wanted)} for {days}.")
    is_open = not (account and (account.causes or estimate.is_ordinary))
    if is_open and price.series.role in AUCTION_ROLES and not price.market.area:
        yield from _auction_step(price, day)


def _auction_step(price: Price, day: str) -> Iterator[NextStep]:
    if price.auction is None:
        yield NextStep(
            "curves",
            "The auction's bid curves and results would settle it. They show what was offered at "
            "each price, and who sold less than usual.",
            f"Upload SEMOpx's curves (EA-004) and results for {day}.",
        )
    elif not price.auction.has_curves:
        why = "The auction's bid curves would show what was offered at each price."
        yield NextStep("curves", why, f"Upload SEMOpx's curves (EA-004) for {day}.")
    elif not price.auction.sales:
        why = "The auction's results would show who sold, and who sold less than usual."
        yield NextStep("curves", why, f"Upload SEMOpx's results (EA-001) for {day}.")
