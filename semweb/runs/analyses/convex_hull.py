"""A run's convex-hull prices in tables and charts."""

from pricing.findings.convex_hull import convex_hull_finding
from pricing.runs.run import ConvexHull
from pricing.wording import formats
from semweb.runs.analyses.results import Analyses
from semweb.runs.charts import hull_series
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart, Panel, Series, TimeAxis
from semweb.ui.papers import Blocks, finding_blocks
from semweb.ui.tables import Column, Table

_UNITS_IN_A_PAPER = 12


def schemes_table(run: StoredRun, hull: ConvexHull) -> Table:
    money = formats.symbol(run.version.currency)
    rows = [
        ("Shadow price and uplift", hull.smp_payments, 0, hull.smp_payments),
        ("Convex hull", hull.energy_payments, hull.side_payments, hull.total_payments),
    ]
    columns = [Column(name, money, 0) for name in ("Energy", "Side payments", "Total")]
    return Table("Payments under each scheme", [Column("Scheme"), *columns], rows)


def lost_opportunity_table(run: StoredRun, hull: ConvexHull, most: int | None = None) -> Table:
    """The largest first. A unit that loses nothing is left out."""
    amounts = [*hull.lost_opportunity.items(), ("Balance slacks", hull.slack_lost_opportunity)]
    rows = sorted((row for row in amounts if row[1] >= 0.005), key=lambda row: -row[1])
    columns = [
        Column("Unit"),
        Column("Lost opportunity", formats.symbol(run.version.currency), 2, adds_up=most is None),
    ]
    return Table("Lost opportunity by unit", columns, rows[:most])


def convex_hull_blocks(found: Analyses) -> Blocks:
    if not (hull := found.convex_hull):
        return
    run = found.run
    yield (
        "Convex-hull prices do not depend on which schedule the solver chose. A unit's lost "
        "opportunity is its best profit at those prices, less its profit on this schedule."
    )
    yield from finding_blocks(convex_hull_finding(run.version.inputs, hull, run.rules))
    lines = [Series("SMP", run.result.smp, run.colour), hull_series(run, hull)]
    panel = Panel("Price", formats.price_unit(run.version.currency), lines, scale="price")
    yield Chart("SMP and the convex-hull price", TimeAxis.of_day(run.version.inputs), [panel])
    yield schemes_table(run, hull)
    if (lost := lost_opportunity_table(run, hull, _UNITS_IN_A_PAPER)).rows:
        yield Table("The largest lost opportunities", lost.columns, lost.rows)
