"""What a price's page and paper show of the auction that set it."""

from semweb.auctions.charts import curve_charts, sellers_chart
from semweb.prices.auction_store import auction_behind
from semweb.published.stored import Answer
from semweb.ui.charts import Chart
from semweb.ui.tables import Link


def auction_charts(answer: Answer) -> list[Chart]:
    if (known := answer.auction) is None:
        return []
    sellers = [sellers_chart(known.sales)] if known.sales and known.sales.by_unit else []
    return [*curve_charts(known.day, known.period, None)[:1], *sellers]


def auction_links(answer: Answer) -> list[Link]:
    row = answer.auction and auction_behind(answer.series, answer.day.trading_day)
    if not (row and answer.auction) or answer.start_time not in answer.auction.day.starts:
        return []
    text = "Supply, demand and what if" if answer.auction.has_curves else "Sales by unit"
    return [Link(text, row.period_url(answer.start_time))]
