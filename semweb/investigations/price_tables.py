"""One period's price in tables."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from pricing.explanation import Explanation
from pricing.explanation.limits import REASONS, UnitLimit
from pricing.explanation.shadow import PriceLine
from pricing.explanation.switches import MissedSwitch
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import during, listed, time_of
from scheduler.day import Day
from semweb.ui.tables import Column, Table

# The reasons that follow from the commitment which the solver chose, rather than from the data.
_SOLVERS_CHOICES = ("stopped", "not_started", "kept_on", "mode")
_OUT = {"tripped": "Unavailable: tripped during the day", "unavailable": REASONS["unavailable"]}


def _mover(line: PriceLine) -> str:
    if line.slack is None:
        return str(line.unit)
    return f"{label(line.slack)} penalty" + (f", {line.unit}" if line.unit else "")


def arithmetic(why: Explanation) -> str:
    """The lines as one sum, with each other period's net cost in brackets: 20 - (100 - 20)."""
    by_period: dict[int, list[float]] = defaultdict(list)
    for line in why.lines:
        if amount := round(line.amount, 2):
            by_period[line.period].append(amount)
    terms = [(amount, formats.number(abs(amount), 2)) for amount in by_period.pop(why.period, [])]
    for amounts in by_period.values():
        sign = -1 if sum(amounts) < 0 else 1
        inner = sorted((sign * amount for amount in amounts), reverse=True)
        text = _sum([(amount, formats.number(abs(amount), 2)) for amount in inner])
        terms.append((sign, f"({text})" if len(inner) > 1 else text))
    if len(terms) < 2:
        return ""
    return f"{_sum(terms)} = {formats.number(why.raw_shadow_price, 2)}".replace(".00", "")


def _sum(terms: list[tuple[float, str]]) -> str:
    text = " ".join(f"{formats.MINUS if value < 0 else '+'} {size}" for value, size in terms)
    return text[2:] if text.startswith("+") else formats.MINUS + text[2:]


def _purpose(why: Explanation, line: PriceLine) -> str:
    if line.slack == "energy_limit":
        return f"The limit is broken by this many MWh {'more' if line.mw > 0 else 'less'}"
    if line.link == "demand":
        more = why.basis == "more"
        if line.slack:
            return "No unit can do it for less" if line.mw > 0 else "Less of the limit is broken"
        return "Meets the change in demand" if (line.mw > 0) == more else "Makes way"
    return {
        "ramp": "Follows, because its ramp limit ties the two periods",
        "energy_limit": "Keeps within the energy limit",
        "reservoir": "Keeps the reservoir's level",
        "interconnector_ramp": "Follows, because the interconnector's ramp ties the two periods",
        "balance": "Keeps that period in balance",
    }[line.link]


def lines_table(day: Day, why: Explanation) -> Table:
    unit = formats.price_unit(day.day.currency)
    rows = [
        (
            *(_mover(line), line.period, time_of(day, line.period)),
            *(_purpose(why, line), line.mw, line.price, line.amount),
        )
        for line in why.lines
    ]
    columns = [
        *(Column("Unit or penalty"), Column("Period"), Column("Time"), Column("Why it moves")),
        *(Column("Change", "MW", 3, True), Column("Price", unit, 2), Column("Adds", unit, 2, True)),
    ]
    return Table("Shadow price", columns, rows)


def uplift_table(day: Day, why: Explanation) -> Table:
    money, unit = formats.symbol(day.day.currency), formats.price_unit(day.day.currency)
    rows = [
        (
            spell.unit,
            during(day, range(spell.first_period, spell.last_period + 1)).removeprefix("from "),
            *(spell.start_cost, spell.running_cost, spell.shadow_revenue, spell.to_recover),
            *(spell.unrecovered_cost, cause.uplift, 100 * cause.share),
        )
        for cause in why.uplift_causes
        for spell in [cause.spell]
    ]
    amounts = ("Start cost", "Running cost", "Earned at shadow price", "To recover", "Unrecovered")
    columns = [
        *(Column("Unit"), Column("Spell"), *(Column(name, money, 0) for name in amounts)),
        *(Column("Uplift caused", unit, 2), Column("Share", "%", 1)),
    ]
    return Table("Uplift", columns, rows)


def limits_table(why: Explanation) -> Table:
    rows = [
        (x.unit, REASONS[x.reason], x.output_mw, x.lower_mw, x.upper_mw, x.unused_mw)
        for x in why.limits
    ]
    amounts = ("Output", "Lower limit", "Higher limit", "Unused")
    columns = [Column("Unit"), Column("Reason"), *(Column(name, "MW", 1) for name in amounts)]
    return Table("Units", columns, rows)


class Hindrance(NamedTuple):
    """The units that one reason held back."""

    reason: str
    units: str
    output_mw: float
    unused_mw: float  # For a unit that is unavailable, its usual capacity.
    percent: int  # Of the largest unused amount.
    by_solver: bool


def hindrances(day: Day, why: Explanation, tripped: Collection[str] = ()) -> list[Hindrance]:
    """Those that left the most unused come first."""
    usual_mw = {unit.unit: unit.max_mw for unit in day.units}
    groups: dict[str, list[UnitLimit]] = defaultdict(list)
    for limit in why.limits:
        if why.direction == "more" or limit.reason not in ("off", "unavailable"):
            groups["tripped" if limit.unit in tripped else limit.reason].append(limit)
    unused = {
        reason: sum(usual_mw[x.unit] if reason in _OUT else x.unused_mw for x in limits)
        for reason, limits in groups.items()
    }
    most = max([1e-9, *unused.values()])
    return [
        Hindrance(
            _OUT.get(reason) or REASONS[reason],
            _names([limit.unit for limit in groups[reason]]),
            sum(limit.output_mw for limit in groups[reason]),
            unused[reason],
            round(100 * max(unused[reason], 0) / most),
            reason in _SOLVERS_CHOICES,
        )
        for reason in sorted(groups, key=lambda reason: -unused[reason])
    ]


def _names(units: list[str], most: int = 4) -> str:
    return listed(units if len(units) <= most + 1 else [*units[:most], f"{len(units) - most} more"])


def switches_table(day: Day, switches: list[MissedSwitch]) -> Table:
    rows = [
        (
            switch.unit,
            label(switch.action),
            during(day, range(switch.first_period, switch.last_period + 1)).removeprefix("from "),
            switch.relief_mw,
        )
        for switch in switches
    ]
    columns = [Column("Unit"), Column("Missed"), Column("When"), Column("Relief", "MW", 1)]
    return Table("Missed starts and stops", columns, rows)
