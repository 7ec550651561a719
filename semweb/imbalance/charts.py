import pandas as pd

from pricing.imbalance.period import Row
from pricing.imbalance.prices import BASES
from pricing.imbalance.stacks import PERIODS_IN_HALF_HOUR
from semweb.prices.priced_stacks import PricedDay
from semweb.published.stack import PRICE_UNIT
from semweb.ui import palette
from semweb.ui.charts import Chart, Panel, Series, TimeAxis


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
