"""What stacks give: the price of one period, of many, and of one that was changed."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from pricing.events.kinds import NO_EVENT, kinds_of
from pricing.findings.finding import Evidence, Figure, Finding
from pricing.imbalance.materiality import is_material
from pricing.imbalance.period import PricedPeriod
from pricing.imbalance.prices import SETTLEMENT_BASES, ImbalancePrices, differs
from pricing.imbalance.stacks import half_hour
from pricing.markets import IMBALANCE
from pricing.rules import Rules
from pricing.wording import formats, labels
from pricing.wording.phrases import counted, listed

_CURRENCY = IMBALANCE.currency


def _amount(price: float | None) -> str:
    return formats.amount(price, _CURRENCY)


def _figure(name: str, price: float | None, note: str, term: str) -> Figure:
    unit = formats.price_unit(_CURRENCY)
    return Figure(name=name, value=price, unit=unit, decimals=2, note=note, term=term)


def steps(period: PricedPeriod) -> Evidence:
    said = tuple(f"{step.title}. {step.text}" for step in period.explanation.steps)
    return Evidence(title="Step by step", sentences=said)


def period_finding(period: PricedPeriod) -> Finding:
    figures, half = period.figures, period.settlement
    marginal = "the marginal unflagged price"
    if figures["no_energy_action"]:
        marginal = "no unflagged action runs with QNIV"
    elif figures["all_flagged"]:
        marginal = "every action is flagged"
    differing = "This differs from what the operator published by more than its rounding."
    basis = SETTLEMENT_BASES[half["basis"]].lower()
    return Finding(
        headline=period.explanation.finding,
        tone="bad" if figures["differs"] else labels.tone(figures["event"] or ""),
        reasons=(differing,) * figures["differs"],
        figures=(
            _figure("Price", figures["price"], "for these five minutes", "imbalance_price"),
            Figure(
                name="QNIV",
                value=figures["qniv"],
                unit="MWh",
                decimals=3,
                note="offers less bids",
                term="qniv",
            ),
            _figure("PMEA", figures["pmea"], marginal, "pmea"),
            _figure("Settlement price", half["price"], basis, "settlement_price"),
        ),
        evidence=(steps(period),),
        limits=(_rules_in_words(period),),
    )


def what_if_finding(period: PricedPeriod, changed: PricedPeriod, changes: str) -> Finding:
    before, after = period.figures["price"], changed.figures["price"]
    if after is None:
        outcome = "the period would need a back-up price, and none was given"
    elif before is not None and abs(after - before) < 0.005:
        outcome = f"the price would still be {_amount(after)}/MWh"
    else:
        was = "none" if before is None else _amount(before)
        outcome = f"the price would have been {_amount(after)}/MWh instead of {was}"
    return Finding(
        headline=f"With {changes}, {outcome}.",
        tone="violet",
        reasons=tuple(_materiality(period, changed)),
        evidence=(steps(changed),),
        limits=(_rules_in_words(changed),),
    )


def _materiality(period: PricedPeriod, changed: PricedPeriod) -> Iterator[str]:
    """The what-if, taken as the correction of a manifest error."""
    before, after = period.settlement["price"], changed.settlement["price"]
    if before is None or after is None or abs(after - before) < 0.005:
        return
    threshold = changed.rules.materiality_threshold
    size = formats.percent(abs(after / before - 1)) if before else _amount(abs(after))
    side, outcome = ("above", "") if is_material(before, after, threshold) else ("within", "not ")
    yield (
        f"The settlement price moves by {size}, {side} the materiality threshold of "
        f"{100 * threshold:g}%, so as a correction this would {outcome}re-price the half hour."
    )


def _rules_in_words(period: PricedPeriod) -> str:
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
        f"a cap of {_amount(applied.price_cap)} and a floor of {_amount(rules.price_floor)}"
    )
    usual = rules.model_dump(exclude={"materiality_threshold"}, exclude_defaults=True) == {}
    return f"Priced by {'the rules of its date' if usual else 'chosen rules'}: {'; '.join(parts)}."


def _are_events(prices: ImbalancePrices, rules: Rules) -> Any:
    limits = prices.periods["price_cap"], rules.imbalance.price_floor, rules.high_price
    bounds = np.column_stack(np.broadcast_arrays(*limits, -np.inf, np.inf))
    return kinds_of(prices.periods["price"], bounds) != NO_EVENT


def peak_of(prices: ImbalancePrices, rules: Rules) -> datetime | None:
    """When the most extreme event was, or else the most extreme price."""
    price: Any = prices.periods["price"].abs()
    is_event = _are_events(prices, rules)
    ranked = price[is_event] if is_event.any() else price.dropna()
    return ranked.idxmax().to_pydatetime() if len(ranked) else None


def periods_finding(prices: ImbalancePrices, rules: Rules, published: int) -> Finding:
    """Of a day, or any other run of periods. `published` counts the operator's prices."""
    periods: Any = prices.periods
    if periods.empty:
        said = "Only published prices are stored for this day, so no unit can be named yet."
        return Finding(headline=said)
    compared = int(periods["published_price"].count())
    matched = int(
        (periods["price"] + periods["published_price"]).count()
        - differs(periods["price"], periods["published_price"], "price").sum()
    )
    agreement = f"We match the published price in {matched:,} of {counted(compared, 'period')}."
    agreement += f" No stack is stored for {published - compared:,} more." * (published > compared)
    settled, spikes = prices.settlement["price"].dropna(), int(_are_events(prices, rules).sum())
    mean, over = settled.mean() if len(settled) else None, counted(len(settled), "half hour")
    figures = [
        _figure("Mean settlement price", mean, f"over {over}", "settlement_price"),
        Figure(
            name="Spikes", value=spikes, note=f"above {_amount(rules.high_price)}, or at the floor"
        ),
        Figure(
            name="All-flagged periods",
            value=periods["all_flagged"].sum(),
            note="where Mod_06_18 matters",
            term="all_flagged",
        ),
    ]
    if compared:
        name, note = "Match the published price", "periods, to the cent"
        figures.append(Figure(name=name, value=matched, unit=f"of {compared:,}", note=note))
    elif prices.actions["published_tniv"].notna().any():
        name, note = "Unlike the published", "periods, beyond rounding"
        figures.append(Figure(name=name, value=periods["differs"].sum(), note=note))
    return Finding(
        headline=_peak_sentence(prices, peak_of(prices, rules)),
        tone="warning" if spikes else "neutral",
        reasons=(agreement,) * bool(compared),
        figures=tuple(figures),
    )


def _peak_sentence(prices: ImbalancePrices, peak: datetime | None) -> str:
    periods: Any = prices.periods
    is_one_day = len({IMBALANCE.trading_day(time) for time in periods.index[[0, -1]]}) == 1
    if peak is None:
        which = "No period of this day" if is_one_day else "No period"
        return f"{which} has a price: each needs a back-up price that was not given."
    settlement: Any = prices.settlement
    price, half = periods["price"][peak], settlement["price"][half_hour([peak])[0]]
    local = peak.astimezone(IMBALANCE.clock)
    sentence = f"The price {'peaked at' if price >= 0 else 'fell to'} {_amount(price)}/MWh"
    sentence += f" at {formats.clock(local)}"
    if not is_one_day:
        sentence += f" on {formats.calendar_date(local)}"
    if not np.isnan(half):
        sentence += f", in a half hour that settled at {_amount(half)}"
    if flagged := int(periods["all_flagged"].sum()):
        sentence += f". Every action was flagged in {counted(flagged, 'period')}"
    return f"{sentence}."
