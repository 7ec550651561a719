"""How far a run's prices and events hang on the choice among near-optimal schedules."""

from pricing.findings.finding import Finding
from pricing.findings.like_for_like import recommitted_in_words
from pricing.runs.price_range_result import EventReach, PriceRange
from pricing.runs.run import Run
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, during, holding, time_of
from scheduler.day import Day


def price_range_finding(day: Day, run: Run, band: PriceRange) -> Finding:
    """It leads with the run's most serious event, if it has one."""
    spread, limits = spread_in_words(day, band), _limits(band)
    if not band.events:
        steady = max(_widths(band)) < 0.005
        return Finding(headline=spread, tone="good" if steady else "info", limits=limits)
    event = band.events[0]
    return Finding(
        headline=_reach(day, run, band, event),
        tone="neutral" if event.extra_cost is None else "violet",
        reasons=(*_without(day, event), spread),
        limits=limits,
    )


def _widths(band: PriceRange) -> list[float]:
    return [high - low for low, high in zip(band.smp_low, band.smp_high, strict=True)]


def spread_in_words(day: Day, band: PriceRange) -> str:
    widths, currency = _widths(band), day.day.currency
    among = f"{counted(band.schedules, 'schedule')} found within {formats.percent(band.gap)}"
    if max(widths) < 0.005:
        return f"SMP does not vary over the {among} of the bound."
    t = widths.index(max(widths))
    paid = band.payments_low, band.payments_high
    low, high = (formats.short_money(amount, currency) for amount in paid)
    sentence = f"Over the {among} of the bound, energy payments range from {low} to {high}"
    if band.payments > 0:
        less, more = (formats.signed(formats.percent(each / band.payments - 1, 1)) for each in paid)
        sentence += f" ({less} to {more} beside this run)"
    least, most = (
        formats.amount(band.smp_low[t], currency),
        formats.price(band.smp_high[t], currency),
    )
    return f"{sentence}. SMP varies most at {time_of(day, t + 1)}, from {least} to {most}."


def _limits(band: PriceRange) -> tuple[str, ...]:
    notes = {
        "The day is so small that these are all such schedules.": band.exhaustive,
        "This is a search and not a proof, so the true range may be wider.": not band.exhaustive,
        "The time limit cut the search short.": band.cut_short,
        "None was proven to be within the gap, so the cheapest stands in.": not band.within_gap,
        "This run is outside the gap, so it is not among them.": not band.includes_run,
    }
    return holding(notes)


def event_name(event: EventReach) -> str:
    return f"{label(event.slack)} slack" if event.slack else label(event.kind)


def event_periods(event: EventReach) -> range:
    return range(event.first_period, event.last_period + 1)


def _reach(day: Day, run: Run, band: PriceRange, event: EventReach) -> str:
    what = f"The {event_name(event).lower()} {during(day, event_periods(event))}"
    found = f"{counted(band.schedules, 'near-optimal schedule')} found"
    if event.extra_cost is None:
        every = "the only near-optimal schedule found"
        every = f"every one of the {found}" if band.schedules > 1 else every
        return f"{what} is in {every}."
    some = f"only {event.schedules:,}" if event.schedules else "none"
    cost = formats.money(abs(event.extra_cost), day.day.currency)
    if objective := run.schedule.objective:
        cost += f" ({formats.percent(abs(event.extra_cost / objective), 3)})"
    cost = f"{cost} {'more' if event.extra_cost > 0 else 'less'} than"
    cost = cost if abs(event.extra_cost) >= 0.005 else "the same as"
    return f"{what} is in {some} of the {found}. The cheapest without it costs {cost} this run."


def _without(day: Day, event: EventReach) -> tuple[str, ...]:
    changes = recommitted_in_words(day, event.recommitted)
    price = formats.price(event.price_without, day.day.currency)
    return holding(
        {
            f"In that schedule, {changes}.": changes,
            f"Its price there is {price}.": event.price_without is not None,
        }
    )
