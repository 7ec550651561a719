"""Everything that "Why this price?" shows of one period, for its page and for a report."""

from dataclasses import dataclass, replace
from functools import cached_property

import pricing
from pricing.explanation import Explanation
from pricing.explanation.outages import outages
from pricing.explanation.shadow import MeritStep
from pricing.explanation.switches import MissedSwitch
from pricing.findings.finding import Finding
from pricing.findings.period_price import period_finding
from pricing.wording import formats
from pricing.wording.phrases import time_of
from scheduler.day import Day
from scheduler.model.instance import Instance
from semweb.days.unit_table import unit_url
from semweb.investigations import price_tables
from semweb.investigations.models import StoredInvestigation
from semweb.runs.charts import smp_chart
from semweb.runs.models import StoredRun
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series
from semweb.ui.tables import Link, Table

_BLOCKS = {
    "In use": palette.BLUE,
    "Sets the price": palette.RED,
    "On, not used": palette.SKY,
    "Off": palette.GREY,
}


@dataclass
class PeriodView:
    run: StoredRun
    period: int
    links: bool = False  # Whether units' names in tables lead to their pages.

    @property
    def day(self) -> Day:
        return self.run.version.inputs

    @cached_property
    def why(self) -> Explanation:
        return pricing.explain(self.day, self.run.result, self.period, self.run.rules)

    @property
    def time(self) -> str:
        return time_of(self.day, self.period)

    @cached_property
    def finding(self) -> Finding:
        return period_finding(self.day, self.run.result, self.period, self.run.rules)

    @property
    def arithmetic(self) -> str:
        return price_tables.arithmetic(self.why)

    @property
    def day_chart(self) -> Chart:
        """The run's SMP, from which to choose another period."""
        chart = smp_chart(self.run)
        [panel] = chart.panels
        assert isinstance(panel, Panel)
        panel = replace(panel, marks=[Level(self.time, self.period, palette.INK)], height=150)
        return replace(
            chart, title="The day", panels=[panel], note="", link_hint="Click another period"
        )

    @property
    def lines(self) -> Table:
        return self._linked(price_tables.lines_table(self.day, self.why))

    @property
    def uplift(self) -> Table:
        return self._linked(price_tables.uplift_table(self.day, self.why))

    @property
    def limits(self) -> Table:
        return self._linked(price_tables.limits_table(self.why))

    @property
    def hindrances(self) -> list[price_tables.Hindrance]:
        found = outages(Instance(self.day, self.run.rules)) if self.why.limits else []
        now = [one for one in found if one.first_period <= self.period <= one.last_period]
        return price_tables.hindrances(self.day, self.why, {one.name for one in now if one.is_trip})

    @cached_property
    def missed(self) -> list[MissedSwitch]:
        """For a solver artefact: the differences in commitment that relieve its slack, or all."""
        artefacts = StoredInvestigation.objects.filter(verdict="solver_artefact")
        if not (study := artefacts.filter(run=self.run).first()):
            return []
        switches = pricing.missed_switches(self.run.result, study.step_runs["clean_run"].result)
        return [switch for switch in switches if switch.relief_mw > 0.05] or list(switches)

    @property
    def switches(self) -> Table:
        return self._linked(price_tables.switches_table(self.day, self.missed))

    def _linked(self, table: Table) -> Table:
        if not self.links:
            return table
        units = {unit.unit for unit in self.day.units}

        def link(name: str) -> Link | str:
            url = f"{unit_url(self.run.version, name)}&run={self.run.pk}"
            return Link(name, url) if name in units else name

        return replace(table, rows=[(link(name), *rest) for name, *rest in table.rows])

    @property
    def merit_order(self) -> Chart:
        why, unit = self.why, formats.price_unit(self.run.version.currency)
        fixed_mw = sum(step.width_mw for step in why.merit_order if step.price is None)
        series = _merit_series(why.merit_order, fixed_mw)
        levels = [Level("Shadow price", why.shadow_price)]
        marks = [Level(f"Demand, {formats.mw(why.demand_mw)}", why.demand_mw, palette.INK)]
        panel = Panel("Offer price", unit, series, levels, marks, scale="price", height=280)
        note = (
            f"Offers start at {formats.mw(fixed_mw)}: the lower limits of the units that are on, "
            "with storage as scheduled and every export in full. What is in use comes first."
        )
        return Chart(f"Merit order at {self.time}", Axis("Output, MW"), [panel], note)


def _merit_series(steps: tuple[MeritStep, ...], start_mw: float) -> list[Series]:
    blocks: dict[str, list[tuple[float, float, MeritStep]]] = {name: [] for name in _BLOCKS}
    # Kind by kind, so that what is in use ends at demand even where a cheap unit is held back.
    for name, found in blocks.items():
        for step in steps:
            widths_mw = {"In use": step.used_mw, "On, not used": step.width_mw - step.used_mw}
            if step.sets_price or not step.committed:
                widths_mw = {"Sets the price" if step.sets_price else "Off": step.width_mw}
            if step.price is not None and widths_mw.get(name, 0) > 1e-6:
                found.append((start_mw, widths_mw[name], step))
                start_mw += widths_mw[name]
    return [
        Series(
            name,
            [step.price for _, _, step in found],
            _BLOCKS[name],
            "bar",
            x=[x for x, _, _ in found],
            bar_widths=[width for _, width, _ in found],
            notes=[f"{step.unit}, {formats.mw(width)}" for _, width, step in found],
        )
        for name, found in blocks.items()
        if found
    ]
