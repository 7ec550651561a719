"""The sentences that the imbalance pages lead with."""

from semweb.imbalance.priced import PricedDay, PricedPeriod, Row
from semweb.ui import formats
from semweb.ui.wording import counted


def most_extreme(priced: PricedDay) -> Row | None:
    known = [period for period in priced.periods if period["price"] is not None]
    return max(known, key=lambda p: (bool(p["event"]), abs(p["price"])), default=None)


def day_finding(priced: PricedDay) -> str:
    periods, peak = priced.periods, most_extreme(priced)
    if not periods:
        return "Only published prices are stored for this day, so none can be explained yet."
    if peak is None:
        return "No period of this day has a price: each needs a back-up price that was not given."
    verb = "peaked at" if peak["price"] >= 0 else "fell to"
    sentence = (
        f"The price {verb} {formats.price(peak['price'])} at {formats.clock(peak['start_time'])}"
    )
    half = next(h for h in priced.half_hours if 0 <= peak["number"] - h["number"] < 6)
    if half["price"] is not None:
        sentence += f", in a half hour that settled at {formats.amount(half['price'])}"
    if flagged := sum(period["all_flagged"] for period in periods):
        sentence += f". Every action was flagged in {counted(flagged, 'period')}"
    return f"{sentence}."


def what_if_finding(period: PricedPeriod, changed: PricedPeriod, changes: str) -> str:
    before, after = period.figures["price"], changed.figures["price"]
    if after is None:
        return f"With {changes}, the period would need a back-up price, and none was given."
    if before is not None and abs(after - before) < 0.005:
        return f"With {changes}, the price would still be {formats.price(after)}."
    was = "none" if before is None else formats.amount(before)
    return f"With {changes}, the price would have been {formats.price(after)} instead of {was}."
