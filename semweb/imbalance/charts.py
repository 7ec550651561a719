from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from pricing.imbalance.period import PricedPeriod, Row
from pricing.imbalance.prices import BASES
from pricing.imbalance.stacks import PERIODS_IN_HALF_HOUR
from pricing.markets import IMBALANCE
from pricing.wording import formats
from semweb.prices.priced_stacks import PricedDay
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series, TimeAxis

PRICE_UNIT = formats.price_unit(IMBALANCE.currency)
_PARTS = {
    "Sets the price": palette.RED,
    "PAR-tagged out": palette.BLUE,
    "NIV-tagged out": palette.GREY,
}


def day_chart(priced: PricedDay) -> Chart:
    day, prices, stacks = priced.day, priced.prices, priced.stacks
    times = pd.DatetimeIndex([day.start_of(number + 1) for number in range(day.length)])
    periods = {row["number"] - 1: row for row in priced.periods}

    def by_period(values: "pd.Series[float]") -> list[float | None]:
        return list(values.reindex(times))

    def by_half_hour(values: "pd.Series[float]") -> list[float | None]:
        return list(values.reindex(times[::PERIODS_IN_HALF_HOUR]).repeat(PERIODS_IN_HALF_HOUR))

    notes = [period_note(periods[t]) if t in periods else "No stack" for t in range(day.length)]
    lines = [
        Series(
            "Five-minute", by_period(prices.periods["price"]), palette.BLUE, width=1.3, notes=notes
        ),
        Series("Settlement", by_half_hour(prices.settlement["price"]), palette.ORANGE),
    ]
    if len(published := stacks.periods["published_price"].dropna()):
        lines.append(
            Series("Published five-minute", by_period(published), palette.INK, "dots", width=0.7)
        )
    if len(settled := stacks.settlement_prices):
        lines.append(
            Series("Published settlement", by_half_hour(settled), palette.OLIVE, dash="dot")
        )
    if len(flagged := prices.periods["price"][prices.periods["all_flagged"]].dropna()):
        lines.append(
            Series("Every action flagged", by_period(flagged), palette.PINK, "dots", width=2.2)
        )
    volume = Series("QNIV", by_period(prices.periods["qniv"]), palette.GREEN, "bar")
    return Chart(
        "Prices and net imbalance",
        TimeAxis(day.start, 5, day.length),
        [
            Panel("Imbalance price", PRICE_UNIT, lines, scale="price", height=280),
            Panel("QNIV: short is positive", "MWh", [volume], decimals=3, height=130),
        ],
        period_links=[day.period_url(time) if t in periods else "" for t, time in enumerate(times)],
        link_hint="Click to see why",
    )


def period_note(period: Row) -> str:
    """What is unusual about how a period was priced, if anything."""
    notes = [] if period["basis"] == "actions" else [BASES[period["basis"]]]
    if period["all_flagged"] and period["basis"] != "all_flagged":
        notes.append(BASES["all_flagged"])
    if period["price"] is None:
        notes.append("No back-up price")
    if period["differs"]:
        notes.append("Differs from published")
    return ". ".join(notes)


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
