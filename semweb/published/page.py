"""What a page shows of a published price's answer."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from django.utils import timezone

from pricing.fetching.catalogue import FIRST_DAY, KINDS
from pricing.published.estimate import WINDOW_DAYS
from pricing.wording.phrases import listed
from semweb.prices.models import ImbalanceDay
from semweb.published import account_charts, tables
from semweb.published.auction import auction_charts, auction_links
from semweb.published.charts import Drawing
from semweb.published.stack import leading_stack
from semweb.published.stored import Answer
from semweb.ui.tables import Link

_REPORTS_ARE_KEPT = timedelta(days=92)


class WantedReports(NamedTuple):
    """A fetch that would settle more."""

    text: str
    what: list[str]
    first_day: date
    last_day: date

    @property
    def may_be_gone(self) -> bool:
        return timezone.localdate() - self.first_day > _REPORTS_ARE_KEPT


def answer_context(answer: Answer) -> dict[str, Any]:
    """For `events/answer.html` and `events/next_steps.html`."""
    drawing = Drawing(answer)
    return {
        "answer": answer,
        "query": answer.query_at(answer.start_time),
        "wanted": [(step, _wanted(answer, step.need)) for step in answer.next_steps],
        "stack_links": _stack_links(answer) + auction_links(answer),
        "auction_charts": auction_charts(answer),
        "leading_stack": leading_stack(answer),
        "waterfall": account_charts.waterfall(answer),
        "fit_chart": account_charts.fit_chart(answer),
        "cause_chart": drawing.cause_chart(links=True),
        "differences_chart": drawing.differences_chart(),
        "spells": tables.spells_table(answer),
        "beside": tables.beside_the_price(answer),
    }


def _wanted(answer: Answer, need: str) -> WantedReports | None:
    day = answer.day.trading_day
    if answer.day.synthetic or answer.market.area or day < FIRST_DAY or not answer.estimate:
        return None
    if need == "stack":
        return WantedReports("Fetch this day's stacks", ["stacks"], day, day)
    if need == "curves":
        what, text, first = ["auctions"], "Fetch this day's curves and results", day
    else:
        own = "prices" if answer.balancing else "auctions"
        kinds = {"load": "forecasts", "wind": "forecasts", "day_ahead": "auctions"}
        what = [own] * (need == "history")
        what = list(dict.fromkeys(what + [kinds.get(p, "prices") for p in answer.estimate.missing]))
        text = f"Fetch {listed(what)} for the estimate"
        first = max(day - timedelta(WINDOW_DAYS), FIRST_DAY)
    return WantedReports(text, what, first, day) if set(what) <= set(KINDS) else None


def _stack_links(answer: Answer) -> list[Link]:
    """To the stack behind the price, and to its day, if they are stored."""
    days = ImbalanceDay.objects.filter(
        trading_day=answer.day.trading_day, synthetic=answer.day.synthetic, period_count__gt=0
    )
    if answer.market.area or not (day := days.first()):
        return []
    links = [Link("The day's imbalance prices", day.get_absolute_url())]
    if answer.stack:
        start = answer.stack.period.start_time
        links.insert(0, Link(f"Explain the price at {answer.clock(start)}", day.period_url(start)))
    return links
