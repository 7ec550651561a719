"""Each penalty against the factor at which it would start to pay."""

from statistics import median
from typing import Literal

from pricing.penalties.results import BindingPoint
from pricing.penalties.studies import cap_point, is_sliver
from pricing.wording.formats import mwh, number, price_unit
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from scheduler.settings import SLACK_NAMES, SlackName
from semweb.reports.results import Results
from semweb.reports.sections import lower
from semweb.reports.sections.recommendations import rule_behind
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.papers import Blocks, Conclusion, Heading, Sheet
from semweb.ui.tables import Column, Table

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
        "to change, and each point is bracketed to 1%. Slack that only replaces another slack "
        "saves no real cost, and does not count. The margin is how far the current factor stands "
        "above the point, in orders of magnitude."
    )
    yield (
        "A binding point is roughly a start cost divided by the energy left unserved, so a sliver "
        "of shortfall makes a huge one. Each point is therefore given with the energy behind it. "
        f"Those with less than {mwh(results.report.rules.sliver_mwh)} are listed apart, and count "
        "only if the slack would pay at the current factor."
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
    if any(point.factor and point.extra_mwh is None for point in points):
        yield "Where the energy is a dash, an earlier version found the point and kept none."
    yield _spread(results)
    yield Sheet(_by_day(results))
    for slack in SLACK_NAMES:
        yield Heading(label(slack))
        yield _CONTEXT[slack]
        found = results.points(slack)
        if any(point.factor for point in found.values()):
            yield _chart(results, slack, found)
            yield from _point_tables(results, slack)
        yield from _price_checks(results, slack)
        yield Conclusion(_conclusion(results, slack, found))


def _paying(results: Results, slack: SlackName, *, slivers: bool) -> list[tuple[str, BindingPoint]]:
    """The largest first."""
    found = [
        (key, point)
        for key, point in results.points(slack).items()
        if point.factor and is_sliver(point, results.report.rules) == slivers
    ]
    return sorted(found, key=lambda item: -(item[1].factor or 0))


def _spread(results: Results) -> Table:
    rows = []
    for slack in SLACK_NAMES:
        points = [point for _, point in _paying(results, slack, slivers=False)]
        factors = [point.factor or 0 for point in points]
        spread = (factors[-1], median(factors), factors[0], points[0].extra_mwh) if points else ()
        counts = len(results.points(slack)), len(points)
        slivers = len(_paying(results, slack, slivers=True))
        rows.append((label(slack), *counts, *(spread or [None] * 4), slivers))
    columns = [*map(Column, ("Slack", "Days tested", "Points"))]
    columns += [*map(Column, ("Lowest", "Median", "Largest")), Column("Behind the largest", "MWh")]
    return Table("The spread of binding points", [*columns, Column("Slivers apart")], rows)


def _point_tables(results: Results, slack: SlackName) -> Blocks:
    columns = [*map(Column, ("Day", "Kind of day", "Binding point")), Column("Behind it", "MWh")]
    columns += [Column("Margin", "orders", 2), Column("Cap point")]
    rules = results.report.rules
    for slivers, title in ((False, "Binding points of"), (True, "Slivers of")):
        rows = [
            (
                *(results.labels[key], "Event" if day.is_event else "Ordinary"),
                *(point.factor, point.extra_mwh, point.margin_orders),
                cap_point(results.binding[key].max_offer, rules, slack, day.period_hours),
            )
            for key, point in _paying(results, slack, slivers=slivers)
            for day in [results.days[key]]
        ]
        if rows:
            yield Table(f"{title} {lower(slack)}, largest first", columns, rows)


def _by_day(results: Results) -> Table:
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

    def group(key: str) -> str:
        if is_sliver(points[key], results.report.rules):
            return "Sliver"
        return "Event day" if results.days[key].is_event else "Ordinary day"

    colours = {"Event day": palette.RED, "Ordinary day": palette.BLUE, "Sliver": palette.GREY}
    for name, colour in colours.items():
        factors = [point.factor if group(key) == name else None for key, point in points.items()]
        if any(factors):
            series.append(Series(name, factors, colour, "dots", x=names))
    panel = Panel("Factor", "log scale", series, scale="log", decimals=4, height=170)
    return Chart(f"Binding points of {lower(slack)} by day", Axis(kind="category"), [panel])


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
    key = next(key for key, point in points.items() if point.factor == one.binding_point)
    paying = sum(point.factor is not None for point in points.values())
    side = "above" if one.margin_orders > 0 else "below"
    behind = f", for {mwh(points[key].extra_mwh)}" if points[key].extra_mwh else ""
    return (
        f"{label(slack)} has a binding point on {paying:,} of {counted(len(points), 'day')}. "
        f"The largest{' apart from slivers' * bool(one.slivers)} is {number(one.binding_point)}, "
        f"on {results.labels[key]}{behind}. The current {number(one.current_factor)} is "
        f"{abs(one.margin_orders):.2f} orders {side} that{', which is marginal' * one.marginal}. "
        f"Proposed for {results.report.year}: {number(one.recommended_factor)}."
    )
