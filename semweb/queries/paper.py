"""A data query's decision, on one page."""

from dataclasses import replace

from pricing.wording.formats import calendar_date, moment, percent
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from semweb.queries import tables
from semweb.queries.models import DataQuery, Status
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart, Panel
from semweb.ui.papers import Blocks, Conclusion, Paper, Remark, Section
from semweb.uploads.changes import changes_in_words, changes_since

_UNTESTED = "No correction has been tested, so the threshold has not been applied."


def paper_of(query: DataQuery) -> Paper:
    day = query.day
    about = f"About {query.unit}. " if query.unit else ""
    author = f" by {query.author}" if query.author else ""
    synthetic = "Synthetic data, which says nothing about the real market."
    return Paper(
        f"Re-pricing of {calendar_date(day.trading_day)}, {day.run_type}",
        series=f"Decision on data query {query.pk}",
        subtitle=f"{day.name}. {about}Recorded {moment(query.created_at)}{author}.",
        file_name=f"data-query-{query.pk}",
        notices=list(filter(None, (synthetic * query.original.synthetic, query.limits_warning))),
        finding=query.finding or _UNTESTED,
        sections=[
            Section("The query", _query(query)),
            Section("The Settlement Recalculation Threshold", _test(query)),
            Section("Decision", _decision(query)),
        ],
        brief=True,
        clock=query.original.clock,
    )


def _query(query: DataQuery) -> Blocks:
    yield Remark(query.description)
    words = []
    if query.corrected:
        changes = changes_in_words(changes_since(query.corrected, query.original))
        words.append(
            f"The correction is {query.corrected.label} of the day. Against "
            f"{query.original.label}, it has {changes}."
        )
    if query.part_of_id:
        words.append(f"The query spans {counted(query.span.count(), 'day')}, each decided alone.")
    yield " ".join(words)


def _test(query: DataQuery) -> Blocks:
    result, before, after = query.result, query.original_run, query.corrected_run
    if not (result and before and after):
        return
    yield tables.tests_table(result, query.original.currency)
    yield _prices(before, after)
    yield method_in_words(before, after)


def _prices(before: StoredRun, after: StoredRun) -> Chart:
    _, prices, _ = tables.paper_charts(before, after)
    smp = prices.panels[0]
    assert isinstance(smp, Panel)
    return replace(
        prices, title="SMP before and after the correction", panels=[replace(smp, height=125)]
    )


def method_in_words(before: StoredRun, after: StoredRun) -> str:
    words = f"Runs {before.pk} and {after.pk} both used {label(before.solver)}."
    if before.gap_share is None or after.gap_share is None:
        return words
    gaps = f"{percent(before.gap_share)} and {percent(after.gap_share)}"
    return f"{words} Their gaps are {gaps} of production cost."


def _decision(query: DataQuery) -> Blocks:
    if query.is_open:
        yield Conclusion("No decision has been made. The query is open.")
        return
    who = f"by {query.decided_by} on {moment(query.decided_at)}"
    if query.status == Status.REPRICED:
        yield Conclusion(f"Re-priced {who}. Run {query.corrected_run_id} is the settled run.")
    else:
        yield Conclusion(f"Closed without re-pricing {who}. The original prices stand.")
    if query.reasons:
        yield Remark(query.reasons)
