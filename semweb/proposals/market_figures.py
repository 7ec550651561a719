"""The tables and charts of the market evidence."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple, get_args

from django.urls import reverse

from pricing.investigations.results import Verdict
from pricing.regulation.impact import Impact
from pricing.runs.run import EventKind
from pricing.wording.formats import calendar_date, price_unit, symbol
from pricing.wording.labels import label
from scheduler.settings import SLACK_NAMES
from semweb.proposals.market_results import DayResult
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.tables import Column, Link, Table

_UNITS_EACH_WAY = 8
_DAY_FIGURES = ("weighted_smp", "energy_payments", "uplift_payments", "production_cost")


class EvaluatedDay(NamedTuple):
    name: str
    trading_day: date
    result: DayResult

    @property
    def url(self) -> str:
        """Its comparison, or else the run that has no schedule."""
        before, after = self.result.baseline, self.result.proposed
        if self.result.impact:
            return f"{reverse('runs:compare')}?run={before.run}&run={after.run}"
        return reverse("runs:detail", args=[after.run if before.outcome else before.run])


def fraction(impact: Impact, figure: str) -> float | None:
    change, before = impact.change(figure), getattr(impact.baseline, figure)
    return change / abs(before) if change is not None and before else None


def rounded_changes(impact: Impact) -> list[float]:
    return [round(impact.change(figure) or 0, 2) for figure in _DAY_FIGURES]


def _both(unit: str = "", decimals: int = 0) -> list[Column]:
    names = ("Baseline", "Proposed", "Change")
    return [Column(name, unit, decimals, signed=name == "Change") for name in names]


def _rows(
    total: Impact, figure: str, names: Iterable[str]
) -> list[tuple[str, float, float, float]]:
    before, after = getattr(total.baseline, figure), getattr(total.proposed, figure)
    changes = total.changes(figure)
    return [(n, before.get(n, 0), after.get(n, 0), changes[n]) for n in names if n in changes]


def events_table(total: Impact) -> Table:
    kinds = _rows(total, "events", get_args(EventKind))
    verdicts = _rows(total, "verdicts", get_args(Verdict))
    rows = [(f"{label(name)} (periods)", *counts) for name, *counts in kinds]
    rows += [(f"Verdict: {label(name).lower()} (days)", *counts) for name, *counts in verdicts]
    return Table("Events by kind and verdict", [Column("Event"), *_both()], rows)


def slack_table(total: Impact) -> Table:
    used = {name: amounts for name, *amounts in _rows(total, "slack_mwh", SLACK_NAMES)}
    rows = [(label(name), *used.get(name, (0, 0, 0))) for name in SLACK_NAMES]
    return Table("Slack by kind", [Column("Slack"), *_both("MWh", 1)], rows)


def _moved_units(total: Impact) -> list[tuple[str, float, float]]:
    """Name, change in margin and change in payments, from the best off to the worst."""
    margins, paid = total.changes("unit_margins"), total.changes("unit_payments")
    moved = [(n, margins[n], paid[n]) for n in paid if max(abs(margins[n]), abs(paid[n])) >= 0.5]
    return sorted(moved, key=lambda unit: (-round(unit[1]), -unit[2]))


def unit_charts(total: Impact, currency: str) -> Iterator[Chart]:
    if not (units := _moved_units(total)):
        return
    winners, losers = (sum(way * margin >= 0.5 for _, margin, _ in units) for way in (1, -1))
    note = f"Better off: {winners:,}. Worse off: {losers:,}. Margin is payments less offered costs."
    if len(units) > 2 * _UNITS_EACH_WAY:
        ranked = sorted(units, key=lambda unit: -abs(unit[1]))[: 2 * _UNITS_EACH_WAY]
        units = [unit for unit in units if unit in ranked]
        note += " These are the largest changes; the table below has them all."
    names, margins, paid = zip(*units, strict=True)
    series = [
        Series("Margin", margins, palette.BLUE, "bar", x=names),
        Series("Energy payments", paid, palette.GREY, "bar", x=names),
    ]
    if all(abs(margin - payment) < 0.5 for _, margin, payment in units):
        series = [Series("Payments and margin", margins, palette.BLUE, "bar", x=names)]
    panel = Panel("Change", symbol(currency), series, decimals=0, height=280, side_by_side=True)
    yield Chart("Units that win and lose", Axis(kind="category"), [panel], note)


def unit_tables(total: Impact, currency: str) -> Iterator[Table]:
    before, after, money = (
        total.baseline.unit_payments,
        total.proposed.unit_payments,
        symbol(currency),
    )
    columns = [
        Column("Unit"),
        Column("Change in margin", money, 0, signed=True, adds_up=True),
        Column("Change in payments", money, 0, signed=True, adds_up=True),
        Column("Baseline payments", money, 0, adds_up=True),
        Column("Proposed payments", money, 0, adds_up=True),
    ]
    if units := _moved_units(total):
        yield Table("Units", columns, [(*unit, before[unit[0]], after[unit[0]]) for unit in units])


def spread_charts(days: Sequence[tuple[EvaluatedDay, Impact]], currency: str) -> Iterator[Chart]:
    names, links = [day.name for day, _ in days], [day.url for day, _ in days]
    dates = [str(day.trading_day) for day, _ in days]
    by_date, x = len(set(dates)) == len(dates) > 6, names
    if len(set(dates)) == len(dates):
        x = dates if by_date else [calendar_date(day.trading_day) for day, _ in days]
    where: dict[str, Any] = {"x": x, "notes": names, "links": links}

    def bars(name: str, colour: str, values: list[float | None]) -> Series:
        return Series(name, values, colour, "bar", **where)

    def changes(figure: str) -> list[float | None]:
        return [None if (by := day.change(figure)) is None else round(by, 2) for _, day in days]

    panels = []
    if any(smp := changes("weighted_smp")):
        series = [bars("Change", palette.BLUE, smp)]
        panels.append(Panel("Demand-weighted SMP", price_unit(currency), series))
    if any(cost := changes("production_cost")):
        # The gap is drawn on the side to which the cost moved, so that the two can be compared.
        gaps = [
            impact.gap_money and impact.gap_money * (-1 if (by or 0) < 0 else 1)
            for (_, impact), by in zip(days, cost, strict=True)
        ]
        series = [
            bars("Change", palette.ORANGE, cost),
            Series("Solver's gap", gaps, palette.INK, "dots", **where),
        ]
        panels.append(Panel("Production cost", symbol(currency), series, decimals=0))
    if panels:
        note = "Proposed less baseline. Click a day to open its comparison."
        yield Chart(
            "The spread over days", Axis(kind="date" if by_date else "category"), panels, note
        )


def days_table(days: Sequence[EvaluatedDay], currency: str) -> Table:
    money = symbol(currency)
    columns = [
        Column("Day"),
        Column("Weighted SMP", price_unit(currency), 2, signed=True),
        Column("Energy payments", money, 0, signed=True),
        Column("Uplift", money, 0, signed=True),
        Column("Production cost", money, 0, signed=True),
        Column("Unserved energy", "MWh", 1, signed=True),
        Column("Solver's gap", money, 0),
        Column("Remark"),
    ]
    rows = []
    for day in days:
        impact = day.result.impact
        names = *_DAY_FIGURES, "unserved_mwh"
        values = [*map(impact.change, names), impact.gap_money] if impact else [None] * 6
        rows.append((Link(day.name, day.url), *values, "; ".join(_remarks(day.result, currency))))
    return Table("Change by day", columns, rows)


def _remarks(day: DayResult, currency: str) -> Iterator[str]:
    if day.currency != currency:
        yield f"In {day.currency}"
    if not (impact := day.impact):
        has = "proposed" if day.proposed.outcome else "baseline" if day.baseline.outcome else ""
        yield f"Only the {has} rules give a schedule" if has else "No schedule"
        return
    if day.proposed.source == "repriced":
        yield "Same schedule"
    if pooled := day.like_for_like:
        units = list(dict.fromkeys(change.unit for change in pooled.recommitted))
        more = f" and {len(units) - 2:,} more" if len(units) > 2 else ""
        yield f"Recommits {', '.join(units[:2])}{more}" if units else "Same commitment once pooled"
    elif impact.cost_within_gap:
        yield "Within the gap"
    if day.baseline.solver != day.proposed.solver:
        yield f"{label(day.baseline.solver)} → {label(day.proposed.solver)}"
    if day.timed_out:
        yield "Time limit"
    before, after = (next(iter(side.verdicts)) for side in (impact.baseline, impact.proposed))
    if before != after:
        yield f"{label(before)} → {label(after)}"
    elif before != "none":
        yield label(before)


def no_schedule_tables(days: Sequence[EvaluatedDay]) -> Iterator[Table]:
    rows = [
        (Link(day.name, reverse("runs:detail", args=[side.run])), rules, side.reason)
        for day in days
        for rules, side in (("Baseline", day.result.baseline), ("Proposed", day.result.proposed))
        if not side.outcome
    ]
    if rows:
        yield Table("Days with no schedule", [Column("Day"), Column("Rules"), Column("Why")], rows)
