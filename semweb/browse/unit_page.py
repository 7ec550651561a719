"""One unit on one day: what it offered, and what each run made of it."""

from collections import defaultdict
from typing import Any

from django.http import Http404

from pricing.findings.finding import Finding
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import during, spans
from scheduler.day import Day
from scheduler.day.rows import UnitRow
from semweb.days.models import DayVersion
from semweb.days.supply import Supply, fuel_of
from semweb.runs.charts import run_series
from semweb.runs.models import Purpose, StoredRun
from semweb.ui import palette
from semweb.ui.charts import Chart, Panel, Series, TimeAxis
from semweb.ui.tables import Column, Table

RUNS_SHOWN = 4


def on_day(version: DayVersion, name: str | None, run_id: int = 0) -> dict[str, Any]:
    """The run that is asked for comes first."""
    day = version.inputs
    if (unit := next((row for row in day.units if row.unit == name), None)) is None:
        raise Http404
    done = version.runs.filter(status="done")
    asked = done.filter(pk=run_id)
    runs = list({*asked, *done.exclude(purpose=Purpose.STUDY)[:RUNS_SHOWN]})
    runs.sort(key=lambda run: (run not in asked, run.purpose != Purpose.MARKET, -run.pk))
    instance = Supply(day).instance
    u = instance.index[unit.unit]
    limits = [
        Series("Higher limit", instance.upper_mw[u].tolist(), palette.MUTED, dash="dot", width=1.5),
        Series("Lower limit", instance.lower_mw[u].tolist(), palette.GREY, dash="dot", width=1.5),
    ]
    outputs = run_series(runs, lambda run: run.result.schedule.msq_mw[unit.unit])
    price_unit = formats.price_unit(version.currency)
    panels = [Panel("Output", "MW", [*limits, *outputs], decimals=1)]
    if runs:
        prices = run_series(runs, lambda run: run.result.smp)
        panels.append(Panel("SMP", price_unit, prices, scale="price", height=170))
    offers = Table(
        "Offers",
        [Column("When"), Column("Up to", "MW", 1), Column("Price", price_unit, 2)],
        _offer_rows(day, unit),
    )
    given = unit.model_dump(exclude_defaults=True, exclude={"unit"})
    return {
        "day": version.day,
        "version": version,
        "unit": unit,
        "fuel": fuel_of(unit),
        "finding": _finding(unit, runs[0]) if runs else None,
        "chart": Chart("Output and price", TimeAxis.of_day(day), panels),
        "offers": offers,
        "data": [
            (name, label(value) if name == "kind" else Column(name).show(value))
            for name, value in given.items()
        ],
    }


def _offer_rows(day: Day, unit: UnitRow) -> list[tuple[str, float, float]]:
    """Each distinct offer once, with the times at which it stands."""
    steps: dict[int | None, list[tuple[float, float]]] = defaultdict(list)
    for step in day.offers:
        if step.unit == unit.unit:
            steps[step.period].append((step.quantity_mw, step.price))
    periods_of: dict[tuple[tuple[float, float], ...], list[int]] = defaultdict(list)
    for period in range(1, day.periods + 1):
        periods_of[tuple(steps.get(period) or steps.get(None, ()))].append(period)
    return [
        ("All day" if len(periods_of) == 1 else ", ".join(spans(day, periods)), *step)
        for offer, periods in periods_of.items()
        for step in offer
    ]


def _finding(unit: UnitRow, run: StoredRun) -> Finding:
    day = run.version.inputs
    msq_mw = run.result.schedule.msq_mw[unit.unit][: day.trading_periods]
    running = [period for period, mw in enumerate(msq_mw, 1) if abs(mw) > 1e-6]
    where = f"In run {run.pk} ({run.description}), {unit.unit}"
    if not running:
        return Finding(headline=f"{where} has no output in the trading day.")
    when = "all day" if len(running) == len(msq_mw) else during(day, running)
    energy = formats.mwh(sum(msq_mw) * day.period_hours)
    return Finding(headline=f"{where} runs {when}, for a net output of {energy}.")
