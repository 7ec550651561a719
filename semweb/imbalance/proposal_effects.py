"""A proposal's evidence on imbalance pricing: stored periods priced under both sets of rules."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from pricing.findings.finding import Figure, Finding
from pricing.imbalance.impact import Impact, compare
from pricing.imbalance.output import timed_records
from pricing.markets import IMBALANCE
from pricing.wording import formats
from pricing.wording.phrases import counted
from semweb.jobs.context import JobContext
from semweb.prices.models import ImbalanceDay
from semweb.prices.priced_stacks import PricedDay
from semweb.proposals.evidence import Case, Evidence, Result, Summary, Trial
from semweb.published.stack import PRICE_UNIT
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.tables import Column, Link, Table

_LARGEST = 50  # Changes that are kept for each day, and shown over all days.


class ImbalanceEvidence(Evidence):
    title = "Imbalance prices"
    method = (
        "Every five-minute period was priced twice from the same accepted bids and offers, under "
        "the baseline and under the proposal. The system operator's actions are held as they were."
    )
    solves = 1

    def candidates(self, first: date, last: date) -> Iterable[Case]:
        days = ImbalanceDay.objects.filter(trading_day__range=(first, last), period_count__gt=0)
        return [
            Case(
                str(day.pk),
                f"{day} (synthetic)" if day.synthetic else str(day),
                day.trading_day,
                is_event=bool(day.spike_count or day.all_flagged_count),
            )
            for day in days.reverse()
        ]

    def evaluate(self, context: JobContext, key: str, trial: Trial) -> dict[str, Any]:
        day = ImbalanceDay.objects.get(pk=key)
        before, after = trial.baseline, trial.proposed
        thresholds = before.high_price, after.high_price
        impact, prices = compare(
            PricedDay(day).stacks, before.imbalance, after.imbalance, thresholds
        )
        changes = sorted(timed_records(prices), key=_size, reverse=True)[:_LARGEST]
        for change in changes:
            change["url"] = day.period_url(datetime.fromisoformat(change["start_time"]))
        facts = {"url": day.get_absolute_url(), "synthetic": day.synthetic, "changes": changes}
        return facts | {"impact": impact.model_dump(mode="json")}

    def present(self, results: Sequence[Result]) -> Summary:
        impacts = [Impact.model_validate(result.values["impact"]) for result in results]
        total = Impact.total(impacts)
        changes = sorted((c for r in results for c in r.values["changes"]), key=_size, reverse=True)
        figures = (
            Figure(
                name="Periods",
                value=total.periods,
                decimals=0,
                note=f"on {counted(len(results), 'day')}",
            ),
            Figure(
                name="Prices that change", value=total.changed, decimals=0, note="by a cent or more"
            ),
            Figure(
                name="Mean settlement price",
                value=_mean_change(total),
                unit=PRICE_UNIT,
                decimals=2,
                note=_means(total),
                is_change=True,
            ),
        )
        reasons = tuple(_notes(total, results))
        return Summary(
            Finding(headline=_sentence(total), reasons=reasons, figures=figures),
            total.model_dump() | {"mean_settlement_change": _mean_change(total)},
            headline_tables=[_sides_table(total)],
            charts=[_changes_chart(changes[:_LARGEST])] if total.changed else [],
            tables=[_changes_table(changes[:_LARGEST]), _days_table(results, impacts)],
            synthetic=any(result.values["synthetic"] for result in results),
            who_gains="Where the price rises, participants who were long gain and those who were "
            "short lose, and where it falls the reverse. The data does not say who they were.",
        )


def _size(change: dict[str, Any]) -> float:
    before, after = change["baseline"], change["proposed"]
    return 0.0 if before is None or after is None else float(abs(after - before))


def _mean_change(impact: Impact) -> float | None:
    change = impact.proposed.settlement_sum - impact.baseline.settlement_sum
    return change / impact.half_hours if impact.half_hours else None


def _means(total: Impact) -> str:
    if not total.half_hours:
        return "no half hour is complete"
    sums = total.baseline.settlement_sum, total.proposed.settlement_sum
    before, after = (formats.amount(each / total.half_hours, IMBALANCE.currency) for each in sums)
    return f"from {before} to {after}, over {counted(total.half_hours, 'half hour')}"


def _sentence(total: Impact) -> str:
    flagged = total.baseline.all_flagged
    share = formats.percent(flagged / max(total.periods, 1))
    text = (
        f"Every action was flagged in {flagged:,} of {counted(total.periods, 'period')} ({share})."
    )
    if not total.changed:
        same = "price that is known under both rules" if total.compared < total.periods else "price"
        return f"{text} In those periods, the proposal changes no {same}."
    text += f" The proposal changes {counted(total.changed, 'five-minute price')}"
    if (mean := _mean_change(total)) is None:
        return f"{text}; no half hour is complete."
    halves = counted(total.half_hours_changed, "settlement price")
    moved = formats.signed(formats.price(mean, IMBALANCE.currency))
    return f"{text} and {halves}, and moves the mean by {moved}."


def _notes(total: Impact, results: Sequence[Result]) -> list[str]:
    notes = []
    if left_out := total.periods - total.compared:
        notes.append(
            "Left out of the means, for want of a back-up price under one of the rules: "
            f"{counted(left_out, 'period')}. Loading PUB_5MinImbalPrc supplies it."
        )
    if synthetic := sum(result.values["synthetic"] for result in results):
        notes.append(f"The data of {counted(synthetic, 'day')} is synthetic.")
    return notes


def _sides_table(total: Impact) -> Table:
    sides = total.baseline, total.proposed
    rows: list[tuple[Any, ...]] = [
        (name, *(getattr(side, key) for side in sides))
        for name, key in (
            ("Periods with every action flagged", "all_flagged"),
            ("Periods on the back-up price", "on_backup"),
            ("Periods with no price", "unpriced"),
            ("Spikes", "spikes"),
        )
    ]
    return Table(
        "Under each set of rules", [Column("Figure"), Column("Baseline"), Column("Proposed")], rows
    )


def _moment(change: dict[str, Any]) -> str:
    return formats.moment(datetime.fromisoformat(change["start_time"]))


def _changes_chart(changes: list[dict[str, Any]]) -> Chart:
    known = [change for change in changes if _size(change)]
    dots = Series(
        "Change",
        [change["proposed"] - change["baseline"] for change in known],
        palette.BLUE,
        "dots",
        x=[change["baseline"] for change in known],
        notes=[_moment(change) for change in known],
        links=[change["url"] for change in known],
    )
    axis = Axis(f"Price under the baseline ({PRICE_UNIT})")
    return Chart(
        "The largest changes", axis, [Panel("Change in price", PRICE_UNIT, [dots], scale="price")]
    )


def _changes_table(changes: list[dict[str, Any]]) -> Table:
    columns = [
        Column("Period"),
        Column("Baseline", PRICE_UNIT, 2),
        Column("Proposed", PRICE_UNIT, 2),
    ]
    rows = [(Link(_moment(c), c["url"]), c["baseline"], c["proposed"]) for c in changes]
    return Table("Periods that change most", columns, rows)


def _days_table(results: Sequence[Result], impacts: list[Impact]) -> Table:
    columns = [Column(name) for name in ("Day", "Periods", "All flagged", "Prices that change")]
    rows = [
        (
            Link(r.name, r.values["url"]),
            i.periods,
            i.baseline.all_flagged,
            i.changed,
            _mean_change(i),
        )
        for r, i in zip(results, impacts, strict=True)
    ]
    mean = Column("Mean settlement price", PRICE_UNIT, 2, signed=True)
    return Table("Imbalance days", [*columns, mean], rows)
