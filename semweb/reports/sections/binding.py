"""Each penalty against the factor at which it would start to pay."""

from typing import Literal

from pricing.penalties.results import BindingPoint
from scheduler.settings import SLACK_NAMES, SlackName
from semweb.reports.results import Results
from semweb.reports.sections import lower
from semweb.reports.sections.recommendations import rule_behind
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.formats import number, price_unit
from semweb.ui.labels import label
from semweb.ui.papers import Blocks, Conclusion, Heading
from semweb.ui.tables import Column, Table
from semweb.ui.wording import counted

TITLE = "Binding points"

_CONTEXT: dict[SlackName, str] = {
    "over_generation": "This slack absorbs output that demand cannot take, and sends the shadow "
    "price to the floor. It pays where it is cheaper than stopping a unit and starting it again.",
    "under_generation": "This slack stands in for output that is missing, and sends the shadow "
    "price to the cap. It pays where it is cheaper than the next unit, with its start cost.",
    "interconnector_ramp": "This slack lets an interconnector's flow change faster than its ramp "
    "rate. It can pay only in a period in which that rate binds.",
    "import_capacity": "Added by Mod_15_12, this slack lets imports exceed the transfer capacity, "
    "as they must if it is cut after nominations are fixed. It can pay only where traders offer "
    "more than the capacity.",
    "export_capacity": "Mod_15_12 added the same slack for exports.",
    "energy_limit": "This slack lets an energy-limited unit exceed its limit, or a reservoir miss "
    "its bounds or target. It pays where the extra energy displaces dearer output.",
}


def write(results: Results) -> Blocks:
    yield (
        "A slack's binding point is the lowest factor at which it is used no more than it is at "
        "10,000. Below that, the solver would break the limit to save money. Commitment is free "
        "to change, and each point is bracketed to 1%. The other slacks are held to their use at "
        "the current factors. A point that would call for a higher factor is measured again with "
        "those slacks free, since one slack that merely replaces another saves no real cost."
    )
    if not results.binding:
        yield Conclusion("No day gave a result.")
        return
    points = [point for day in results.binding.values() for point in day.points]
    if any(not point.exact for point in points):
        yield (
            "Each point is proven from below, by a schedule that is cheaper with more slack. A "
            "saving smaller than the solver's gap can go unseen, so the true point may be higher "
            "and the true margin smaller."
        )
    if unfinished := sum(point.upper_factor is None for point in points):
        yield f"The time limit ended {unfinished:,} of the {len(points):,} searches early."
    yield _table(results)
    for slack in SLACK_NAMES:
        yield Heading(label(slack))
        yield _CONTEXT[slack]
        found = results.points(slack)
        if any(point.factor for point in found.values()):
            yield _chart(results, slack, found)
        yield from _price_checks(results, slack)
        yield Conclusion(_conclusion(results, slack, found))


def _table(results: Results) -> Table:
    by_slack = [results.points(slack) for slack in SLACK_NAMES]
    rows = [
        (
            results.labels[key],
            "Event" if results.days[key].is_event else "Ordinary",
            *(points[key].factor if key in points else None for points in by_slack),
            day.points[0].cap_point if day.points else None,
        )
        for key, day in results.binding.items()
    ]
    names = ("Day", "Kind", *map(label, SLACK_NAMES), "Cap point")
    return Table("Binding points by day (a dash: it never pays)", [*map(Column, names)], rows)


def _chart(results: Results, slack: SlackName, points: dict[str, BindingPoint]) -> Chart:
    names, current = [results.labels[key] for key in points], results.scalings[slack].current_factor
    if len(years := {results.days[key].trading_day.year for key in points}) == 1:
        year = f" {years.pop()}"
        names = [name.removesuffix(year) for name in names]

    def line(name: str, value: float) -> tuple[str, list[float]]:
        return f"{name} ({number(value)})", [value] * len(names)

    style: Literal["line", "dots"] = "line" if len(names) > 1 else "dots"
    series = [
        Series(*line("Current", current), palette.INK, style, x=names),
        Series(*line("Two orders below", current / 100), palette.MUTED, style, "dash", x=names),
    ]
    for name, is_event, colour in (
        ("Event day", True, palette.RED),
        ("Ordinary day", False, palette.BLUE),
    ):
        factors = [
            point.factor if results.days[key].is_event == is_event else None
            for key, point in points.items()
        ]
        if any(factors):
            series.append(Series(name, factors, colour, "dots", x=names))
    panel = Panel("Factor", "log scale", series, scale="log", decimals=4, height=170)
    return Chart(f"Binding points of {lower(slack)}", Axis(kind="category"), [panel])


def _price_checks(results: Results, slack: SlackName) -> Blocks:
    rows = [
        (results.labels[key], day.max_offer, check.factor, check.penalty_price, check.shadow_price)
        for key, day in results.binding.items()
        for check in day.price_checks
        if check.slack == slack
    ]
    if not rows:
        return
    if slack == "under_generation":
        yield (
            "The cap point is the factor at which the penalty price equals the cap. Each day that "
            "uses this slack was solved again at half its cap point. Where the shadow price then "
            "equals the penalty price, it is the penalty that sets it."
        )
    else:
        yield (
            "Each day that uses this slack was solved again at a factor too small to reach the "
            "floor. Where the shadow price is then minus the penalty price, the penalty sets it."
        )
    unit = price_unit(results.currency)
    columns = [Column("Day"), Column("Max offer", unit, 2), Column("Factor")]
    columns += [Column("Penalty price", unit, 4), Column("Shadow price", unit, 4)]
    yield Table(f"{label(slack)} setting the price", columns, rows)


def _conclusion(results: Results, slack: SlackName, points: dict[str, BindingPoint]) -> str:
    one, rule = results.scalings[slack], rule_behind(results, slack)
    if one.binding_point is None or one.margin_orders is None:
        return rule
    key = max(points, key=lambda key: points[key].factor or 0)
    paying = sum(point.factor is not None for point in points.values())
    side = "above" if one.margin_orders > 0 else "below"
    return (
        f"{label(slack)} has a binding point on {paying:,} of {counted(len(points), 'day')}. "
        f"The largest is {number(one.binding_point)}, on {results.labels[key]}, and the current "
        f"{number(one.current_factor)} is {abs(one.margin_orders):.2f} orders {side} that. "
        f"Recommended: {number(one.recommended_factor)}."
    )
