"""A market's section of a note."""

from pricing.markets import SEM
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from semweb.events.rows import event_rows
from semweb.notes import charts
from semweb.notes.figures import Market
from semweb.ui.papers import Blocks, Heading, Notice, Sheet
from semweb.ui.tables import Column, Link, Table
from semweb.ui.unit_names import by_owner
from semweb.units.models import unit_page_url

_ROWS = 10


def market_blocks(market: Market) -> Blocks:
    yield from _prices(market)
    yield Heading("Cost")
    yield from _cost(market)
    yield Heading("The largest episodes")
    yield from _episodes(market)
    if market.prices.title == SEM.title:
        yield Heading("Who sold, and who received uplift")
        yield from _scheduled(market)
    elif market.auction:
        yield Heading("Who sold")
        yield from _traded(market)


def _prices(market: Market) -> Blocks:
    now, parts = market.compared.figures, market.prices.parts
    if len(parts) > 1:
        days = (f"“{p.series.label}” on {counted(len(p.price.days), 'day')}" for p in parts)
        yield f"Each day takes its most final price: {listed(list(days))}."
    if not (now.gaps or now.conflicts):
        yield f"The data is complete: every one of the {now.periods:,} periods has its price."
    unit, ranges = (
        formats.price_unit(now.currency),
        {market.note.days: now, **market.compared.earlier},
    )
    columns = [Column("Period"), Column("Periods", decimals=0), Column("Gaps", decimals=0)]
    columns += [Column(name, unit, 2) for name in ("Mean", "Lowest", "Highest")]
    columns += [Column("Negative", decimals=0), Column("Episodes", decimals=0)]
    rows = [
        (str(days), f.periods, f.gaps, f.mean, f.lowest, f.highest, f.negative_periods, f.episodes)
        for days, f in ranges.items()
    ]
    yield Table(f"Period figures: {now.label}", columns, rows, marked=[0])
    yield from charts.duration_blocks(market)
    yield from charts.heat_blocks(market)


def _cost(market: Market) -> Blocks:
    now = market.compared.figures
    if now.cost is None:
        yield f"No cost can be given until the {now.needs} of these days is stored."
        return
    sources = listed([f"“{name}”" for name in now.costed_on])
    if market.prices.parts[0].is_imbalance:
        yield (
            f"An imbalance price applies only to the net imbalance volume ({sources}), which is "
            "positive when the system is short. A half hour's volume is that of its six "
            "five-minute periods together."
        )
    else:
        yield f"Cost is all of the load ({sources}) valued at this price."
    money, ranges = formats.symbol(now.currency), {market.note.days: now, **market.compared.earlier}
    names = {"cost": "Cost"}
    if now.uplift_cost is not None:
        names |= {"shadow_cost": "Shadow price", "uplift_cost": "Uplift"}
    columns = [Column("Period"), *(Column(name, money, 0) for name in names.values())]
    columns += [Column("Volume", "MWh", 0), Column("Periods costed", decimals=0)]
    rows = [
        (str(days), *(getattr(f, name) for name in names), f.volume_mwh, f.costed_periods)
        for days, f in ranges.items()
    ]
    yield Table("Cost and its parts" if len(names) > 1 else "Cost", columns, rows, marked=[0])
    yield from charts.cost_blocks(market)


def _episodes(market: Market) -> Blocks:
    mean = market.compared.figures.mean or 0
    if not (episodes := sorted(market.episodes, key=lambda event: -abs(event.value - mean))):
        yield "No price was at its cap or floor, above the threshold, or unusual."
        return
    unusual = sum(event.kinds == ("unusual_price",) for event in episodes)
    counts = f"There {'was' if len(episodes) == 1 else 'were'} {counted(len(episodes), 'episode')}"
    yield (
        f"{counts}: {len(episodes) - unusual:,} at the cap or floor or above the threshold, and "
        f"{unusual:,} at prices that were unusual for the four weeks before."
    )
    rows = [
        (
            *(Link(formats.moment(event.peak_time), event.url), label(event.kind), event.value),
            round((event.end - event.start) / 60),
            f"{cause}: {note}" if note else cause,
            Link(study.get_status_display(), study.get_absolute_url()) if study else "Not opened",
        )
        for event, cause, note, study in event_rows(episodes[:_ROWS])
    ]
    columns = [Column("Peak"), Column("Event"), Column("Price", episodes[0].unit, 2)]
    columns += [Column("Lasted", "min", 0), Column("Cause"), Column("Case")]
    yield Table("Episodes, the furthest from the mean first", columns, rows)


