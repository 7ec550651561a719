"""A penalty study in words, charts and tables."""

from collections.abc import Sequence
from typing import Any

import pricing
from pricing.findings.runs import Finding, slack_mwh
from pricing.penalties.stress import STRESS_TESTS
from pricing.regulation.impact import as_mwh
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from scheduler.settings import MAX_OFFER_MULTIPLE
from semweb.runs import comparison
from semweb.runs.models import StoredRun
from semweb.studies.models import PenaltyStudy
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series
from semweb.ui.tables import Column, Link, Table


def finding_of(study: PenaltyStudy) -> Finding | None:
    """None until the study has got far enough to have one."""
    return _stress_finding(study) if study.stress_test else _sweep_finding(study)


def _sweep_finding(study: PenaltyStudy) -> Finding | None:
    if (point := study.results.binding_point) is None:
        return None
    scaling = pricing.scaling(point.slack, [point], study.rules)
    name, current = label(point.slack).lower(), formats.number(point.current_factor)
    cautions = []
    if not point.exact:
        cautions.append(
            f"The binding point was found at a gap of {formats.percent(study.options.gap)}, so "
            "the true one may be higher."
        )
    if scaling.poorly_scaled or scaling.held_to_scale:
        most = study.rules.poorly_scaled_multiple
        cautions.append(
            f"A factor above {formats.number(most / MAX_OFFER_MULTIPLE)} is poorly scaled: its "
            f"price is above {formats.number(most)} times the max offer."
        )
    if point.factor and point.upper_factor is None:
        text = f"The time limit came first: the binding point is {formats.number(point.factor)} "
        return Finding(text + "or more.", "neutral")
    if point.factor is None and point.upper_factor is None and not point.exact:
        return Finding("The time limit came before the binding point was found.", "neutral")
    if point.factor is None or point.margin_orders is None:
        text = f"The {name} slack never pays on this day: no factor, however low, draws more of it."
        return Finding(text, "good", tuple(cautions))
    orders = f"{abs(point.margin_orders):.2f} orders of magnitude"
    pays = f"The {name} slack pays below a factor of {formats.number(point.factor)}"
    pays += f", for {formats.mwh(point.extra_mwh)}." if point.extra_mwh else "."
    if scaling.slivers:
        text = f"{pays} So small a sliver is no guide to the factor. The current {current} is"
        return Finding(f"{text} {orders} above it, so it is not economic.", "good", tuple(cautions))
    if scaling.marginal:
        text = f"{pays} The current {current} is {orders} above that, against a yardstick of two."
        return Finding(
            f"{text} That is marginal, and calls for no change.", "info", tuple(cautions)
        )
    if point.margin_orders > 2:
        verdict = (
            "not economic, but poorly scaled"
            if scaling.poorly_scaled
            else "well scaled and not economic"
        )
        text = f"{pays} The current {current} is {orders} above that: {verdict}."
        return Finding(text, "warning" if scaling.poorly_scaled else "good", tuple(cautions))
    advice = f"This day calls for {formats.number(scaling.recommended_factor)}."
    if scaling.held_to_scale:
        advice = "No well-scaled factor stands two orders above it."
    if point.margin_orders < 0:
        text = f"{pays} The current {current} is below that, so it is economic. {advice}"
        return Finding(text, "bad", tuple(cautions))
    text = f"{pays} The current {current} is only {orders} above that, short of two. {advice}"
    return Finding(text, "warning", tuple(cautions))


def _stress_finding(study: PenaltyStudy) -> Finding | None:
    base, stressed = study.base_run, study.stressed_run
    if base is None or stressed is None:
        return None
    if not stressed.is_done:
        return Finding(f"Under this stress the day has no schedule. {stressed.reason}", "bad")
    before, after = slack_mwh(base), slack_mwh(stressed)
    changes = [
        f"{label(slack).lower()} slack goes from {formats.mwh(before.get(slack, 0))} to "
        f"{formats.mwh(after.get(slack, 0))}"
        for slack in dict.fromkeys([*after, *before])
        if abs(after.get(slack, 0) - before.get(slack, 0)) >= 0.001
    ]
    prices = comparison.comparison_finding([base, stressed])
    if changes:
        return Finding(f"Under this stress {listed(changes)}.", "warning", (prices.sentence,))
    text = "The day absorbs this stress: its use of slack does not change."
    return Finding(text, "good", (prices.sentence,))


def stress_context(study: PenaltyStudy) -> dict[str, Any]:
    context: dict[str, Any] = {"test": STRESS_TESTS[study.stress_test]}
    if study.base_run and study.stressed_run and study.stressed_run.is_done:
        runs = [study.base_run, study.stressed_run]
        context |= {
            "runs": runs,
            "settings": comparison.settings_that_differ(runs),
            "chart": comparison.comparison_chart(runs),
            "compare_url": comparison.compare_url(runs),
        }
    return context


def studies_of(run: StoredRun) -> list[PenaltyStudy]:
    """Those of the same data under the same rules, wherever they were started from."""
    found = run.version.penalty_studies.select_related("job").order_by("id")
    return [study for study in found if study.rules == run.rules]


def investigated_runs(study: PenaltyStudy) -> list[StoredRun]:
    """Those whose investigations list this study."""
    found = study.version.runs.filter(investigation__isnull=False).order_by("investigation__id")
    return [run for run in found.select_related("investigation") if run.rules == study.rules]


