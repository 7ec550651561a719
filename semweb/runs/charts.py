"""Charts of a run that is done."""

from collections.abc import Callable, Sequence
from itertools import cycle

from django.urls import reverse

from pricing.runs.price_range_result import PriceRange
from pricing.runs.run import ConvexHull
from pricing.wording import formats
from pricing.wording.labels import label
from scheduler.model.instance import Instance
from scheduler.settings import SLACK_NAMES, SlackName
from semweb.days.charts import demand_series, fuel_areas
from semweb.days.supply import by_fuel
from semweb.runs.models import StoredRun
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, HeatMap, Level, Panel, Series, TimeAxis

WHY = "Click a period to see why its price is what it is"


def distinct_colours(runs: Sequence[StoredRun]) -> list[str]:
    """Each run's own colour, unless a run before it, of another day perhaps, has the same."""
    own = [run.colour for run in runs]
    spare = cycle([colour for colour in palette.SERIES if colour not in own] or [palette.INK])
    return [next(spare) if colour in own[:place] else colour for place, colour in enumerate(own)]


def run_series(
    runs: Sequence[StoredRun], values: Callable[[StoredRun], Sequence[float | None]]
) -> list[Series]:
    """A line for each run. Equal lines lie side by side, so that none hides another."""
    middle = (len(runs) - 1) / 2
    return [
        Series(str(run), values(run), colour, shift_px=2 * (place - middle))
        for place, (run, colour) in enumerate(zip(runs, distinct_colours(runs), strict=True))
    ]


def period_links(run: StoredRun) -> list[str]:
    periods = range(1, run.version.periods + 1)
    return [reverse("investigations:period", args=[run.pk, period]) for period in periods]


def limits_reached(runs: Sequence[StoredRun]) -> list[Level]:
    """The cap and the floor, each only where a run reaches it."""
    limits = {("PCAP", r.rules.price_cap) for r in runs if "price_cap" in r.event_kinds}
    limits |= {("PFLOOR", r.rules.price_floor) for r in runs if "price_floor" in r.event_kinds}
    return [Level(name, value) for name, value in sorted(limits)]


def slack_unit(name: SlackName) -> str:
    return "MWh" if name == "energy_limit" else "MW"


def slacks_in_use(runs: Sequence[StoredRun]) -> list[SlackName]:
    used = {breach.slack for run in runs for breach in run.result.schedule.breaches}
    return [name for name in SLACK_NAMES if name in used]


def smp_chart(run: StoredRun) -> Chart:
    unit = formats.price_unit(run.version.currency)
    series = [Series("SMP", run.result.smp, run.colour)]
    panel = Panel("SMP", unit, series, limits_reached([run]), scale="price", height=190)
    axis = TimeAxis.of_day(run.version.inputs)
    return Chart("Price", axis, [panel], f"{run}.", period_links(run), WHY)


def band_series(run: StoredRun, band: PriceRange) -> list[Series]:
    """The band itself, and its lower edge, so that hovering and the download give both."""
    return [
        Series("Highest SMP found", band.smp_high, run.colour, "band", down_to=band.smp_low),
        Series("Lowest SMP found", band.smp_low, run.colour, dash="dot", width=1),
    ]


def hull_series(run: StoredRun, hull: ConvexHull) -> Series:
    rules = run.rules
    paid = [min(max(price, rules.price_floor), rules.price_cap) for price in hull.price]
    colour = palette.PINK if run.colour == palette.INDIGO else palette.INDIGO
    return Series("Convex-hull price", paid, colour, dash="dash")


def price_chart(
    run: StoredRun, band: PriceRange | None = None, hull: ConvexHull | None = None
) -> Chart:
    result, unit = run.result, formats.price_unit(run.version.currency)
    prices = [
        *(band_series(run, band) if band else ()),
        Series("SMP", result.smp, run.colour, width=2.5),
        Series("Shadow price", result.shadow_price, palette.INK, width=1),
    ]
    if hull and not result.convex_hull:
        prices.append(hull_series(run, hull))
    raw = result.schedule.raw_shadow_price
    if raw != result.shadow_price:
        prices.append(Series("Raw shadow price", raw, palette.MUTED, dash="dot", width=1.5))
    added = "Convex-hull price less shadow price" if result.convex_hull else "Uplift"
    uplift = [Series(added, result.uplift, run.colour, "bar")] if any(result.uplift) else []
    panels = [
        Panel("Price", unit, prices, limits_reached([run]), scale="price", height=280),
        Panel(added, unit, uplift, height=120, empty="None in any period."),
    ]
    slacks: dict[str, list[Series]] = {}
    for name in slacks_in_use([run]):
        bars = Series(label(name), result.schedule.slack[name], palette.SLACKS[name], "bar")
        slacks.setdefault(slack_unit(name), []).append(bars)
    for measure, series in (slacks or {"": []}).items():
        panels.append(Panel("Slack", measure, series, decimals=1, height=120, empty="None in use."))
    axis = TimeAxis.of_day(run.version.inputs)
    return Chart("Prices and slack", axis, panels, period_links=period_links(run), link_hint=WHY)


