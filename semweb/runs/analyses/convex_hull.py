"""A run's convex-hull prices in words, tables and charts."""

from pricing.findings.runs import Finding
from pricing.regulation.recalculation import Change
from pricing.runs.run import ConvexHull
from pricing.wording import formats
from semweb.runs.analyses.results import Analyses
from semweb.runs.charts import hull_series
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart, Panel, Series, TimeAxis
from semweb.ui.papers import Blocks, Conclusion
from semweb.ui.tables import Column, Table

_UNITS_IN_A_PAPER = 12


def finding(run: StoredRun, hull: ConvexHull) -> Finding:
    currency = run.version.currency
    change = Change(before=hull.smp_payments, after=hull.total_payments)
    total, usual = (formats.short_money(each, currency) for each in (change.after, change.before))
    against = (
        f"{formats.percent(abs(change.fraction), 1)} {'more' if change.amount > 0 else 'less'}"
    )
    against = f"{against} than" if abs(change.amount) >= 0.005 else "the same as"
    sentence = (
        f"At convex-hull prices the market pays {total}, which is {against} the {usual} that it "
        f"pays with uplift. That includes {formats.money(hull.side_payments, currency)} of side "
        "payments for lost opportunity."
    )
    value, reached = formats.money(hull.dual_value, currency), max(hull.tolerance, 1e-8)
    share = f"{formats.number(100 * reached)}%"
    notes = [f"The dual value is {value}, proven within {share} of its maximum."]
    if not hull.converged:
        notes.append("The search stopped short of its tolerance, so these prices are approximate.")
    if any(not run.rules.price_floor <= price <= run.rules.price_cap for price in hull.price):
        notes.append("Payments are at prices held between the floor and the cap.")
    return Finding(sentence, "info" if hull.converged else "warning", tuple(notes))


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
    columns = [Column("Unit"), Column("Lost opportunity", formats.symbol(run.version.currency), 2)]
    return Table("Lost opportunity by unit", columns, rows[:most])


def convex_hull_blocks(found: Analyses) -> Blocks:
    if not (hull := found.convex_hull):
        return
    run = found.run
    said = finding(run, hull)
    yield (
        "Convex-hull prices do not depend on which schedule the solver chose. A unit's lost "
        "opportunity is its best profit at those prices, less its profit on this schedule."
    )
    yield Conclusion(said.sentence)
    yield " ".join(said.cautions)
    lines = [Series("SMP", run.result.smp, run.colour), hull_series(run, hull)]
    panel = Panel("Price", formats.price_unit(run.version.currency), lines, scale="price")
    yield Chart("SMP and the convex-hull price", TimeAxis.of_day(run.version.inputs), [panel])
    yield schemes_table(run, hull)
    if (lost := lost_opportunity_table(run, hull, _UNITS_IN_A_PAPER)).rows:
        yield Table("The largest lost opportunities", lost.columns, lost.rows)
