"""A published price's answer as a report to send."""

from django.utils import timezone

from pricing.wording import formats
from semweb.published import account_charts, tables
from semweb.published.auction import auction_charts
from semweb.published.charts import Drawing
from semweb.published.stack import leading_stack
from semweb.published.stored import Answer
from semweb.ui.papers import Blocks, Facts, Paper, Section

_UPLIFT_METHOD = (
    "SMP is the shadow price plus uplift. Uplift is the least addition, by the sum of its squares, "
    "that lets each unbroken spell of a unit's operation earn its start, no-load and energy costs. "
    "It is therefore a sum of the output profiles of the spells that only just earn them, each "
    "scaled by a weight of at least 0.",
    "The fewest spells, six at most, are sought whose published Market Schedule Quantities (MSQ) "
    "match the uplift within 1.5 cent in every period. What a spell recovered is the uplift on its "
    "own output, and its cost is that plus what it earned at the shadow price. What the market "
    "paid is its share of the uplift on the output of all units. No offers are used, so these are "
    "inferences.",
)
_BALANCING_METHOD = (
    "QNIV, the net imbalance volume, is the sum of the accepted offers and bids, and is positive "
    "when the system is short. PMEA is the price of the most marginal action that is not flagged "
    "as constrained. The imbalance price is the mean price of the most marginal actions that meet "
    "QNIV, none counted beyond PMEA. A period that cannot be priced takes the Market Back Up Price."
)
_ESTIMATE_METHOD = (
    "No central schedule sets this price, so its account is a statistical estimate. The usual "
    "price is the median at the same clock time over the 28 trading days before. Over those days, "
    "a curve that never falls is fitted to the price against net demand, which is the load "
    "forecast less the wind forecast. The expected price is that curve's, plus its median error at "
    "the same clock time. Nothing from the day itself enters a fit.",
    "An intraday or imbalance price starts from the day-ahead price of its period. For an "
    "imbalance price, the curve is of its difference from that price against the net imbalance "
    "volume. What the parts leave of the difference from usual is unexplained.",
)


def answer_paper(answer: Answer, *, alone: bool = True) -> Paper:
    """Within an investigation it is not `alone`, and that says when it was made."""
    drawing, day = Drawing(answer), answer.day
    cause = (
        *leading_stack(answer),
        *(account_charts.waterfall(answer), drawing.cause_chart(links=False)),
        *(account_charts.fit_chart(answer), tables.spells_table(answer)),
    )
    beside = *tables.beside_the_price(answer), drawing.differences_chart()
    return Paper(
        answer.title,
        series="A published price",
        file_name=f"published-price-{answer.start_time:%Y-%m-%d-%H%M}",
        finding=answer.finding,
        subtitle=f"{answer.series}. Trading day {formats.calendar_date(day.trading_day)}.",
        notices=["The data is synthetic. No unit or price here is real."] * day.synthetic,
        sections=[
            Section("The price and its cause", filter(None, cause)),
            Section("The auction", auction_charts(answer)),
            Section("Beside other figures", filter(None, beside)),
            Section("Method and sources", _method(answer, alone)),
        ],
        clock=answer.market.clock_in_words,
    )


def _method(answer: Answer, alone: bool) -> Blocks:
    if answer.balancing:
        yield _BALANCING_METHOD
    if answer.account:
        is_later = answer.balancing or answer.series.role == "intraday_price"
        yield from _ESTIMATE_METHOD[: 2 if is_later else 1]
    elif not answer.estimate:
        yield from _UPLIFT_METHOD[: 2 if answer.attribution else 1]
    sources = [row.source for row in answer.day.stored.values()]
    sources += [msq.source for msq in answer.day.msq_days]
    files = "; ".join(dict.fromkeys(filter(None, sources))) or "Not recorded"
    yield Facts([("Files", files), *[("Report made", formats.moment(timezone.now()))] * alone])
