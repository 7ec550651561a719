"""A stored day's screens, against the days before it, as pages and papers show them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Self

from django.db.models import QuerySet
from django.urls import reverse

from pricing.findings.finding import Finding
from pricing.findings.screens import compared_with, screens_finding
from pricing.investigations.what_if import PutBack, put_back
from pricing.published.screens import JUMP, ChangeKind, Screens, screen
from pricing.wording import formats
from pricing.wording.phrases import time_of
from scheduler.day import Day
from scheduler.errors import InputError
from semweb.days.models import DayVersion
from semweb.ui import palette
from semweb.ui.charts import Chart, Level, Panel, Series, TimeAxis
from semweb.ui.papers import Blocks, finding_blocks
from semweb.ui.tables import Column, Link, Table
from semweb.units.models import unit_page_url
from semweb.units.register import owners_on

USUAL_DAYS, MOST_DAYS, DAYS_BACK = 5, 14, 28
SHOWN = 10


def comparable(day: Day) -> QuerySet[DayVersion]:
    """The current data of earlier days of its kind, the latest first."""
    alike = DayVersion.objects.filter(
        current_of__trading_day__lt=day.trading_day,
        synthetic=day.day.synthetic,
        currency=day.day.currency,
    )
    return alike.select_related("day").order_by("-day__trading_day", "day_id")


def usual_days(day: Day) -> list[DayVersion]:
    """One for each of the latest dates, of the same run and mostly the same units."""
    if day.trading_day is None or day.trading_day.toordinal() <= DAYS_BACK:
        return []
    since, units = day.trading_day - timedelta(DAYS_BACK), {unit.unit for unit in day.units}
    found: dict[object, DayVersion] = {}
    recent = comparable(day).filter(day__trading_day__gte=since, day__run_type=day.day.run_type)
    for version in recent[: 2 * USUAL_DAYS]:
        if version.day.trading_day not in found and len(found) < USUAL_DAYS:
            theirs = [unit.unit in units for unit in version.inputs.units]
            if 2 * sum(theirs) > len(theirs):
                found[version.day.trading_day] = version
    return list(found.values())[::-1]


def screens_url(version: DayVersion) -> str:
    return f"{reverse('investigations:screens', args=[version.day_id])}?version={version.pk}"


@dataclass
class Screened:
    day: Day
    against: Sequence[Day]

    @classmethod
    def of(cls, day: Day, versions: Sequence[DayVersion] | None = None) -> Self:
        chosen = usual_days(day) if versions is None else versions
        return cls(day, [version.inputs for version in chosen])

    @cached_property
    def screens(self) -> Screens:
        owners = {u: o for each in (*self.against, self.day) for u, o in owners_on(each).items()}
        return screen(self.day, self.against, owners)

    @cached_property
    def finding(self) -> Finding:
        return screens_finding(self.day, self.screens)

    @property
    def says_something(self) -> bool:
        """With no owners and no earlier day, it shows only that large units are large."""
        return bool(self.against) or self.screens.units_without_owner < len(self.day.units)

    @property
    def compared_with(self) -> str:
        return compared_with(self.screens)

    def put_back(self, unit: str, kind: str) -> PutBack:
        """As it was on the earlier day that is nearest to their median."""
        for change in self.screens.changes:
            if (change.unit, change.kind) == (unit, kind):
                return put_back(self.day, self.against[change.like], unit)
        raise InputError(f"The screens show no such change of {unit}.")

    @property
    def chart(self) -> Chart:
        found = self.screens
        rest = [a - b for a, b in zip(found.available_mw, found.largest_owner_mw, strict=True)]
        index = Series(
            "Index", found.residual_supply_index, palette.BLUE, notes=found.largest_owner
        )
        supply = [
            Series("All other owners", rest, palette.SKY, "area"),
            Series("The largest owner", found.largest_owner_mw, palette.ORANGE, "area"),
            Series("Schedule Demand", found.demand_mw, palette.INK),
        ]
        pivotal = Level("Pivotal below 1", 1, palette.RED)
        panels = [
            Panel("Residual supply index", "", [index], [pivotal], decimals=3, height=170),
            Panel("Available", "MW", supply, decimals=0),
        ]
        axis = TimeAxis(self.day.period_start(1), self.day.day.period_minutes, len(rest))
        return Chart("Residual supply", axis, panels)

    @property
    def periods_table(self) -> Table:
        found = self.screens
        times = [time_of(self.day, period) for period in range(1, len(found.demand_mw) + 1)]
        megawatts = found.largest_owner_mw, found.available_mw, found.demand_mw
        rows = zip(times, found.residual_supply_index, found.largest_owner, *megawatts, strict=True)
        columns = [Column("Time"), Column("Index", decimals=3), Column("Largest owner")]
        columns += [Column(name, "MW", 0) for name in ("It had", "All had", "Schedule Demand")]
        marked = [period - 1 for period in found.pivotal_periods]
        return Table("Residual supply by period", columns, list(rows), marked)

    def changes_table(self, kind: ChangeKind, most: int | None = None) -> Table:
        def percent(share: float | None) -> float | None:
            return None if share is None else (100 if kind == "offer" else -100) * share

        rows = [
            (
                *(Link(c.unit, unit_page_url(c.unit)), c.owner, c.amount),
                c.per_mwh if kind == "offer" else c.absent,
                *(percent(c.share), percent(c.fleet_share)),
            )
            for c in self.screens.changes_of(kind)[:most]
        ]
        currency, whole = self.day.day.currency, most is None
        own = Column("Withdrawn", "MWh", 0, adds_up=whole), Column("Absent")
        if kind == "offer":
            rise = Column("Rise", formats.symbol(currency), 0, adds_up=whole)
            own = rise, Column("Rise", formats.price_unit(currency), 2)
        shares = (Column(name, "%", 1, signed=True) for name in ("Change", "Fleet's median"))
        title = "Offers that rose" if kind == "offer" else "Availability withdrawn"
        return Table(title, [Column("Unit"), Column("Owner"), *own, *shares], rows)

    def changes_tables(self, most: int | None = None) -> list[Table]:
        kinds: tuple[ChangeKind, ...] = ("availability", "offer")
        return [self.changes_table(kind, most) for kind in kinds if self.screens.changes_of(kind)]

    @property
    def largest(self) -> list[Table]:
        return self.changes_tables(SHOWN // 2)

    @property
    def jumps_table(self) -> Table:
        columns = [Column("Unit"), Column("Figure"), Column("Was", decimals=2)]
        columns += [Column("Is", decimals=2), Column("Times what it was")]
        rows = [
            (j.unit, j.figure, j.before, j.after, j.after / j.before) for j in self.screens.jumps
        ]
        return Table(f"Figures that moved {JUMP}-fold or more", columns, rows)

    def blocks(self) -> Blocks:
        if self.says_something:
            yield from finding_blocks(self.finding)
            yield from self.largest
