"""A run's price range in words, tables and charts."""

from collections.abc import Iterator
from dataclasses import replace

from pricing.findings.like_for_like import recommitted_in_words
from pricing.findings.runs import Finding
from pricing.runs.price_range_result import EventReach, PriceRange
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, during, spans, time_of
from semweb.runs.analyses.results import Analyses
from semweb.runs.charts import band_series, limits_reached, run_series
from semweb.runs.comparison import compare_url
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart, Panel, TimeAxis
from semweb.ui.papers import Blocks, Conclusion
from semweb.ui.tables import Column, Link, Table


def finding(run: StoredRun, band: PriceRange) -> Finding:
    day, currency = run.version.inputs, run.version.currency
    among = f"{counted(band.schedules, 'schedule')} found within {formats.percent(band.gap)}"
    widths = [high - low for low, high in zip(band.smp_low, band.smp_high, strict=True)]
    if max(widths) < 0.005:
        return Finding(f"SMP does not vary over the {among} of the bound.", "good", _cautions(band))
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
    sentence += f". SMP varies most at {time_of(day, t + 1)}, from {least} to {most}."
    return Finding(sentence, "info", _cautions(band))


def _cautions(band: PriceRange) -> tuple[str, ...]:
    notes = {
        "The day is so small that these are all such schedules.": band.exhaustive,
        "This is a search and not a proof, so the true range may be wider.": not band.exhaustive,
        "The time limit cut the search short.": band.cut_short,
        "None was proven to be within the gap, so the cheapest stands in.": not band.within_gap,
        "This run is outside the gap, so it is not among them.": not band.includes_run,
    }
    return tuple(note for note, holds in notes.items() if holds)


def _name(event: EventReach) -> str:
    return f"{label(event.slack)} slack" if event.slack else label(event.kind)


def _periods(event: EventReach) -> range:
    return range(event.first_period, event.last_period + 1)


def event_finding(run: StoredRun, band: PriceRange) -> Finding | None:
    """Whether the run's most serious event hangs on the choice of schedule."""
    if not band.events:
        return None
    event, day, currency = band.events[0], run.version.inputs, run.version.currency
    what = f"The {_name(event).lower()} {during(day, _periods(event))}"
    found = f"{counted(band.schedules, 'near-optimal schedule')} found"
    if event.extra_cost is None:
        every = "the only near-optimal schedule found"
        every = f"every one of the {found}" if band.schedules > 1 else every
        return Finding(f"{what} is in {every}.", "neutral")
    some = f"only {event.schedules:,}" if event.schedules else "none"
    cost = f"{formats.money(abs(event.extra_cost), currency)}"
    if run.objective:
        cost += f" ({formats.percent(abs(event.extra_cost / run.objective), 3)})"
    cost = f"{cost} {'more' if event.extra_cost > 0 else 'less'} than"
    cost = cost if abs(event.extra_cost) >= 0.005 else "the same as"
    detail = f"In that schedule, {recommitted_in_words(day, event.recommitted)}."
    details = [detail] * bool(event.recommitted)
    if event.price_without is not None:
        details.append(f"Its price there is {formats.price(event.price_without, currency)}.")
    sentence = f"{what} is in {some} of the {found}. The cheapest without it costs {cost} this run."
    return Finding(sentence, "violet", (" ".join(details),))


def events_table(found: Analyses, band: PriceRange, *, links: bool) -> Table:
    run, rows = found.run, []
    for event in band.events:
        other: Link | str | None = None
        if event.without is not None:
            cheapest = found.alternatives[event.without]
            other = Link(f"Run {cheapest.pk}", compare_url([run, cheapest]))
            other = other if links else other.text
        when = spans(run.version.inputs, _periods(event))[0]
        share = f"{event.schedules:,} of {band.schedules:,}"
        rows.append((_name(event), when, share, other, event.extra_cost, event.price_without))
    currency = run.version.currency
    columns = [
        *map(Column, ("Event", "When", "Schedules with it", "Cheapest without it")),
        Column("Its cost less this run's", formats.symbol(currency), 0, signed=True),
        Column("Its price there", formats.price_unit(currency), 2),
    ]
    return Table("This run's events in the other schedules", columns, rows)


def band_chart(found: Analyses, band: PriceRange) -> Chart:
    """With the cheapest schedule that lacks the most serious event, if there is one."""
    run = found.run
    without = band.events[0].without if band.events else None
    runs = [run] if without is None else [run, found.alternatives[without]]
    own, *other = run_series(runs, lambda each: each.result.smp)
    lines = [replace(own, name="SMP of this run")]
    lines += [replace(line, name=f"Without the event (run {runs[1].pk})") for line in other]
    unit, series = formats.price_unit(run.version.currency), [*band_series(run, band), *lines]
    panel = Panel("SMP", unit, series, limits_reached(runs), scale="price", height=250)
    return Chart("SMP and its range", TimeAxis.of_day(run.version.inputs), [panel])


def findings(run: StoredRun, band: PriceRange) -> Iterator[Finding]:
    yield from filter(None, (event_finding(run, band), finding(run, band)))


def price_range_blocks(found: Analyses) -> Blocks:
    if not (band := found.price_range):
        return
    for each in findings(found.run, band):
        yield Conclusion(each.sentence)
        yield " ".join(each.cautions)
    yield band_chart(found, band)
    if band.events:
        yield events_table(found, band, links=False)
