"""The tables under a published price's finding."""

from datetime import UTC, datetime

from django.urls import reverse

from pricing.published.drivers import PARTS
from pricing.wording import formats
from pricing.wording.phrases import listed
from semweb.published.stored import Answer
from semweb.ui.tables import Column, Link, Table


def spells_table(answer: Answer) -> Table | None:
    if not (answer.attribution and (spells := answer.attribution.spells)):
        return None
    symbol = formats.symbol(answer.market.currency)
    columns = [
        *(Column("Unit"), Column("Spell")),
        Column(f"Uplift at {answer.clock(answer.start_time)}", answer.unit, 2),
        *(Column(name, symbol, 0) for name in ("Cost", "Recovered", "The market paid")),
        Column("Units that fit as well"),
    ]
    rows = [
        (
            *(spell.unit, answer.span(spell).removeprefix("from "), spell.uplift[answer.place]),
            *(spell.cost, spell.shortfall, spell.market_paid, listed(spell.alternatives) or "None"),
        )
        for spell in spells
    ]
    return Table("The spells behind the day's uplift", columns, rows)


def balancing_table(answer: Answer) -> Table | None:
    if len(answer.balancing) < 2:
        return None
    columns = [
        *(Column("Start"), Column("Imbalance price", answer.unit, 2), Column("QNIV", "MWh", 2)),
        *(
            Column("PMEA", answer.unit, 2),
            Column("Back-up price", answer.unit, 2),
            Column("Took it"),
        ),
    ]
    rows = [(answer.clock(one.start_time), *one[1:5], one.took_backup) for one in answer.balancing]
    return Table("The half hour's five-minute periods", columns, rows)


def contrasts_table(answer: Answer) -> Table | None:
    columns = [
        *(Column("Outcome"), Column("Value", decimals=2)),
        *(Column("Set against"), Column("Its value", decimals=2)),
        *(Column("Difference", decimals=2, signed=True), Column("Unit")),
    ]
    rows = [
        (
            *(one.outcome.label, one.actual, one.expectation.label, one.expected),
            *(one.actual - one.expected, "MW" if one.is_power else answer.unit),
        )
        for one in answer.comparisons.contrasts
    ]
    return Table(f"Outcome and expectation at {answer.clock()}", columns, rows) if rows else None


def markets_table(answer: Answer) -> Table | None:
    markets = answer.comparisons.markets
    columns = [Column("Market"), Column("Price", answer.unit, 2)]
    columns.append(Column("Against this price", answer.unit, 2, signed=True))
    rows = [
        (
            Link(str(series), Answer(answer.day, series, answer.start_time).url),
            price,
            None if series == answer.series else price - answer.price,
        )
        for series, price in markets
    ]
    own = [place for place, (series, _) in enumerate(markets) if series == answer.series]
    return Table(f"Each market at {answer.clock()}", columns, rows, own) if rows else None


def conditions_table(answer: Answer) -> Table | None:
    conditions = answer.comparisons.conditions
    columns = [*map(Column, ("Series", f"At {answer.clock()}", "Median", "Unit", "How rare"))]
    rows = [
        (one.series.label, one.value, one.median, one.unit, f"{one.rank} of {one.days:,} days")
        for one in conditions
    ]
    rare = [place for place, one in enumerate(conditions) if one.is_rare]
    return Table("Against this time of day and season", columns, rows, rare) if rows else None


def similar_table(answer: Answer) -> Table | None:
    estimate, account = answer.estimate, answer.account
    if not (estimate and account and account.parts and estimate.similar):
        return None
    units = {"day_ahead": (answer.unit, 2), "imbalance_volume": ("MWh", 1)}
    columns = [Column("Start"), Column("Price", answer.unit, 2)]
    columns += [Column(PARTS[part], *units.get(part, ("MW", 0))) for part in account.parts]
    rows: list[tuple[object, ...]] = [("This period", answer.price, *account.levels.values())]
    for one in estimate.similar:
        start = datetime.fromtimestamp(one.start, UTC)
        page = reverse("events:day", args=[answer.market.trading_day(start)])
        link = Link(formats.moment(answer.local(start)), page + answer.query_at(start))
        rows.append((link, one.price, *one.levels.values()))
    return Table("The earlier periods most like it", columns, rows, [0])


def beside_the_price(answer: Answer) -> list[Table]:
    made = similar_table, markets_table, conditions_table, balancing_table, contrasts_table
    return [table for make in made if (table := make(answer))]
