"""An auction's tables: a day's periods, and a period's sellers."""

from collections.abc import Callable, Sequence
from datetime import datetime

from pricing.published.auctions.periods import AuctionPeriod
from pricing.published.auctions.trades import Departure, Sales
from pricing.wording import formats
from semweb.ui.tables import Column, Link, Table


def periods_table(
    periods: Sequence[AuctionPeriod], currency: str, link: Callable[[datetime], str]
) -> Table:
    """A column that would say nothing all day is left out."""
    unit = formats.price_unit(currency)
    columns = {
        "published_price": Column("Published", unit, 2),
        "price": Column("Curves cross", unit, 2),
        "price_low": Column("From", unit, 2),
        "price_high": Column("To", unit, 2),
        "shifted_price": Column("With the shift", unit, 2),
        "volume_mw": Column("Volume", "MW", 0),
        "mw_to_cap": Column("To the cap", "MW", 0),
        "mw_to_threshold": Column("To the threshold", "MW", 0),
        "mw_to_floor": Column("To the floor", "MW", 0),
        "sold_mw": Column("Sold", "MW", 0),
        "hhi": Column("HHI", decimals=0),
    }
    names = [name for name in columns if any(getattr(p, name) is not None for p in periods)]
    if all(period.price_low == period.price_high for period in periods):
        names = [name for name in names if name not in ("price_low", "price_high")]
    rows = [
        (Link(formats.clock(p.start_time), link(p.start_time)), *(getattr(p, n) for n in names))
        for p in periods
    ]
    marked = [place for place, period in enumerate(periods) if period.problem]
    return Table("Periods", [Column("Time"), *map(columns.__getitem__, names)], rows, marked)


def sales_table(sales: Sales) -> Table:
    total_mw, largest = sales.sold_mw, sorted(sales.by_unit.items(), key=lambda item: -item[1])
    rows = [(unit.name, unit.member, mw, 100 * mw / total_mw) for unit, mw in largest]
    columns = [
        Column("Unit"),
        Column("Member"),
        Column("Sold", "MW", 1, adds_up=True),
        Column("Share", "%", 1, adds_up=True),
    ]
    return Table("Sales by unit", columns, rows)


def departures_table(found: Sequence[Departure]) -> Table:
    columns = [
        *(Column("Unit"), Column("Member"), Column("Sold", "MW", 1), Column("Usual", "MW", 1)),
        *(Column("Change", "MW", 1, signed=True), Column("Days as far out", decimals=0)),
    ]
    rows = [
        (one.unit.name, one.unit.member, one.sold_mw, one.usual_mw, one.change_mw, one.days_as_far)
        for one in found
    ]
    return Table("Less or more than usual", columns, rows)
