"""The sentences that the imbalance pages lead with."""

from pricing.imbalance.materiality import is_material
from pricing.wording import formats
from pricing.wording.phrases import counted, listed
from semweb.imbalance.checking import Agreement
from semweb.prices.priced_stacks import PricedDay, PricedPeriod, Row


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
    half = priced.half_hour_of(peak)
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


def agreement_finding(found: Agreement) -> str:
    if not found.compared:
        return ""
    periods = counted(found.compared, "period")
    text = f"We match the published price in {found.matched:,} of {periods}."
    if found.without_stack:
        text += f" No stack is stored for {found.without_stack:,} more."
    return text


def materiality_finding(period: PricedPeriod, changed: PricedPeriod) -> str:
    """The what-if, taken as the correction of a manifest error."""
    before, after = period.settlement["price"], changed.settlement["price"]
    if before is None or after is None or abs(after - before) < 0.005:
        return ""
    threshold = changed.rules.materiality_threshold
    size = formats.percent(abs(after / before - 1)) if before else formats.amount(abs(after))
    side, outcome = ("above", "") if is_material(before, after, threshold) else ("within", "not ")
    return (
        f"The settlement price moves by {size}, {side} the materiality threshold of "
        f"{100 * threshold:g}%, so as a correction this would {outcome}re-price the half hour."
    )


def rules_in_words(period: PricedPeriod) -> str:
    """Which rules the period took, and whether its date or someone's choice decided."""
    rules, applied = period.rules, period.applied
    mods = {
        "Mod_06_18": rules.all_flagged == "tag",
        "Mod_09_19": applied.mod_09_19 == "on",
        "Mod_01_20": applied.mod_01_20 == "on",
    }
    parts = [
        f"{word} {listed(names)}"
        for word, wanted in (("with", True), ("without", False))
        if (names := [name for name, is_on in mods.items() if is_on == wanted])
    ]
    parts += ["simple NIV tagging"] if rules.tagging == "simple_niv" else []
    parts.append(
        f"a cap of {formats.amount(applied.price_cap)} and a floor of "
        f"{formats.amount(rules.price_floor)}"
    )
    usual = rules.model_dump(exclude={"materiality_threshold"}, exclude_defaults=True) == {}
    return f"Priced by {'the rules of its date' if usual else 'chosen rules'}: {'; '.join(parts)}."
