"""A price's cause as a page leads with it. Published prices and our own runs share the words."""

from typing import NamedTuple

from pricing.events.kinds import Bounds, cause_of
from pricing.explanation import Explanation, explain
from pricing.explanation.uplift import uplift_spells
from pricing.published.attribution import AttributedSpell
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed, named, time_of
from scheduler.day import Day

_LINKS = {
    "ramp": "a ramp limit",
    "energy_limit": "an energy limit",
    "reservoir": "pumped storage",
    "interconnector_ramp": "an interconnector's ramp",
}
_HOURS = {0.5: "half an hour's run", 1: "an hour's run"}


class Lead(NamedTuple):
    cause: str  # A word or two.
    headline: str
    details: tuple[str, ...] = ()


def about(amount: float, currency: str) -> str:
    """€20,300 or €1.8m: as much of a figure as a sentence needs."""
    if abs(amount) >= 999_500:
        return formats.money(amount / 1e6, currency, 1) + "m"
    return formats.money(float(f"{amount:.3g}"), currency, 0 if abs(amount) >= 10 else 2)


def uplift_share(smp: float, shadow: float, at_cap: bool, currency: str) -> str:
    """Such as "€362 of this €456 is uplift."."""
    decimals = 0 if smp - shadow >= 10 else 2
    uplift, whole = (formats.money(x, currency, decimals) for x in (smp - shadow, smp))
    return f"{uplift} of this {whole}{', the cap,' * at_cap} is uplift."


def recovery(spell: AttributedSpell, period_hours: float, periods: int, currency: str) -> str:
    """Such as "GU_1 recovering about €20,300 for an hour's run, which cost the market €1.8m"."""
    count = spell.last_period - spell.first_period + 1
    hours = count * period_hours
    length = f"{formats.number(hours)} hours" if hours >= 1 else f"{hours * 60:.0f} minutes"
    run = _HOURS.get(hours, "running all day" if count == periods > 2 else f"a run of {length}")
    others = f" (or {counted(len(spell.alternatives), 'other')})" if spell.alternatives else ""
    return (
        f"{spell.unit}{others} recovering about {about(spell.shortfall, currency)} for {run}, "
        f"which cost the market {about(spell.market_paid, currency)}"
    )


def run_lead(day: Day, result: Run, rules: Rules, period: int) -> Lead:
    """Why a trading period's SMP was what it was."""
    currency = day.day.currency
    smp, shadow = result.smp[period - 1], result.shadow_price[period - 1]
    if result.convex_hull:
        price = formats.amount(smp, currency)
        return Lead("Convex hull", f"{price} is the convex-hull price, which these rules pay.")
    spells = [s for s in uplift_spells(day, result) if s.uplift[period - 1] >= 0.005]
    spells.sort(key=lambda spell: -spell.uplift[period - 1])
    paid = [
        f"{formats.amount(spell.uplift[period - 1], currency)} of uplift is "
        f"{recovery(spell, day.period_hours, day.trading_periods, currency)}."
        for spell in spells[:3]
    ]
    bounds = Bounds(rules.price_cap, rules.price_floor, rules.high_price)
    if cause_of(smp, shadow, bounds) == "uplift" and smp > shadow and spells:
        spell = spells[0]
        origin = f"{spell.unit}'s start at {time_of(day, spell.first_period)}"
        if spell.first_period == 1 and any(u.unit == spell.unit and u.starts_on for u in day.units):
            origin = f"keeping {spell.unit} on"
        share = uplift_share(smp, shadow, smp >= rules.price_cap, currency).removesuffix(".")
        mostly = "" if len(spells) == 1 else "above all "
        earned = recovery(spell, day.period_hours, day.trading_periods, currency)
        return Lead("Uplift", f"{share}, {mostly}from {origin}. That is {earned}.", tuple(paid[1:]))
    setter = price_setter(explain(day, result, period, rules), currency)
    price = formats.amount(shadow, currency)
    if shadow >= rules.price_cap or shadow <= rules.price_floor:
        price = f"{'cap' if shadow >= rules.price_cap else 'floor'} of {price}"
        return Lead(
            "Shadow price", f"The shadow price is at the {price}, from {setter}.", tuple(paid)
        )
    return Lead("Shadow price", f"The shadow price of {price} comes from {setter}.", tuple(paid))


def price_setter(why: Explanation, currency: str) -> str:
    """The offer or penalty behind a period's shadow price."""
    if why.basis == "dearest_offer":
        return "the dearest offer in use, since demand could neither rise nor fall without slack"
    priced = [line for line in why.lines if abs(line.amount) > 1e-9] or list(why.lines)
    links = listed(list(dict.fromkeys(_LINKS[x.link] for x in why.lines if x.link in _LINKS)))
    if penalty := next((line for line in priced if line.slack), None):
        name = f"the {label(str(penalty.slack)).lower()} penalty"
        if penalty.slack == "energy_limit":  # Its period is only where the limit's window ends.
            return f"{name} of {penalty.unit}" if penalty.unit else name
        return name if penalty.period == why.period else f"{name} in another period" + _via(links)
    if len(priced) == 1 and priced[0].period == why.period:
        return f"{priced[0].unit}'s offer of {formats.price(priced[0].price, currency)}"
    units = list(dict.fromkeys(str(line.unit) for line in priced))
    return f"the offer{'s' * (len(priced) > 1)} of {named(units, 'units')}{_via(links)}"


def _via(links: str) -> str:
    return f", through {links}" if links else ""