def generation_chart(run: StoredRun) -> Chart:
    day = run.version.inputs
    series = [*fuel_areas(by_fuel(day, run.result.schedule.msq_mw)), demand_series(day)]
    panel = Panel("Output", "MW", series, decimals=0, height=300)
    note = "Pumping and exports are drawn below zero."
    return Chart("Generation by fuel", TimeAxis.of_day(day), [panel], note, period_links(run), WHY)


def commitment_chart(run: StoredRun) -> Chart:
    day, schedule = run.version.inputs, run.result.schedule
    max_mw = {unit.unit: unit.max_mw for unit in day.units}
    running = [name for name, on in schedule.committed.items() if any(on)]
    running.sort(key=lambda name: (-sum(schedule.committed[name]), -max_mw[name], name))
    rows = {
        name: [
            mw if on else None
            for mw, on in zip(schedule.msq_mw[name], schedule.committed[name], strict=True)
        ]
        for name in running
    }
    shades = {
        name: [mw if mw is None else round(mw / (max_mw[name] or 1), 2) for mw in row]
        for name, row in rows.items()
    }
    key = {"On, lightly loaded": "var(--heat-low)", "At full output": "var(--heat-high)"}
    heat = HeatMap("Output", "MW", rows, shades, key=key, empty="No unit is on.")
    note = f"Units that are on at some time: {len(running):,} of {len(schedule.committed):,}."
    return Chart("Commitment", TimeAxis.of_day(day), [heat], note, period_links(run), WHY)


def limits_chart(run: StoredRun) -> Chart | None:
    """Interconnector flows and reservoir levels against their limits, if the day has any."""
    day, schedule = run.version.inputs, run.result.schedule
    if not (day.interconnectors or day.reservoirs):
        return None
    instance = Instance(day, run.rules)

    def limit(name: str, values: Sequence[float], colour: str) -> Series:
        return Series(name, values, colour, dash="dash", width=1)

    panels = []
    for link in instance.links:
        name = link.row.interconnector
        series = [
            Series("Flow", schedule.flow_mw[name], palette.INDIGO),
            limit("Import capacity", link.max_import_mw.tolist(), palette.GREEN),
            limit("Export capacity", (-link.max_export_mw).tolist(), palette.ORANGE),
        ]
        panels.append(Panel(name, "MW", series, decimals=1, height=150))
    for reservoir in instance.reservoirs:
        row = reservoir.row
        targets = [mwh if mwh > row.min_mwh else None for mwh in reservoir.floor_mwh.tolist()]
        series = [
            Series("Level", schedule.reservoir_mwh[row.reservoir], palette.BLUE, "line"),
            limit("Highest", [row.max_mwh] * day.periods, palette.GREEN),
            limit("Lowest", [row.min_mwh] * day.periods, palette.ORANGE),
            Series("Target", targets, palette.RED, "dots"),
        ]
        panels.append(Panel(row.reservoir, "MWh", series, decimals=1, height=150))
    note = "Imports are positive. A reservoir's level is that at the end of the period."
    return Chart("Interconnectors and reservoirs", TimeAxis.of_day(day), panels, note)


def convergence_chart(run: StoredRun) -> Chart | None:
    """The subgradient steps of a Lagrangian relaxation, if the solver took any."""
    schedule = run.result.schedule
    if not (steps := schedule.iterations):
        return None
    x = [step.iteration for step in steps]
    duals = [
        Series("At each step", [step.dual for step in steps], palette.GREY, "line", width=1, x=x),
        Series("Best so far", [step.best_dual for step in steps], run.colour, "line", x=x),
    ]
    mismatch = Series("Mismatch", [step.mismatch_mw for step in steps], run.colour, "line", x=x)
    cost = [Level("This schedule's objective", schedule.objective)]
    panels = [
        Panel(
            "Lower bound", formats.symbol(run.version.currency), duals, cost, decimals=0, height=190
        ),
        Panel("Mismatch", "MW", [mismatch], decimals=1, height=150),
    ]
    note = "Mismatch is the root mean square of demand less the output that the trial prices draw."
    return Chart("LR convergence", Axis("Iteration"), panels, note)
