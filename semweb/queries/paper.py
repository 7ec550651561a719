"""A data query's decision, on one page."""

from dataclasses import replace

from pricing.regulation.recalculation import Recalculation
from pricing.wording.formats import calendar_date, moment, money, percent, signed
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from semweb.queries import tables
from semweb.queries.models import DataQuery, Status
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart, Panel
from semweb.ui.papers import Blocks, Conclusion, Paper, Remark, Section
from semweb.uploads.changes import changes_in_words, changes_since

_UNTESTED = "No correction has been tested, so the threshold has not been applied."


def paper_of(query: DataQuery) -> Paper:
    result, day = query.result, query.day
    about = f"About {query.unit}. " if query.unit else ""
    author = f" by {query.author}" if query.author else ""
    synthetic = "Synthetic data, which says nothing about the real market."
    dependence = tables.solver_dependence(result) if result else ""
    return Paper(
        f"Re-pricing of {calendar_date(day.trading_day)}, {day.run_type}",
        series=f"Decision on data query {query.pk}",
        subtitle=f"{day.name}. {about}Recorded {moment(query.created_at)}{author}.",
        file_name=f"data-query-{query.pk}",
        notices=[synthetic] * query.original.synthetic + [dependence] * bool(dependence),
        finding=tables.decision_in_words(result, query.original.currency) if result else _UNTESTED,
        summary=_like_for_like(query),
        tone="neutral" if result is None else "warning" if result.reprice else "good",
        sections=[
            Section("The query", _query(query)),
            Section("The Settlement Recalculation Threshold", _test(query)),
            Section("Decision", _decision(query)),
        ],
        brief=True,
        clock=query.original.clock,
    )


def _like_for_like(query: DataQuery) -> Blocks:
    if words := tables.like_for_like_in_words(query):
        yield (
            f"{words[0]} That compares the two days on the best commitments found for either, to "
            "take out the solver's luck. The two plain solves below decide, as in the operator's "
            "practice."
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
    currency = query.original.currency
    yield tables.tests_table(result, currency)
    yield f"{tables.yardstick_in_words(result, currency)} {_materiality(result, currency)}"
    if result.like_for_like and result.like_for_like.recommitted:
        yield tables.like_for_like_in_words(query)[1]
    yield _prices(before, after)
    yield _method(result, before, after)


def _materiality(result: Recalculation, currency: str) -> str:
    material = [unit for unit in result.units if not unit.low_materiality]
    if not material:
        return "Every unit's change is of low materiality."
    largest = sorted(material, key=lambda unit: -abs(unit.payments.amount))[:2]
    names = [f"{u.unit} ({signed(money(u.payments.amount, currency))})" for u in largest]
    most = ", most of all" if len(material) > len(largest) else ":"
    return f"The change is material for {counted(len(material), 'unit')}{most} {listed(names)}."


def _prices(before: StoredRun, after: StoredRun) -> Chart:
    _, prices, _ = tables.paper_charts(before, after)
    smp = prices.panels[0]
    assert isinstance(smp, Panel)
    return replace(
        prices, title="SMP before and after the correction", panels=[replace(smp, height=125)]
    )


def _method(result: Recalculation, before: StoredRun, after: StoredRun) -> str:
    words = f"Runs {before.pk} and {after.pk} both used {label(before.solver)}"
    if result.replaces_published:
        words += ", since a published commitment cannot follow a correction"
    if before.gap_share is not None and after.gap_share is not None:
        gaps = f"{percent(before.gap_share)} and {percent(after.gap_share)}"
        words += f". Their gaps are {gaps} of production cost"
    if "time_limit" in (before.solver_status, after.solver_status):
        words += ". The time limit cut one short"
    if result.by_earlier_method:
        words += ". The test was by an earlier method, which measured the unit's net change"
    return f"{words}. {tables.turning_point(result)}"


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
