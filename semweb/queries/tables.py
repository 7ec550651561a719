"""A tested query in charts and tables."""

from collections.abc import Iterator, Sequence

from pricing.findings.recalculation import change_in_words, share
from pricing.regulation.recalculation import Change, Recalculation
from pricing.runs import payments
from pricing.wording.formats import number, price_unit, symbol
from semweb.queries.models import DataQuery
from semweb.runs.charts import limits_reached
from semweb.runs.models import StoredRun
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series, TimeAxis
from semweb.ui.tables import Column, Link, Table

_OTHER_THRESHOLDS = (0.005, 0.01, 0.02, 0.03, 0.05, 0.1)
_NONE = Change(before=0, after=0)


def _decision(result: Recalculation) -> str:
    return (
        "Re-price" if result.reprice else "Do not re-price"
    ) + " (provisional)" * result.timed_out


def like_for_like_table(result: Recalculation, currency: str) -> Table | None:
    if not (pooled := result.like_for_like):
        return None
    rows = [
        (
            name,
            change_in_words(test.unit_test).lstrip("+") if test.unit_test else None,
            *(test.energy_payments.amount, change_in_words(test.energy_payments)),
            len({change.unit for change in test.recommitted}),
            _decision(test),
        )
        for name, test in (("Like for like", pooled), ("Plain solves, which decide", result))
    ]
    columns = [
        *(Column("Comparison"), Column("Queried MSQ moved", decimals=2)),
        Column("Change in energy payments", symbol(currency), 0, signed=True),
        *(Column("As a share", decimals=2), Column("Units committed differently"), Column("Test")),
    ]
    return Table("Like for like, beside the plain solves", columns, rows)


def tests_table(result: Recalculation, currency: str) -> Table:
    msq, paid = result.unit_msq_mwh, result.energy_payments
    outcomes = {
        "unit_msq": ("Exceeded: this decides", "Not needed"),
        "energy_payments": ("Not exceeded", "Exceeded: this decides"),
        None: ("Not exceeded", "Not exceeded"),
    }[result.reason]
    first: tuple[object, ...] = ("1. MSQ of the queried unit", None, None, None, "No unit named")
    if msq:
        name = f"1. MSQ of {result.unit}, MWh"
        change = change_in_words(msq)
        if result.queried and (moved := result.queried.msq_moved):
            size = change_in_words(moved.size).lstrip("+")
            change = f"{number(moved.moved_mwh)} of {number(moved.original_mwh)} moved: {size}"
        first = (name, msq.before, msq.after, change, outcomes[0])
    name = f"2. Energy payments, {symbol(currency)}"
    columns = [Column("Test"), Column("Before", "", 2), Column("After", "", 2), Column("Change")]
    return Table(
        "The two tests",
        [*columns, Column(f"Against {share(result.threshold)}")],
        [first, (name, paid.before, paid.after, change_in_words(paid), outcomes[1])],
        marked={{"unit_msq": 0, "energy_payments": 1, None: -1}[result.reason]},
    )


def span_table(query: DataQuery) -> Table:
    parts, rows = list(query.span), []
    for part in parts:
        test, moved, paid = (
            "No result yet" if part.corrected_id else "No correction yet",
            None,
            None,
        )
        if result := part.result:
            test = _decision(result)
            moved = change_in_words(result.unit_test).lstrip("+") if result.unit_test else None
            paid = change_in_words(result.energy_payments)
        day = Link(part.day.name, part.get_absolute_url())
        rows.append((day, moved, paid, test, part.get_status_display()))
    names = ("Day", "MSQ moved", "Energy payments", "Test", "Status")
    return Table("The days of this query", [*map(Column, names)], rows, marked={parts.index(query)})


def thresholds_table(result: Recalculation) -> Table:
    words = {
        "unit_msq": "Re-price, on the unit's MSQ",
        "energy_payments": "Re-price, on energy payments",
        None: "Do not re-price",
    }
    limits = sorted({*_OTHER_THRESHOLDS, result.threshold})
    rows = [
        (
            share(limit) + (" (in force)" * (limit == result.threshold)),
            words[result.reason_at(limit)],
        )
        for limit in limits
    ]
    columns = [Column("Threshold"), Column("Decision")]
    return Table("Other thresholds", columns, rows, marked={limits.index(result.threshold)})


