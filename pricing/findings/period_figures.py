"""Period figures in words: what changed from earlier periods, and what a cap or floor would do."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pricing.findings.finding import Evidence, Figure, Finding
from pricing.published.date_range import DateRange
from pricing.published.monitoring import Monitored
from pricing.published.new_limits import Repriced
from pricing.published.period_figures import PeriodFigures
from pricing.wording import formats
from pricing.wording.phrases import counted, holding, listed

NO_OTHER_BIDS = "This assumes that nobody would have bid otherwise under the new limits."
WHOLE = 0.99  # Of a range's hours. With less, a total is not compared with another.


class Compared(NamedTuple):
    """A market over a range, and over each earlier one that has any of its prices."""

    title: str
    figures: PeriodFigures
    earlier: Mapping[DateRange, PeriodFigures]


def gaps_in_words(figures: PeriodFigures, days: DateRange) -> Iterator[str]:
    """What is missing from these figures."""
    name, uncosted = _name(figures), figures.periods - figures.costed_periods
    if figures.gaps:
        yield (
            f"{name} covers {_covered(figures)} of {days}: it has prices on {figures.days:,} of "
            f"{counted(days.days, 'day')}, and lacks {counted(figures.gaps, 'period')}."
        )
    if figures.conflicts:
        yield (
            f"{name} has more than one price for {counted(figures.conflicts, 'period')}. Each of "
            "those counts once, at the mean of its prices."
        )
    if figures.cost is None:
        yield f"{name} has no cost, because no {figures.needs} goes with it."
    elif uncosted:
        yield f"{name} is not costed in {counted(uncosted, 'period')} with no {figures.needs}."
    if forecasts := [label for label in figures.costed_on if "forecast" in label.lower()]:
        yield f"{name} is costed on “{forecasts[0]}” where no load is known."


def _name(figures: PeriodFigures) -> str:
    """As the subject of a sentence: "SMP (ex-post)"."""
    name, _, run = figures.label.partition(", ")
    return f"{name} ({run})" if run and "(" not in run else figures.label


def _covered(figures: PeriodFigures) -> str:
    return formats.percent(min(figures.coverage, 0.999), 1)


def has_whole_cost(figures: PeriodFigures) -> bool:
    return figures.coverage * figures.costed_periods >= WHOLE * figures.periods > 0


def _against(now: float, then: float, shown: str) -> str:
    """Such as "28.7% above €50.30/MWh". A share of a figure that is not above 0 means nothing."""
    if round(now - then, 2) == 0:
        return f"the same as {shown}"
    way = "above" if now > then else "below"
    return (
        f"{formats.percent(abs(now / then - 1), 1)} {way} {shown}" if then > 0 else f"{way} {shown}"
    )


def market_sentences(days: DateRange, market: Compared) -> Iterator[str]:
    """The price first, then its cost, then its extremes."""
    now, currency = market.figures, market.figures.currency

    def when(earlier: DateRange) -> str:
        then = market.earlier[earlier]
        return f"in {earlier}" + f" ({_covered(then)} covered)" * (then.coverage < WHOLE)

    price = now.mean or 0
    means = [
        f"{_against(price, then.mean or 0, formats.price(then.mean, currency))} {when(past)}"
        for past, then in market.earlier.items()
    ]
    part = f" ({_covered(now)} covered)" * (now.coverage < WHOLE)
    mean = f"averaged {formats.price(now.mean, currency)} in {days}{part}"
    yield f"{_name(now)} {mean}{': ' * bool(means)}{', and '.join(means)}."
    if now.cost is not None:
        what = "The load" if now.needs == "load" else "The net imbalance volume"
        text = f"{what} cost {formats.short_money(now.cost, currency)} at that price"
        if now.uplift_cost is not None:
            text += f", of which {formats.short_money(now.uplift_cost, currency)} was uplift"
        costs = [
            f"{_against(now.cost, then.cost, formats.short_money(then.cost, currency))} in {past}"
            for past, then in market.earlier.items()
            if then.cost is not None and has_whole_cost(now) and has_whole_cost(then)
        ]
        yield f"{text}. That is {', and '.join(costs)}." if costs else f"{text}."
    negatives = [f"{then.negative_periods:,} {when(past)}" for past, then in market.earlier.items()]
    counts = [each.negative_periods for each in (now, *market.earlier.values())]
    below = f"was negative in {counted(counts[0], 'period')}" if counts[0] else "was never negative"
    yield (
        f"The price ran from {formats.amount(now.lowest, currency)} to "
        f"{formats.price(now.highest, currency)}, and {below}"
        f"{f', against {listed(negatives)}' * (any(counts) and bool(negatives))}."
    )


def market_tiles(market: Compared) -> tuple[Figure, ...]:
    now, currency = market.figures, market.figures.currency
    past, then = next(iter(market.earlier.items()), (None, None))

    def was(text: str) -> str:
        return f"{text} in {past}" if then and text != formats.MISSING else ""

    mean = was(formats.number(then.mean if then else None, 2))
    cost = was(formats.short_money(then.cost, currency)) if then and has_whole_cost(then) else ""
    counts = {"Negative periods": "negative_periods", "Episodes": "episodes"}
    return (
        Figure.price("Mean price", now.mean, currency, note=mean),
        Figure(
            name="Cost",
            value=now.cost,
            currency=currency,
            note=f"needs the {now.needs}" if now.cost is None else cost,
        ),
        *(
            Figure(
                name=name,
                value=getattr(now, key),
                decimals=0,
                note=was(formats.number(getattr(then, key, None), 0)),
            )
            for name, key in counts.items()
        ),
    )


def note_finding(days: DateRange, markets: Sequence[Compared]) -> Finding:
    """The few sentences that a market note opens with."""
    if not markets:
        return Finding(headline=f"No published price is stored for {days}.")
    (headline, *rest), *others = (list(market_sentences(days, market)) for market in markets)
    limits = [text for market in markets for text in gaps_in_words(market.figures, days)]
    for past in days.earlier:
        if lacking := [market.figures.label for market in markets if past not in market.earlier]:
            which = "" if len(lacking) == len(markets) else f" for {listed(lacking)}"
            limits.append(f"Nothing is stored of {past}{which}, so it is not compared.")
    return Finding(
        headline=headline,
        tone="info",
        reasons=(" ".join(rest), *(" ".join(sentences) for sentences in others)),
        limits=tuple(limits),
    )


def limits_in_words(repriced: Repriced, currency: str) -> str:
    """Such as "a cap of €300.00/MWh"."""
    limits = {"cap": repriced.cap, "floor": repriced.floor}
    given = [f"a {n} of {formats.price(v, currency)}" for n, v in limits.items() if v is not None]
    return listed(given) or "the market's own cap and floor"


def repriced_sentence(repriced: Repriced, currency: str, needs: str) -> str:
    """What follows "A cap of 300"."""
    tried, change = counted(repriced.periods_tried, "period"), repriced.cost_change
    if not repriced.periods and repriced.at_old_limit:
        return (
            f"has an effect that published prices cannot show: {repriced.at_old_limit:,} of "
            f"{tried} stood at the old limit."
        )
    if not repriced.periods:
        return f"changes none of the {tried} tried."
    text = f"changes {repriced.periods:,} of {tried}"
    if change is None:
        return f"{text}. The money is not known, because they have no {needs}."
    way = "lowers" if change < 0 else "raises"
    return f"{text}, and {way} the cost of the {needs} by {formats.money(abs(change), currency)}."


def repriced_limits(repriced: Repriced, needs: str) -> tuple[str, ...]:
    is_long = any((c.proposed - c.published) * (c.cost_change or 0) < 0 for c in repriced.largest)
    return holding(
        {
            "Where the system was long, its volume is negative. A lower price then raises the "
            "cost, because those who were long are paid less.": is_long and needs != "load",
            f"Prices stood at the old cap or floor in {counted(repriced.at_old_limit, 'period')}. "
            "A wider limit could have let them go further, and published prices cannot say how "
            "far, so they are left as they were.": repriced.at_old_limit,
            f"The money leaves out {counted(repriced.uncosted_periods, 'changed period')} with no "
            f"{needs}.": repriced.uncosted_periods and repriced.cost_change is not None,
            f"For {counted(repriced.without_five_minute, 'half hour')}, the five-minute prices "
            "are not all there, so the half hour's own price was clipped. That misses a "
            "five-minute price beyond the limit in a half hour whose mean is within it, so the "
            "effect may be larger.": repriced.without_five_minute,
        }
    )


def monitor_finding(monitored: Monitored) -> Finding:
    days, parts = DateRange(monitored.first_day, monitored.last_day), []
    for series in monitored.series:
        if not series.periods:
            parts.append(Evidence(title=series.label, sentences=(f"It has no price in {days}.",)))
            continue
        sentences = list(market_sentences(days, Compared(series.label, series, {})))
        if repriced := series.repriced:
            limits = limits_in_words(repriced, series.currency)
            effect = repriced_sentence(repriced, series.currency, series.needs)
            sentences += [f"A{limits[1:]} {effect}", *repriced_limits(repriced, series.needs)]
        sentences += gaps_in_words(series, days)
        parts.append(Evidence(title=series.label, sentences=tuple(sentences)))
    count = sum(bool(series.periods) for series in monitored.series)
    return Finding(
        headline=f"{days} has prices in {count:,} series." if count else f"{days} has no prices.",
        evidence=tuple(parts),
        limits=(NO_OTHER_BIDS,) * any(series.repriced for series in monitored.series),
    )
