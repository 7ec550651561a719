"""What happened to the price in a run, and which limits it broke."""

from statistics import fmean
from typing import cast

from pricing.findings.causes import run_lead
from pricing.findings.finding import Figure, Finding
from pricing.regulation import impact
from pricing.rules import Rules
from pricing.runs.reservoir_shortfalls import ReservoirBreach, reservoir_breaches
from pricing.runs.run import Event, EventKind, Run
from pricing.wording import formats
from pricing.wording.labels import Tone
from pricing.wording.phrases import counted, during, listed, named, time_of
from scheduler.day import Day
from scheduler.settings import SlackName

CUT_SHORT = "The time limit stopped the solver, so the same run again may differ."
_BROKEN: dict[SlackName, str] = {
    "under_generation": "{} of demand goes unmet",
    "over_generation": "generation exceeds demand by {}",
    "interconnector_ramp": "an interconnector's ramp is broken by {}",
    "import_capacity": "imports exceed their capacity by {}",
    "export_capacity": "exports exceed their capacity by {}",
    "energy_limit": "energy limits are broken by {}",
}


def _events(run: Run, kind: EventKind) -> list[Event]:
    return [event for event in run.events if event.kind == kind]


def slack_mwh(day: Day, run: Run) -> dict[SlackName, float]:
    """The energy of each slack in use, the largest first."""
    totals = impact.slack_mwh(day, run)
    return cast(dict[SlackName, float], dict(sorted(totals.items(), key=lambda item: -item[1])))


def long_reservoir_breaches(day: Day, run: Run) -> list[ReservoirBreach]:
    """Those whose sum over periods would overstate them, so that words must give the depth."""
    return [breach for breach in reservoir_breaches(day, run.schedule) if breach.periods > 1]


def reservoir_in_words(breach: ReservoirBreach) -> str:
    """Such as "Lake's level 10 MWh too low for 48 periods"."""
    depth = formats.mwh(breach.deepest_mwh)
    if breach.violation_mwh < breach.deepest_mwh * breach.periods - 0.01:
        depth = f"up to {depth}"
    way = "low" if breach.too_low else "high"
    return f"{breach.reservoir}'s level {depth} too {way} for {counted(breach.periods, 'period')}"


def run_finding(day: Day, run: Run, rules: Rules | None = None) -> Finding:
    """What happened to the price, and which limits the run broke."""
    headline, tone = _headline(day, run, rules or Rules())
    return Finding(
        headline=headline, tone=tone, figures=_figures(day, run), limits=_limits(day, run)
    )


def _headline(day: Day, run: Run, rules: Rules) -> tuple[str, Tone]:
    currency = day.day.currency
    priced = [event.period for event in run.events if event.kind in ("price_cap", "price_floor")]
    stretches = long_reservoir_breaches(day, run)
    broken = [f"the schedule leaves {reservoir_in_words(one)}" for one in stretches[:2]]
    for slack, energy in slack_mwh(day, run).items():
        if slack == "energy_limit" and stretches:
            energy -= sum(one.violation_mwh for one in stretches)
            energy += sum(one.deepest_mwh for one in stretches[2:])
            if energy < 0.001:
                continue
        periods = [event.period for event in _events(run, "slack") if event.slack == slack]
        when = "" if periods == priced or slack == "energy_limit" else f" {during(day, periods, 1)}"
        broken.append(_BROKEN[slack].format(formats.mwh(energy)) + when)
    prices, tone = _price_clause(day, run)
    if not prices:
        low, high = (formats.price(price, currency) for price in (min(run.smp), max(run.smp)))
        low_amount = formats.money(min(run.smp), currency, 2)
        prices = (
            f"SMP stays at {high}" if low == high else f"SMP stays between {low_amount} and {high}"
        )
    if broken:
        sentence = f"{prices}, {'and' if tone != 'good' else 'but'} {listed(broken)}."
        tone = "warning" if tone == "good" else tone
    elif tone == "good":
        sentence = f"No price event: {prices}."
        if _events(run, "offer_data_alarm"):
            sentence, tone = f"No price event, but an offer data alarm: {prices}.", "warning"
    else:
        cause = run_lead(day, run, rules, _spike_period(run))
        sentence = f"{prices}, with no slack in use. {cause.headline}"
    return sentence, tone