def threshold_chart(result: Recalculation) -> Chart:
    tests = {"Unit's MSQ": result.unit_test, "Energy payments": result.energy_payments}
    sizes = {name: 100 * abs(change.fraction) for name, change in tests.items() if change}
    bars = Series("Size of the change", [*sizes.values()], palette.BLUE, "bar", x=[*sizes])
    name, limit = f"Threshold {share(result.threshold)}", 100 * result.threshold
    # A level alone would not stretch the axis to where it lies, and its caption would cross a bar.
    reach = Series(name, [limit] * len(sizes), palette.RED, "dots", width=1, x=[*sizes])
    panel = Panel("Change, either way", "%", [bars, reach], [Level("", limit, palette.RED)])
    note = "A bar above the line re-prices the day."
    return Chart("Against the threshold", Axis(kind="category"), [panel], note)


def units_table(result: Recalculation, currency: str) -> Table:
    def rank(change: Change, name: str) -> tuple[bool, float]:
        return name != result.unit, -abs(change.amount)

    takers, paid = result.price_takers, result.price_taker_payments
    listed = [*result.units, takers] if takers and takers.msq_mwh != _NONE else result.units
    units = sorted(listed, key=lambda unit: rank(unit.payments, unit.unit))
    rows: list[Sequence[object]] = [
        (
            unit.unit + " (queried)" * (unit.unit == result.unit),
            *(unit.msq_mwh.before, unit.msq_mwh.after),
            None if unit.msq_mwh.from_zero else 100 * unit.msq_mwh.fraction,
            unit.msq_moved.moved_mwh if unit.msq_moved else None,
            *(unit.payments.before, unit.payments.amount),
            "Changed" if unit.commitment_changed else "Same",
            "Low" if unit.low_materiality else "Material",
        )
        for unit in units
    ]
    if not takers and paid != _NONE:
        rows.append(("Price takers together", *[None] * 4, paid.before, paid.amount, None, None))
    columns = [
        Column("Unit"),
        Column("MSQ before", "MWh", 1),
        Column("MSQ after", "MWh", 1),
        Column("MSQ change", "%", 2, signed=True),
        Column("MSQ moved", "MWh", 1),
        Column("Payments before", symbol(currency), 0),
        Column("Payments change", symbol(currency), 0, signed=True),
        Column("Commitment"),
        Column("Materiality"),
    ]
    material = {at for at, unit in enumerate(units) if not unit.low_materiality}
    return Table("Each unit's change", columns, rows, marked=material)


def paper_charts(before: StoredRun, after: StoredRun) -> Iterator[Chart]:
    """The three charts of the operator's paper, each before and after."""
    runs, currency, day = (before, after), before.version.currency, before.version.inputs
    periods = day.trading_periods
    axis = TimeAxis(day.period_start(1), day.day.period_minutes, periods)
    colours = palette.BLUE, palette.ORANGE

    def pair(name: str, values: list[Sequence[float]]) -> list[Series]:
        return [
            Series(f"{name} before", values[0][:periods], colours[0]),
            Series(f"{name} after", values[1][:periods], colours[1], dash="dash"),
        ]

    def change(unit: str, values: list[Sequence[float]], decimals: int) -> Panel:
        moved = [round(b - a, 2) for a, b in zip(*(v[:periods] for v in values), strict=True)]
        bars = [Series("After less before", moved, palette.GREY, "bar")] if any(moved) else []
        return Panel(
            "Change", unit, bars, decimals=decimals, height=110, empty="None in any period."
        )

    load: list[Sequence[float]] = [payments.load_mw(run.version.inputs) for run in runs]
    panels = [Panel("Load", "MW", pair("Load", load), decimals=0), change("MW", load, 1)]
    yield Chart("System load", axis, panels, "Schedule Demand and price takers' output together.")

    unit, limits = price_unit(currency), limits_reached(runs)
    smp = pair("SMP", [run.result.smp for run in runs])
    shadow = pair("Shadow price", [run.result.shadow_price for run in runs])
    panels = [
        Panel("SMP", unit, smp, limits, scale="price"),
        Panel("Shadow price", unit, shadow, scale="price", height=170),
    ]
    yield Chart("SMP and shadow price", axis, panels)

    paid: list[Sequence[float]] = [
        payments.payments_by_period(run.version.inputs, run.result) for run in runs
    ]
    unit = symbol(currency)
    panels = [Panel("Payments", unit, pair("Payments", paid), decimals=0), change(unit, paid, 0)]
    yield Chart("Energy payments", axis, panels, "To all generator units, price takers included.")
