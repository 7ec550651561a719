"""A run in a sentence."""

from typing import NamedTuple, cast

from pricing.findings.causes import run_lead
from pricing.regulation import impact
from pricing.runs.reservoir_shortfalls import ReservoirBreach, reservoir_breaches
from pricing.runs.run import Event, EventKind, Run
from pricing.wording import formats
from pricing.wording.labels import Tone
from pricing.wording.phrases import counted, during, listed, time_of
from scheduler.day import Day
from scheduler.settings import SlackName
from semweb.runs.loose_bounds import loose_bound
from semweb.runs.models import StoredRun

_BROKEN: dict[SlackName, str] = {
    "under_generation": "{} of demand goes unmet",
    "over_generation": "generation exceeds demand by {}",
    "interconnector_ramp": "an interconnector's ramp is broken by {}",
    "import_capacity": "imports exceed their capacity by {}",
    "export_capacity": "exports exceed their capacity by {}",
    "energy_limit": "energy limits are broken by {}",
}


class Finding(NamedTuple):
    sentence: str
    tone: Tone
    cautions: tuple[str, ...] = ()


def _events(run: StoredRun, kind: EventKind) -> list[Event]:
    return [event for event in run.result.events if event.kind == kind]


def slack_mwh(run: StoredRun) -> dict[SlackName, float]:
    """The energy of each slack in use, the largest first."""
    totals = impact.slack_mwh(run.version.inputs, run.result)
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


def finding(run: StoredRun) -> Finding:
    """What happened to the price in a run that is done, and which limits it broke."""
    day, result, currency = run.version.inputs, run.result, run.version.currency
    priced = [event.period for event in result.events if event.kind in ("price_cap", "price_floor")]
    stretches = long_reservoir_breaches(day, result)
    broken = [f"the schedule leaves {reservoir_in_words(one)}" for one in stretches[:2]]
    for slack, energy in slack_mwh(run).items():
        if slack == "energy_limit" and stretches:
            energy -= sum(one.violation_mwh for one in stretches)
            energy += sum(one.deepest_mwh for one in stretches[2:])
            if energy < 0.001:
                continue
        periods = [event.period for event in _events(run, "slack") if event.slack == slack]
        when = "" if periods == priced or slack == "energy_limit" else f" {during(day, periods, 1)}"
        broken.append(_BROKEN[slack].format(formats.mwh(energy)) + when)
    prices, tone = _price_clause(run)
    if not prices:
        low, high = (formats.price(price, currency) for price in (min(result.smp), max(result.smp)))
        low_amount = formats.money(min(result.smp), currency, 2)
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
        cause = run_lead(day, result, run.rules, _spike_period(result))
        sentence = f"{prices}, with no slack in use. {cause.headline}"
    return Finding(sentence, tone, tuple(_cautions(run)))


def _spike_period(result: Run) -> int:
    """Of the most extreme price event."""
    priced = (event for event in result.events if event.slack is None)
    return max(priced, key=lambda event: abs(event.value)).period


def _price_clause(run: StoredRun) -> tuple[str, Tone]:
    day, result, currency = run.version.inputs, run.result, run.version.currency
    limits: tuple[tuple[EventKind, str], ...] = (("price_cap", "cap"), ("price_floor", "floor"))
    reached = [
        f"the {name} of {formats.price(events[0].value, currency)} "
        + during(day, [event.period for event in events])
        for kind, name in limits
        if (events := _events(run, kind))
    ]
    if floors := _events(run, "price_floor"):
        # Uplift can lift SMP off a floor that the shadow price is at.
        lifted = any(result.uplift[event.period - 1] >= 0.005 for event in floors)
        if lifted and len(reached) > 1:
            return f"SMP is at {reached[0]}, the shadow price is at {reached[1]}", "bad"
        if lifted:
            return f"The shadow price is at {reached[0]}", "bad"
    if reached:
        return f"SMP is at {' and at '.join(reached)}", "bad"
    if high := _events(run, "high_price") or _events(run, "high_shadow_price"):
        period = max(high, key=lambda event: event.value).period
        smp, uplift = result.smp[period - 1], result.uplift[period - 1]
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


def _cautions(run: StoredRun) -> list[str]:
    day, result = run.version.inputs, run.result
    notes = []
    if alarms := _events(run, "offer_data_alarm"):
        most = formats.mwh(max(event.value for event in alarms))
        notes.append(
            f"Offer data alarm: a reservoir target is {most} beyond what pumping could reach. "
            "That is bad data and not a shortage."
        )
    if run.solver_status == "time_limit":
        notes.append("The time limit stopped the solver, so the same run again may differ.")
    notes += filter(None, [loose_bound(run)])
    basis = result.schedule.price_basis
    if marked := [period for period, how in enumerate(basis, 1) if how == "dearest_offer"]:
        notes.append(
            f"Demand could neither rise nor fall without slack {during(day, marked)}, so the "
            "dearest offer in use sets the shadow price there."
        )
    if left_out := sum(spell.left_out and spell.to_recover > 0 for spell in result.spells):
        notes.append(
            f"Uplift does not recover the cost of {counted(left_out, 'spell')} with no output in a "
            "period that can carry it."
        )
    cut = [spell for spell in result.spells if not spell.left_out and spell.unrecovered_cost]
    if cut:
        amount = formats.money(sum(spell.unrecovered_cost for spell in cut), run.version.currency)
        units = list(dict.fromkeys(spell.unit for spell in cut))
        whose = listed(units) if len(units) <= 3 else f"{len(units):,} units"
        notes.append(
            f"The cap cuts off uplift, so {amount} of the costs of {whose} is unrecovered."
        )
    return notes
