"""A proposal's evidence on multi-interval pricing: each day priced under both sets of options."""

from collections.abc import Iterable, Sequence
from datetime import date
from statistics import fmean, mode
from typing import Any

import pricing
from pricing.findings.finding import Figure, Finding
from pricing.findings.mio import penalised_intervals, penalties_in_words
from pricing.mio.result import Totals
from pricing.rules.mio import intervals_per_period
from pricing.wording import formats
from pricing.wording.phrases import counted
from semweb.days.models import DayVersion
from semweb.jobs.context import JobContext, JobFailedError
from semweb.mio.tables import totals_rows
from semweb.proposals.evidence import Case, Evidence, Result, Summary, Trial
from semweb.runs.running import solve_inline
from semweb.runs.selection import stored_days
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.tables import Column, Link, Table

_SIDES = ("baseline", "proposed")
_MONEY = {
    "loads_pay": "Loads pay",
    "generators_earn": "Generators earn",
    "compensation": "Compensation",
    "production_cost": "Production cost",
}


class MioEvidence(Evidence):
    title = "Multi-interval pricing"
    method = (
        "Each day was dispatched and priced in five-minute intervals twice, under the baseline and "
        "under the proposal. Both sides keep the same commitment."
    )
    solves = 4

    def candidates(self, first: date, last: date) -> Iterable[Case]:
        return stored_days(first, last)

    def evaluate(self, context: JobContext, key: str, trial: Trial) -> dict[str, Any]:
        """A day of longer periods keeps, on both sides, the commitment of its baseline run."""
        version, schedule = DayVersion.objects.get(pk=key), None
        day, before, after = version.inputs, trial.baseline, trial.proposed
        if intervals_per_period(day) > 1:
            run = solve_inline(context, version, rules=before, options=trial.options)
            if not run.is_done:
                raise JobFailedError(f"Run {run.pk} gives no commitment: {run.reason}")
            schedule = run.result.schedule
        if before.model_copy(update={"mio": after.mio}) == after:
            both = pricing.compare_mio(
                day, [before.mio, after.mio], before, schedule, context.progress
            )
        else:
            both = [
                pricing.run_mio(day, rules, schedule, context.progress) for rules in (before, after)
            ]
        return {
            "url": version.get_absolute_url(),
            "currency": version.currency,
            "synthetic": version.synthetic,
            "interpolated": both[0].interpolated,
            "penalised": penalised_intervals(both[0]),
            **{side: one.totals.model_dump() for side, one in zip(_SIDES, both, strict=True)},
        }

    def present(self, results: Sequence[Result]) -> Summary:
        currency = mode(result.values["currency"] for result in results)
        summed = [result for result in results if result.values["currency"] == currency]
        before, after = (_over_days([result.values[side] for result in summed]) for side in _SIDES)
        change = {name: getattr(after, name) - value for name, value in before if value is not None}
        rows = [(name, *values) for name, values in totals_rows([before, after], currency)]
        columns = [Column("Figure"), Column("Baseline"), Column("Proposed")]
        money = [
            Figure(name=title, value=change[name], currency=currency, is_change=True)
            for name, title in _MONEY.items()
        ]
        unit, volatility = formats.price_unit(currency), change["volatility"]
        return Summary(
            Finding(
                headline=_sentence(change, before, len(summed), currency),
                reasons=tuple(_notes(results, len(summed), currency)),
                figures=(
                    *money,
                    Figure(
                        name="Volatility", value=volatility, unit=unit, decimals=2, is_change=True
                    ),
                ),
            ),
            {"baseline": before.model_dump(), "proposed": after.model_dump(), "change": change},
            headline_tables=[Table("Under each set of options", columns, rows)],
            charts=[_chart(summed, currency)] if len(summed) > 1 else [],
            tables=[_days_table(results)],
            synthetic=any(result.values["synthetic"] for result in results),
            who_gains=_who_gains(change, currency),
        )


def _who_gains(change: dict[str, float], currency: str) -> str:
    loads, generators = (
        f"{formats.money(abs(by), currency)} {'more' if by > 0 else 'less'}" if by else "the same"
        for by in (round(change[name], 2) for name in ("loads_pay", "generators_earn"))
    )
    return f"Loads pay {loads}, and generators earn {generators}."


def _over_days(days: list[dict[str, Any]]) -> Totals:
    # A day that was tested by an earlier release lacks the later figures.
    known = [name for name in Totals.model_fields if all(name in day for day in days)]
    sums = {name: sum(day[name] for day in days) for name in known}
    means = {name: fmean(day[name] for day in days) for name in ("mean_price", "volatility")}
    return Totals.model_validate(sums | means)


def _change(result: Result, name: str) -> float:
    return float(result.values["proposed"][name] - result.values["baseline"][name])


def _sentence(change: dict[str, float], before: Totals, days: int, currency: str) -> str:
    def moved(name: str) -> str:
        if abs(change[name]) < 0.005:
            return "the same"
        amount = formats.short_money(abs(change[name]), currency)
        return f"{amount} {'more' if change[name] > 0 else 'less'}"

    share = change["loads_pay"] / abs(before.loads_pay) if before.loads_pay else None
    return (
        f"Over {counted(days, 'day')}, loads would pay {moved('loads_pay')} "
        f"({formats.signed(formats.percent(share))}), compensation would be "
        f"{moved('compensation')} and production would cost {moved('production_cost')}."
    )


def _notes(results: Sequence[Result], summed: int, currency: str) -> list[str]:
    notes = []
    if count := sum(result.values["interpolated"] for result in results):
        notes.append(
            f"On {counted(count, 'day')}, five-minute demand is interpolated, and the commitment "
            "is that of the baseline's run."
        )
    if penalised := sum(result.values["penalised"] for result in results):
        notes.append(penalties_in_words(penalised, "the baseline", interpolated=count > 0))
    if count := len(results) - summed:
        notes.append(
            f"The totals are in {currency}, and leave out {counted(count, 'day')} listed below."
        )
    if count := sum(result.values["synthetic"] for result in results):
        notes.append(f"The data of {counted(count, 'day')} is synthetic.")
    return notes


def _chart(results: Sequence[Result], currency: str) -> Chart:
    bars = Series(
        "Loads pay",
        [_change(result, "loads_pay") for result in results],
        palette.BLUE,
        "bar",
        x=[result.name for result in results],
        links=[result.values["url"] for result in results],
    )
    panel = Panel("Change in what loads pay", formats.symbol(currency), [bars], decimals=0)
    return Chart("Day by day", Axis(kind="category"), [panel])


def _days_table(results: Sequence[Result]) -> Table:
    changes = [Column(title, decimals=0, signed=True) for title in _MONEY.values()]
    columns = [
        Column("Day"),
        Column("Currency"),
        *changes,
        Column("Volatility", decimals=2, signed=True),
    ]
    rows = [
        (
            Link(result.name, result.values["url"]),
            result.values["currency"],
            *(_change(result, name) for name in (*_MONEY, "volatility")),
        )
        for result in results
    ]
    return Table("Changes by day", columns, rows)
