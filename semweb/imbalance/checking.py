"""A stored day against what the operator published, and against its own earlier stacks."""

from dataclasses import dataclass, replace

from pricing.imbalance.materiality import is_material, price_materiality
from pricing.imbalance.output import timed_records
from pricing.imbalance.period import Row
from pricing.imbalance.prices import differs
from semweb.prices.priced_stacks import PricedDay
from semweb.prices.stack_periods import stacks_of


@dataclass(frozen=True)
class Agreement:
    compared: int  # Periods with both a stack and a published price.
    mismatches: list[Row]  # Each with `parts_at`, and `material` for its half hour.
    without_stack: int  # Published prices that there is nothing to check against.

    @property
    def matched(self) -> int:
        return self.compared - len(self.mismatches)


def agreement(priced: PricedDay) -> Agreement:
    compared = [period for period in priced.periods if period["published_price"] is not None]
    mismatches = [
        period | {"parts_at": _parts_at(period), "material": _is_material(priced, period)}
        for period in compared
        if period["price"] is None or differs(period["price"], period["published_price"], "price")
    ]
    published = int(priced.stacks.periods["published_price"].count())
    return Agreement(len(compared), mismatches, published - len(compared))


def _parts_at(period: Row) -> str:
    """The first step of the calculation at which our figure is not the operator's."""
    for key in "qniv", "pmea":
        ours, theirs = period[key], period[f"published_{key}"]
        if theirs is not None and (ours is None or differs(ours, theirs, key)):
            return key.upper()
    if period["price"] is None:
        return "No back-up price"
    return "Tags" if period["tags_differing"] else "Price"


def _is_material(priced: PricedDay, period: Row) -> bool | None:
    """Whether the half hour would be re-priced, if ours were the corrected price."""
    half = priced.half_hour_of(period)
    if half["price"] is None or half["published_price"] is None:
        return None
    threshold = priced.rules.imbalance.materiality_threshold
    return is_material(half["published_price"], half["price"], threshold)


def corrections(priced: PricedDay) -> list[Row]:
    """The materiality test of each half hour in which a later stack replaced the first stored."""
    replaced = priced.day.periods.filter(current=False, has_stack=True).order_by("-id")
    first = {row.start_time: row for row in replaced}
    if not first:
        return []
    now = priced.day.periods.filter(current=True, has_stack=True)
    changed = [
        row
        for row in now
        if row.start_time in first
        and row.facts["actions"] != first[row.start_time].facts["actions"]
    ]
    if not changed:
        return []
    then = stacks_of(first[row.start_time] for row in changed)
    original = priced.stacks.corrected_by(replace(priced.stacks, actions=then.actions))
    tested = price_materiality(original, stacks_of(changed), priced.rules.imbalance)
    return priced.numbered(timed_records(tested))
