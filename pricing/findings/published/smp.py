"""A published SMP in words: its shadow price, and the spells that its uplift paid for."""

from collections.abc import Iterator

from pricing.findings.causes import Lead, about, recovery, uplift_share
from pricing.findings.finding import Figure
from pricing.findings.published.price import Price
from pricing.published.attribution import AttributedSpell, Attribution
from pricing.published.uplift_fit import MOST_SPELLS, TOLERANCE
from pricing.wording import formats
from pricing.wording.phrases import counted, listed


def lead(price: Price) -> Lead:
    if price.shadow is None:
        why = "Without the shadow price, the published data cannot say how much of it is uplift."
        return Lead("Unknown", f"The price was {price.amount(price.price)}. {why}")
    if price.cause != "uplift":
        return _shadow_lead(price, price.shadow)
    at_cap = abs(price.price - price.limits.cap) < 0.005
    share = uplift_share(price.price, price.shadow, at_cap, price.market.currency)
    if price.attribution is None:
        return Lead(
            "Uplift",
            f"{share} The shadow price was {price.amount(price.shadow)}, and the rest paid for the "
            "start and no-load costs of some unit.",
        )
    fit, *details = _fit(price, price.attribution)
    cause = "Uplift" if price.spells else "Uplift, unexplained"
    return Lead(cause, f"{share} {fit}", tuple(details))


def note(price: Price) -> str:
    if price.cause != "uplift" or price.attribution is None:
        return ""
    if not price.spells:
        return "Unexplained"
    unit, others = price.spells[0].unit, len(price.spells[0].alternatives)
    return f"{unit} or {counted(others, 'other')}" if others else unit


def _shadow_lead(price: Price, shadow_price: float) -> Lead:
    shadow, smp = price.amount(shadow_price), price.amount(price.smp)
    has_uplift = (price.uplift or 0) > TOLERANCE
    if (passed := price.limits.passed_by(shadow_price)) is not None:
        beyond = "above the cap" if shadow_price > passed else "below the floor"
        headline = f"The shadow price itself was {shadow}, {beyond} of {price.amount(passed)}."
    elif shadow_price >= price.limits.cap:
        headline = (
            f"The shadow price itself was at the cap of {shadow}. That is usually the mark of a "
            "penalty: the schedule fell short of demand, or broke another limit."
        )
    elif shadow_price <= price.limits.floor:
        headline = (
            f"The shadow price itself was at the floor of {shadow}. That is usually the mark of a "
            "penalty: the schedule had more output than it could place."
        )
    elif has_uplift:
        headline = f"{shadow} of this {smp} is the shadow price: what one more MWh would have cost."
    else:
        headline = f"This {shadow} is the shadow price: what one more MWh would have cost."
        headline += "" if price.smp is None else " None of it is uplift."
    if not has_uplift:
        return Lead("Shadow price", headline)
    added = f"Uplift of {price.amount(price.uplift)} took SMP to {smp}."
    fit, *details = _fit(price, price.attribution) if price.attribution else [""]
    return Lead("Shadow price", headline, (f"{added} {fit}".strip(), *details))


def _fit(price: Price, found: Attribution) -> Iterator[str]:
    def earned(spell: AttributedSpell) -> str:
        return recovery(spell, price.minutes / 60, price.periods, price.market.currency)

    if not found.explained:
        yield f"It is unexplained: no set of up to {MOST_SPELLS} spells fits the day's uplift."
        return
    if not price.spells:
        yield "It is unexplained: this period lacks MSQ, or has two published prices."
        return
    first, *rest = price.spells
    share = first.uplift[price.place]
    is_all = share > 0.99 * (price.uplift or 0)
    yield f"{'It' if is_all else f'Of that, {price.amount(share, 0)}'} fits {earned(first)}."
    if others := first.alternatives:
        names = listed(others) if len(others) <= 4 else f"{len(others)} other units"
        verb = "fits" if len(others) == 1 else "fit"
        yield f"{names} {verb} as well. {first.unit} is named for its closer fit or larger output."
    for spell in () if is_all else rest:
        yield f"Another {price.amount(spell.uplift[price.place])} fits {earned(spell)}."


def figures(price: Price) -> Iterator[Figure]:
    if price.uplift is None or price.smp is None:
        return
    is_share = 0 < price.uplift <= price.smp
    share = f"{formats.percent(price.uplift / price.smp, 0)} of SMP" if is_share else ""
    yield price.figure("SMP", price.smp, f"at {price.clock()}", "smp")
    yield price.figure("Shadow price", price.shadow, "for one more MWh", "shadow_price")
    yield price.figure("Uplift", price.uplift, share, "uplift")
    for spell in price.spells[:1]:
        times = spell.market_paid / spell.shortfall if spell.shortfall else 0
        paid = f"{formats.number(times, 0)} times as much" if times >= 1.5 else "for its share"
        for name, value, text in (
            ("Recovered", spell.shortfall, f"by {spell.unit}"),
            ("The market paid", spell.market_paid, paid),
        ):
            yield Figure(name=name, value=value, note=text, currency=price.market.currency)


def known(price: Price) -> Iterator[str]:
    for spell in price.spells if price.msq else ():
        assert price.msq is not None
        peak_mw = max(price.msq.msq_mw[spell.unit][spell.first_period - 1 : spell.last_period])
        yield f"{spell.unit} was scheduled {price.span(spell)}, at up to {formats.mw(peak_mw)}."
    if found := price.attribution:
        paid = about(found.market_paid, price.market.currency)
        yield f"Over the day, uplift added {paid} to what all units were paid."


def inferred(price: Price) -> Iterator[str]:
    if price.shadow is not None and not price.limits.floor < price.shadow < price.limits.cap:
        yield "A penalty is the likely cause, but an offer at that price would give it too."
    if (found := price.attribution) is None:
        if (price.uplift or 0) > TOLERANCE:
            yield "Some spell of operation did not earn its costs at the shadow price."
    elif not found.explained:
        yield (
            f"The nearest fit is out by {price.amount(found.residual)} in its worst period, "
            "where 1.5 cent is allowed. So no unit is named."
        )
        yield "The MSQ may be of another run or lack a unit, or the uplift rules may have differed."
    elif found.spells:
        yield from _quality(price, found)


def _quality(price: Price, found: Attribution) -> Iterator[str]:
    cents = formats.number(max(100 * found.residual, 0.1), 1)
    yield (
        f"The output of {counted(len(found.spells), 'spell')}, scaled, matches the day's uplift "
        f"within {cents} cent in every period. Who recovered what follows from that fit."
    )
    values = counted(found.distinct_values, "distinct value")
    if found.tested:
        yield f"The uplift has {values}, which is more than the fit was free to match."
    else:
        yield f"The uplift has only {values}: too few to test the fit, which rests on timing."
    for spell in price.spells:
        if spell.alternatives:
            yield f"In place of {spell.unit}, these fit as well: {listed(spell.alternatives)}."
        else:
            yield f"No other unit fits in place of {spell.unit}."
    if price.smp is not None and price.smp >= price.limits.cap:
        yield "The cap hides any uplift beyond it, so the unit may have been owed more."
