"""The charts of a preview."""

from pricing.published.roles import MONEY_ROLES, POWER_ROLES
from pricing.published.series import PriceSeries
from pricing.wording import formats
from scheduler.day import Day
from semweb.days.charts import demand_chart, offer_stack_chart
from semweb.days.supply import Supply
from semweb.ui.charts import Axis, Chart, Panel, Series

_MOST_POINTS = 1000


def day_charts(day: Day) -> list[Chart]:
    supply = Supply(day)
    peak = max(day.demand[: day.trading_periods], key=lambda row: row.schedule_demand_mw)
    return [demand_chart(day, supply), offer_stack_chart(day, peak.period, supply)]


def price_chart(prices: PriceSeries) -> Chart:
    if len(prices.points) <= _MOST_POINTS:
        title = "Prices" if prices.makes_events else "Values"
        times = [
            f"{point.start_time.astimezone(point.market.clock):%Y-%m-%d %H:%M}"
            for point in prices.points
        ]
        values = [point.price for point in prices.points]
    else:
        title = "Peak of each trading day"
        peaks = {day: float(own.max()) for day, own in prices.prices_by_day().items()}
        times, values = list(map(str, peaks)), list(peaks.values())
    series = Series(
        prices.label, values, None, "dots" if len(values) < 3 else "line", width=1.5, x=times
    )
    if prices.role in MONEY_ROLES:
        panel = Panel(
            "", formats.price_unit(prices.market.currency), [series], scale="price", height=180
        )
    else:
        unit = "MW" if prices.role in POWER_ROLES else "MWh" if prices.role == "qniv" else ""
        panel = Panel("", unit, [series], height=180)
    return Chart(title, Axis(kind="date"), [panel])
