"""Why one period's price in a run was what it was."""

from pricing.explanation import Explanation, explain
from pricing.findings.causes import price_setter, run_lead
from pricing.findings.finding import Figure, Finding
from pricing.findings.runs import CUT_SHORT
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import holding, time_of
from scheduler.day import Day
from scheduler.schedule import Breach


def period_finding(day: Day, run: Run, period: int, rules: Rules | None = None) -> Finding:
    """The offer or penalty that set the price, and the spells that its uplift pays for."""
    why, currency = explain(day, run, period, rules), day.day.currency
    reasons = [*map(_breach, why.breaches)]
    if why.uplift_causes and not why.by_convex_hull:
        lead = run_lead(day, run, rules or Rules(), period)
        reasons += [lead.headline] * (lead.cause == "Uplift") + [*lead.details]
    kinds = {event.kind for event in run.events if event.period == period}
    raw = why.raw_shadow_price
    held = "" if raw == why.shadow_price else f"raw: {formats.number(raw, 2)}"
    demand = Figure(
        name="Schedule Demand", value=why.demand_mw, unit="MW", decimals=0, term="schedule_demand"
    )
    limits = {
        "This period is in the overlap, which has no uplift and no SMP.": why.smp is None,
        CUT_SHORT: run.schedule.status == "time_limit",
    }
    return Finding(
        headline=price_sentence(day, why),
        tone="bad" if kinds & {"price_cap", "price_floor"} else "warning" if kinds else "info",
        reasons=tuple(reasons),
        figures=(
            Figure.price("SMP", why.smp, currency, term="smp"),
            Figure.price(
                "Shadow price", why.shadow_price, currency, note=held, term="shadow_price"
            ),
            Figure.price("Uplift", why.uplift, currency, term="uplift"),
            demand,
        ),
        limits=holding(limits),
    )


def _breach(breach: Breach) -> str:
    what = "Offer data alarm" if breach.alarm else f"{label(breach.slack)} slack"
    where = f" at {breach.source}" if breach.source else ""
    size = formats.mwh if breach.slack == "energy_limit" else formats.mw
    return f"{what}{where}: {size(breach.amount)}."


def price_sentence(day: Day, why: Explanation) -> str:
    """Such as "SMP at 17:30 is €80.00/MWh, set by Peaker's offer of €80.00/MWh."."""
    currency, when = day.day.currency, time_of(day, why.period)
    setter = price_setter(why, currency)
    shadow, raw = (formats.price(p, currency) for p in (why.shadow_price, why.raw_shadow_price))
    if why.by_convex_hull:
        return (
            f"SMP at {when} is the convex-hull price of {formats.price(why.smp, currency)}. "
            f"This schedule's own shadow price is {shadow}, set by {setter}."
        )
    name = "The shadow price" if why.smp is None else "SMP"
    if shadow != raw:
        limit = "cap" if why.raw_shadow_price > why.shadow_price else "floor"
        if (why.uplift or 0) >= 0.005:
            return (
                f"The shadow price at {when} is held at the {limit} of {shadow}: the raw one is "
                f"{raw}, set by {setter}. Uplift brings SMP to {formats.price(why.smp, currency)}."
            )
        return (
            f"{name} at {when} is held at the {limit} of {shadow}: "
            f"the raw shadow price is {raw}, set by {setter}."
        )
    setter = setter.removesuffix(f" of {shadow}")
    if not why.uplift_causes or (why.uplift or 0) < 0.005:
        return f"{name} at {when} is {shadow}, set by {setter}."
    cause = why.uplift_causes[0]
    mostly = "" if cause.share > 0.995 else "mostly " if cause.share > 0.5 else "partly "
    owed, lost = cause.spell.to_recover, cause.spell.unrecovered_cost
    paid, left = (formats.money(amount, currency) for amount in (owed - lost, lost))
    unrecovered = f" The cap lets it recover only {paid}, and leaves {left} unrecovered."
    capped = (why.smp or 0) < why.shadow_price + (why.uplift or 0) - 0.005
    return (
        f"SMP at {when} is {formats.price(why.smp, currency)}{', the cap' if capped else ''}: "
        f"a shadow price of {formats.money(why.shadow_price, currency, 2)}, set by {setter}, "
        f"plus {formats.money(why.uplift, currency, 2)} of uplift, {mostly}"
        f"{'towards' if lost else 'to recover'} {formats.money(owed, currency)} of "
        f"{cause.spell.unit}'s costs.{unrecovered if lost else ''}"
    )
