"""A penalty study in charts and tables."""

from collections.abc import Sequence
from typing import Any

import pricing
from pricing.findings.finding import Finding
from pricing.findings.penalties import stress_finding, sweep_finding
from pricing.penalties.stress import STRESS_TESTS
from pricing.regulation.impact import as_mwh
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from scheduler.settings import MAX_OFFER_MULTIPLE
from semweb.runs import comparison
from semweb.runs.models import StoredRun
from semweb.studies.models import PenaltyStudy
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series
from semweb.ui.tables import Column, Link, Table


def finding_of(study: PenaltyStudy) -> Finding | None:
    """None until the study has got far enough to have one."""
    if point := study.results.binding_point:
        return sweep_finding(point, study.rules, study.options, study.results.points)
    if study.base_run is None or (stressed := study.stressed_run) is None:
        return None
    if stressed.is_done:
        return stress_finding(study.base_run.compared, stressed.compared)
    if stressed.solver_status == "time_limit":
        return Finding(
            headline="The time limit came before a schedule was found under this stress."
        )
    headline = f"Under this stress the day has no schedule. {stressed.reason}"
    return Finding(headline=headline, tone="bad")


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
        "points": points_table(study),
        "orders": _orders_table(study),
    }
    if results.points and (cap_point := _cap_point(study)):
        context["chart"] = _sweep_chart(study, study.rules.penalties[slack].factor, cap_point)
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