def _on_days(count: int, market: Market) -> str:
    return f"{count:,} of the {counted(market.note.days.days, 'day')}"


def _scheduled(market: Market) -> Blocks:
    if not (sold := market.scheduled):
        yield "No published MSQ is stored for these days, so it is not known who sold."
        return
    ledger, total = market.note.ledger, sum(one.mwh for one in sold.values())
    yield (
        f"Published MSQ covers {_on_days(len(market.schedules), market)}. Every unit that is "
        "scheduled receives the period's uplift, whichever unit's costs it is there to recover."
    )
    money, has_uplift = (
        formats.symbol(SEM.currency),
        market.compared.figures.uplift_cost is not None,
    )
    has_uplift = has_uplift or any(one.uplift for one in sold.values())
    amounts = [("Sold", "MWh", 0), ("Share", "%", 1), ("Uplift received", money, 0)]
    columns = [Column("Unit"), *(Column(*amount, adds_up=True) for amount in amounts)]
    rows = [
        (_link(unit), one.mwh, 100 * one.mwh / total, one.uplift if has_uplift else None)
        for unit, one in sold.items()
    ]
    yield from _by_unit(Table("Sales", columns, rows), "The units that sold most")
    if ledger.pending:
        yield Notice(f"The uplift of {counted(ledger.pending, 'day')} is still to be traced.")
    elif accounts := ledger.accounts(lambda entry: entry.spell.unit):
        explained = len(ledger.days) - len(ledger.unexplained)
        yield (
            f"The units that caused the uplift can be inferred on {_on_days(explained, market)}. "
            "A spell is in doubt where another unit fits as well."
        )
        amounts = [("The market paid", money, 0), ("It recovered", money, 0)]
        amounts += [("Spells", "", 0), ("In doubt", "", 0)]
        columns = [Column("Unit"), *(Column(*amount, adds_up=True) for amount in amounts)]
        caused = [
            (_link(unit), one.market_paid, one.shortfall, one.spells, one.doubtful)
            for unit, one in accounts.items()
        ]
        yield from _by_unit(
            Table("Uplift caused", columns, caused), "The units whose uplift cost most"
        )


def _link(unit: str) -> Link:
    return Link(unit, unit_page_url(unit))


def _by_unit(table: Table, title: str) -> Blocks:
    """The largest units and owners, and every one of each in the workbook."""
    yield Table(title, table.columns, list(table.rows)[:_ROWS])
    yield Sheet(table)
    if owners := by_owner(table):
        yield Table(owners.title, owners.columns, list(owners.rows)[:_ROWS])
        yield Sheet(owners)


def _traded(market: Market) -> Blocks:
    days, sold = market.traded
    if not sold:
        yield "No result of this auction is stored for these days, so it is not known who sold."
        return
    rows = [(member, mwh, 100 * mwh / sum(sold.values())) for member, mwh in sold.items()]
    hhi = formats.number(sum(share**2 for *_, share in rows), 0)
    yield (
        f"SEMOpx's results cover {_on_days(days, market)}. {rows[0][0]} sold the most, "
        f"{formats.percent(rows[0][2] / 100, 1)}, and the HHI of all sales together was {hhi}."
    )
    columns = [Column("Member"), Column("Sold", "MWh", 0), Column("Share", "%", 1)]
    yield Table("The members that sold most", columns, rows[:_ROWS])
    yield Sheet(Table(f"Sales, {market.prices.title}", columns, rows))
