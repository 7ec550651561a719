from dataclasses import replace

from pricing.imbalance.period import PricedPeriod, Row
from pricing.imbalance.prices import SETTLEMENT_BASES, differs
from pricing.wording import formats
from pricing.wording.labels import label
from semweb.imbalance.charts import period_note
from semweb.imbalance.checking import Agreement
from semweb.prices.priced_stacks import PricedDay
from semweb.published.stack import PRICE_UNIT
from semweb.ui.tables import Column, Link, Table


def _price(name: str) -> Column:
    return Column(name, PRICE_UNIT, 2)


def is_notable(period: Row) -> bool:
    return bool(period["event"] or period_note(period))


def periods_table(priced: PricedDay, periods: list[Row], title: str = "Periods") -> Table:
    columns = [Column("Period"), Column("Start"), _price("Price"), _price("Published")]
    columns += [Column("QNIV", "MWh", 3), _price("PMEA"), Column("Note")]
    rows = [
        (
            period["number"],
            Link(formats.clock(period["start_time"]), priced.day.period_url(period["start_time"])),
            *(period[key] for key in ("price", "published_price", "qniv", "pmea")),
            ". ".join(filter(None, (label(period["event"] or ""), period_note(period)))),
        )
        for period in periods
    ]
    spikes = {row for row, period in enumerate(periods) if period["event"]}
    return _without_empty_published(Table(title, columns, rows, spikes), 3)


def mismatches_table(priced: PricedDay, found: Agreement) -> Table:
    columns = [Column("Start"), _price("Ours"), _price("Published")]
    columns += [Column("Difference", PRICE_UNIT, 2, signed=True), Column("First differs at")]
    outcomes = {True: "Material", False: "Not material", None: "Not known"}
    rows = [
        (
            Link(formats.clock(p["start_time"]), priced.day.period_url(p["start_time"])),
            p["price"],
            p["published_price"],
            None if p["price"] is None else p["price"] - p["published_price"],
            p["parts_at"],
            outcomes[p["material"]],
        )
        for p in found.mismatches
    ]
    material = {place for place, period in enumerate(found.mismatches) if period["material"]}
    return Table("Mismatches", [*columns, Column("For the half hour")], rows, material)


def corrections_table(halves: list[Row]) -> Table:
    columns = [Column("Half hour"), _price("First price"), _price("Corrected")]
    columns += [Column("Change", "%", 2, signed=True), Column("Outcome")]
    outcomes = {True: "Re-price", False: "Not material", None: "No settlement price"}
    rows = [
        (
            formats.clock(half["start_time"]),
            half["original_price"],
            half["corrected_price"],
            None if half["change"] is None else 100 * half["change"],
            outcomes[half["reprice"]],
        )
        for half in halves
    ]
    return Table("Corrections", columns, rows, {n for n, h in enumerate(halves) if h["reprice"]})


def settlement_table(priced: PricedDay) -> Table:
    def note(half: Row) -> str:
        text = SETTLEMENT_BASES[half["basis"]]
        text += f": {half['period_count']} of 6 periods" if half["basis"] == "incomplete" else ""
        return text + (". Differs from published" if half["differs"] else "")

    halves = priced.half_hours
    table = Table(
        "Settlement",
        [Column("Half hour"), _price("Settlement price"), _price("Published"), Column("Basis")],
        [
            (formats.clock(h["start_time"]), h["price"], h["published_price"], note(h))
            for h in halves
        ],
        marked={
            row for row, half in enumerate(halves) if half["differs"] or half["basis"] != "mean"
        },
    )
    return _without_empty_published(table, 2)


def _without_empty_published(table: Table, place: int) -> Table:
    if any(row[place] is not None for row in table.rows):
        return table
    columns, *rows = (
        [*cells[:place], *cells[place + 1 :]] for cells in (table.columns, *table.rows)
    )
    return replace(table, columns=columns, rows=rows)


def actions_table(period: PricedPeriod) -> Table:
    """For export, under the names that the reader takes."""
    keys = ["rank", "unit", "price", "quantity_mwh", "so_flag", "non_marginal_flag"]
    keys += ["fip", "prbo", "tniv", "tpar", "tip"]
    keys += ["published_tniv", "published_tpar", "published_tip", "constraints"]
    rows = [(period.start_time, *(action[key] for key in keys)) for action in period.actions]
    return Table("Actions", [Column(key) for key in ("start_time", *keys)], rows)


def published_table(period: PricedPeriod) -> Table | None:
    """Our figures beside the operator's, where it published any."""
    figures, half = period.figures, period.settlement
    pairs = [
        (name, figures[key], figures[f"published_{key}"], key)
        for name, key in (("Price", "price"), ("PMEA", "pmea"), ("QNIV", "qniv"))
    ]
    rows = [
        (name, ours, theirs, ours is not None and bool(differs(ours, theirs, key)))
        for name, ours, theirs, key in pairs
        if theirs is not None
    ]
    if half["published_price"] is not None:
        rows.append(("Settlement price", half["price"], half["published_price"], half["differs"]))
    columns = [Column("Figure"), Column("Ours", decimals=3), Column("Published", decimals=3)]
    marked = {place for place, row in enumerate(rows) if row[-1]}
    return (
        Table("Ours and published", [*columns, Column("Differs")], rows, marked) if rows else None
    )


def what_if_table(period: PricedPeriod, changed: PricedPeriod) -> Table:
    def figures(one: PricedPeriod) -> dict[str, float | None]:
        return {
            f"Price ({PRICE_UNIT})": one.figures["price"],
            f"Settlement price ({PRICE_UNIT})": one.settlement["price"],
            f"PMEA ({PRICE_UNIT})": one.figures["pmea"],
            "QNIV (MWh)": one.figures["qniv"],
        }

    rows = [
        (name, before, after, None if before is None or after is None else after - before)
        for (name, before), after in zip(
            figures(period).items(), figures(changed).values(), strict=True
        )
    ]
    columns = [Column("Figure"), Column("As it was", decimals=2), Column("What if", decimals=2)]
    return Table("What if", [*columns, Column("Change", decimals=2, signed=True)], rows)
