"""The stack behind an imbalance price, drawn, and the actions that set it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from pricing.imbalance.period import PricedPeriod, Row
from pricing.markets import IMBALANCE
from pricing.wording import formats
from semweb.published.stored import Answer
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series
from semweb.ui.tables import Column, Table

PRICE_UNIT = formats.price_unit(IMBALANCE.currency)
_PARTS = {
    "Sets the price": palette.RED,
    "PAR-tagged out": palette.BLUE,
    "NIV-tagged out": palette.GREY,
}


def stack_chart(stacks: Mapping[str, PricedPeriod]) -> Chart:
    """A panel for each stack, with its actions in rank order."""
    return Chart(
        "The ranked stack",
        Axis("Bids to the left of 0, offers to the right (MWh)"),
        [_stack_panel(title, period) for title, period in stacks.items()],
        note="Width is quantity and height is price. Hatched actions are flagged.",
    )


def _stack_panel(title: str, period: PricedPeriod) -> Panel:
    bars: dict[tuple[str, bool], list[tuple[float, float, Row]]] = defaultdict(list)
    edges: list[float] = []
    replaced: list[float | None] = []
    left = sum(min(action["quantity_mwh"], 0) for action in period.actions)
    for action in sorted(period.actions, key=lambda action: action["quantity_mwh"] > 0):
        edges += [left, left + abs(action["quantity_mwh"])]
        replaced += [None if action["prbo"] == action["price"] else action["prbo"]] * 2
        for part, mwh in _parts(action):
            bars[part, action["fip"] == 0].append((left, mwh, action))
            left += mwh
    series = [
        Series(
            f"{part}, flagged" if flagged else part,
            [action["price"] for _, _, action in found],
            colour,
            "bar",
            x=[round(x, 6) for x, _, _ in found],
            bar_widths=[mwh for _, mwh, _ in found],
            notes=[f"{a['unit']}, rank {a['rank']}: {formats.mwh(mwh)}" for _, mwh, a in found],
            hatched=flagged,
        )
        for part, colour in _PARTS.items()
        for flagged in (False, True)
        if (found := bars[part, flagged])
    ]
    if any(price is not None for price in replaced):
        series.append(Series("Replaced by PMEA", replaced, palette.INK, "line", x=edges))
    levels = list(_levels(period.figures)) if series else []
    return Panel(
        title, PRICE_UNIT, series, levels, scale="price", height=320, empty="The stack is empty."
    )


def _parts(action: Row) -> list[tuple[str, float]]:
    """An action's quantity from left to right. The margin is right for offers, left for bids."""
    shares = {
        "PAR-tagged out": action["tniv"] - action["tip"],
        "Sets the price": action["tip"],
        "NIV-tagged out": 1 - action["tniv"],
    }
    parts = [(part, share * abs(action["quantity_mwh"])) for part, share in shares.items() if share]
    return parts if action["quantity_mwh"] > 0 else parts[::-1]


def _levels(figures: Mapping[str, Any]) -> Iterator[Level]:
    price, pmea = figures["price"], figures["pmea"]
    if price is not None:
        name = "Price and PMEA" if price == pmea else "Price"
        yield Level(f"{name} {formats.number(price, 2)}", price, palette.RED)
    if pmea is not None and pmea != price:
        yield Level(f"PMEA {formats.number(pmea, 2)}", pmea, palette.INK, at_right=True)


def shares_table(period: PricedPeriod) -> Table:
    columns = [
        Column("Unit"),
        Column("PRBO", PRICE_UNIT, 2),
        Column("Counted", "MWh", 3),
        Column("Adds", PRICE_UNIT, 2),
    ]
    rows = [(s.unit, s.prbo, s.mwh, s.contribution) for s in period.explanation.shares]
    return Table("The actions that set the price", columns, rows)


def leading_stack(answer: Answer) -> tuple[Chart, Table] | tuple[()]:
    """Of the stack that accounts for a price, if its actions set it."""
    if not (answer.stack and answer.stack.agrees and answer.stack.period.explanation.shares):
        return ()
    period = answer.stack.period
    return stack_chart({f"At {answer.clock(period.start_time)}": period}), shares_table(period)