def studies_table(studies: Sequence[PenaltyStudy]) -> Table:
    def row(study: PenaltyStudy) -> tuple[object, ...]:
        slack: Any = study.slack
        point = study.results.binding_point
        state = "Finished" if study.finished else "Working" if study.is_working else "Stopped"
        return (
            Link(str(study), study.get_absolute_url()),
            study.rules.penalties[slack].factor if slack else None,
            *((point.factor, point.extra_mwh, point.margin_orders) if point else [None] * 3),
            *(_cap_point(study), state),
        )

    columns = [Column("Study"), Column("Factor"), Column("Binding point")]
    columns += [Column("Behind it", "MWh"), Column("Margin", "orders", 2), Column("Cap point")]
    return Table("Penalty studies", [*columns, Column("State")], [*map(row, studies)])


def _cap_point(study: PenaltyStudy) -> float | None:
    slack: Any = study.slack
    if (max_offer := study.results.max_offer) is None:
        return None
    return pricing.cap_point(max_offer, study.rules, slack, study.version.period_minutes / 60)


def sweep_context(study: PenaltyStudy) -> dict[str, Any]:
    results = study.results
    slack: Any = study.slack
    context: dict[str, Any] = {
        "results": results,
        "current": study.rules.penalties[slack].factor,
        "points": points_table(study),
        "orders": _orders_table(study),
    }
    if results.max_offer is not None:
        price = study.rules.penalties[slack].price(results.max_offer)
        context |= {"price": price, "cap_point": _cap_point(study)}
        context["multiple"] = context["current"] * MAX_OFFER_MULTIPLE
        context["poorly_scaled"] = pricing.scaling(slack, [], study.rules).poorly_scaled
    if results.points:
        context["chart"] = _sweep_chart(study, context["current"], context["cap_point"])
    return context


def _sweep_chart(study: PenaltyStudy, current: float, cap_point: float) -> Chart:
    slack: Any = study.slack
    day, binding = study.version.inputs, study.results.binding_point
    points = [point.like_for_like or point for point in study.results.points]
    factors, currency = [point.factor for point in points], study.version.currency
    marks = [Level("Cap point", cap_point), Level("Current", current, palette.INK)]
    if binding and binding.factor:
        marks.insert(0, Level("Binding point", binding.factor, palette.GREEN))

    def line(name: str, values: list[float], colour: str) -> Series:
        return Series(name, values, colour, "line", x=factors)

    used = [as_mwh(day, slack, point.slack_total) for point in points]
    prices = [
        line("Raw", [point.peak_raw_shadow_price for point in points], palette.GREY),
        line("Within cap and floor", [point.peak_shadow_price for point in points], palette.BLUE),
    ]
    large = max(abs(point.production_cost) for point in points) >= 1e6
    size, money = 1e6 if large else 1, formats.symbol(currency) + " million" * large
    costs = [line("Production cost", [p.production_cost / size for p in points], palette.ORANGE)]
    slacks = [line(label(slack), used, palette.SLACKS[slack])]
    panels = [
        Panel("Slack", "MWh", slacks, marks=marks, scale="price", decimals=1, height=200),
        Panel("Peak shadow price", formats.price_unit(currency), prices, (), marks, "price"),
        Panel("Cost", money, costs, marks=marks, decimals=4 * large, height=180),
    ]
    note = f"{counted(len(points), 'solve')} with {label(study.options.solver)}, joined by lines."
    if study.results.points[0].like_for_like:
        note += " Like for like: each factor takes the cheapest commitment found at any."
    return Chart("What the factor changes", Axis("Penalty factor", "log"), panels, note)


def points_table(study: PenaltyStudy) -> Table:
    slack: Any = study.slack
    day, currency = study.version.inputs, study.version.currency
    money, price = formats.symbol(currency), formats.price_unit(currency)
    rows = [
        (
            point.factor,
            point.factor * MAX_OFFER_MULTIPLE * (study.results.max_offer or 0),
            *(as_mwh(day, slack, point.slack_total), point.violation_mwh),
            *(point.peak_shadow_price, point.production_cost, point.objective, point.gap_money),
            plain.objective,
            label(plain.status),
        )
        for plain in study.results.points
        for point in [plain.like_for_like or plain]
    ]
    columns = [
        *(Column("Factor"), Column("Penalty price", price, 2), Column("This slack", "MWh", 1)),
        *(Column("All slack", "MWh", 1), Column("Peak shadow price", price, 2)),
        *(Column(name, money, 0) for name in ("Production cost", "With penalties", "Gap")),
        Column("Plain solve, with penalties", money, 0),
        Column("Solver's status"),
    ]
    return Table("Sweep", columns, rows)


def _orders_table(study: PenaltyStudy) -> Table:
    orders = study.results.breach_orders
    columns = [Column("Gives way"), Column("By the factors", "cost of 1 MW for one period")]
    columns += [
        Column("By experiment", f"a {order.direction} for {counted(order.periods, 'period')}")
        for order in orders
    ]
    rows = [
        (
            ("First", "Second", "Third", "Fourth")[place],
            f"{label(slack)} ({formats.number(orders[0].relief_factor[slack])})",
            *(label(order.observed[place]) for order in orders),
        )
        for place, slack in enumerate(orders[0].computed if orders else ())
    ]
    return Table("Breach order", columns, rows)
