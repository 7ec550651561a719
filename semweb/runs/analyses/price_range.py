"""A run's price range in tables and charts."""

from dataclasses import replace

from pricing.findings.price_range import event_name, event_periods, price_range_finding
from pricing.runs.price_range_result import PriceRange
from pricing.wording import formats
from pricing.wording.phrases import spans
from semweb.runs.analyses.results import Analyses
from semweb.runs.charts import band_series, limits_reached, run_series
from semweb.runs.comparison import compare_url
from semweb.ui.charts import Chart, Panel, TimeAxis
from semweb.ui.papers import Blocks, finding_blocks
from semweb.ui.tables import Column, Link, Table


def events_table(found: Analyses, band: PriceRange, *, links: bool) -> Table:
    run, rows = found.run, []
    for event in band.events:
        other: Link | str | None = None
        if event.without is not None:
            cheapest = found.alternatives[event.without]
            other = Link(f"Run {cheapest.pk}", compare_url([run, cheapest]))
            other = other if links else other.text
        when = spans(run.version.inputs, event_periods(event))[0]
        share = f"{event.schedules:,} of {band.schedules:,}"
        rows.append((event_name(event), when, share, other, event.extra_cost, event.price_without))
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


def price_range_blocks(found: Analyses) -> Blocks:
    if not (band := found.price_range):
        return
    yield from finding_blocks(price_range_finding(found.run.version.inputs, found.run.result, band))
    yield band_chart(found, band)
    if band.events:
        yield events_table(found, band, links=False)