def _figures(day: Day, run: Run) -> tuple[Figure, ...]:
    schedule, currency = run.schedule, day.day.currency
    falls = _events(run, "price_floor") and not _events(run, "price_cap")
    name, smp = ("Lowest SMP", min(run.smp)) if falls else ("Peak SMP", max(run.smp))
    when = f"at {time_of(day, run.smp.index(smp) + 1)}"
    penalties = f"{formats.short_money(schedule.penalty_cost, currency)} in penalties"
    gap, cost, share = schedule.gap_money, schedule.production_cost, "this solver proves no bound"
    if gap is not None:
        share = f"{formats.percent(gap / abs(cost))} of production cost" if cost else ""
    return (
        Figure.price(name, smp, currency, note=when, term="smp"),
        Figure.price("Mean SMP", fmean(run.smp), currency, note="over the trading day"),
        Figure(
            name="Slack", value=schedule.violation_mwh, unit="MWh", note=penalties, term="slack"
        ),
        Figure(
            name="Production cost",
            value=cost,
            currency=currency,
            note="over the horizon",
            term="production_cost",
        ),
        Figure(name="Gap", value=gap, currency=currency, note=share, term="gap"),
    )


def _spike_period(run: Run) -> int:
    """Of the most extreme price event."""
    priced = (event for event in run.events if event.slack is None)
    return max(priced, key=lambda event: abs(event.value)).period


def _price_clause(day: Day, run: Run) -> tuple[str, Tone]:
    currency = day.day.currency
    limits: tuple[tuple[EventKind, str], ...] = (("price_cap", "cap"), ("price_floor", "floor"))
    reached = [
        f"the {name} of {formats.price(events[0].value, currency)} "
        + during(day, [event.period for event in events])
        for kind, name in limits
        if (events := _events(run, kind))
    ]
    if floors := _events(run, "price_floor"):
        # Uplift can lift SMP off a floor that the shadow price is at.
        lifted = any(run.uplift[event.period - 1] >= 0.005 for event in floors)
        if lifted and len(reached) > 1:
            return f"SMP is at {reached[0]}, the shadow price is at {reached[1]}", "bad"
        if lifted:
            return f"The shadow price is at {reached[0]}", "bad"
    if reached:
        return f"SMP is at {' and at '.join(reached)}", "bad"
    if high := _events(run, "high_price") or _events(run, "high_shadow_price"):
        period = max(high, key=lambda event: event.value).period
        smp, uplift = run.smp[period - 1], run.uplift[period - 1]
        share = ""
        if uplift >= 0.005 and _events(run, "slack"):  # With none, the cause follows in full.
            share = f" ({formats.money(uplift, currency, 2)} of it uplift)"
        return (
            f"SMP peaks at {formats.price(smp, currency)}{share} at {time_of(day, period)}",
            "warning",
        )
    if low := _events(run, "low_shadow_price"):
        lowest = min(low, key=lambda event: event.value)
        price = formats.price(lowest.value, currency)
        return f"The shadow price falls to {price} at {time_of(day, lowest.period)}", "warning"
    return "", "good"


def _limits(day: Day, run: Run) -> tuple[str, ...]:
    notes = []
    if alarms := _events(run, "offer_data_alarm"):
        most = formats.mwh(max(event.value for event in alarms))
        notes.append(
            f"Offer data alarm: a reservoir target is {most} beyond what pumping could reach. "
            "That is bad data and not a shortage."
        )
    if run.schedule.status == "time_limit":
        notes.append(CUT_SHORT)
    basis = run.schedule.price_basis
    if marked := [period for period, how in enumerate(basis, 1) if how == "dearest_offer"]:
        notes.append(
            f"Demand could neither rise nor fall without slack {during(day, marked)}, so the "
            "dearest offer in use sets the shadow price there."
        )
    if left_out := sum(spell.left_out and spell.to_recover > 0 for spell in run.spells):
        notes.append(
            f"Uplift does not recover the cost of {counted(left_out, 'spell')} with no output in a "
            "period that can carry it."
        )
    cut = [spell for spell in run.spells if not spell.left_out and spell.unrecovered_cost]
    if cut:
        amount = formats.money(sum(spell.unrecovered_cost for spell in cut), day.day.currency)
        whose = named(list(dict.fromkeys(spell.unit for spell in cut)), "units")
        notes.append(
            f"The cap cuts off uplift, so {amount} of the costs of {whose} is unrecovered."
        )
    return tuple(notes)
