"""How far the market evidence can be trusted: the solver's part in it, and its spread over days."""

from collections.abc import Iterator, Sequence

from pricing.regulation.impact import Impact
from pricing.regulation.interval import Interval, interval_over_days
from pricing.wording.formats import money, percent, short_money, signed
from pricing.wording.phrases import counted
from semweb.proposals.market_figures import EvaluatedDay

Compared = Sequence[tuple[EvaluatedDay, Impact]]


def payments_interval(compared: Compared) -> Interval | None:
    return interval_over_days(_changes(compared))


def _changes(compared: Compared) -> list[float]:
    return [round(day.change("total_payments") or 0, 2) for _, day in compared]


def interval_in_words(compared: Compared, currency: str) -> Iterator[str]:
    found = payments_interval(compared)
    if found is None or max(-found.low, found.high) < 0.5:
        return
    ends = found.mean, found.low, found.high
    mean, low, high = (signed(short_money(each, currency)) for each in ends)
    words = (
        f"As a guide to other days, the mean of {mean} a day has a "
        f"{percent(found.confidence, 0)} interval of {low} to {high}"
    )
    if not found.differs_from_zero:
        words += ", so the effect on days in general cannot be told from zero"
        if all(change * found.mean >= 0 for change in _changes(compared)):
            words += f", although payments {'fall' if found.mean > 0 else 'rise'} on no day tested"
    yield f"{words}."


def pooling_notes(compared: Compared, plain: Impact, total: Impact, currency: str) -> Iterator[str]:
    if len(compared) == 1 and total.change("total_payments"):
        yield "One day gives no interval. Test more days to see whether the effect is typical."
    if earlier := sum(day.result.history is None for day, _ in compared):
        yield (
            f"{counted(earlier, 'day')} came from an earlier version, which compared plain solves "
            "and did not pool them."
        )
    if not (pooled := sum(bool(day.result.like_for_like) for day, _ in compared)):
        return
    alone, effect = (side.change("total_payments") or 0 for side in (plain, total))
    words = (
        f"The solver chose different commitments for the two sides on {counted(pooled, 'day')}, "
        "so they were pooled. "
    )
    if abs(alone - effect) < 0.5:
        yield f"{words}The plain solves give the same change in payments."
    else:
        yield (
            f"{words}The plain solves would change payments by {signed(money(alone, currency))}, "
            f"of which {signed(money(alone - effect, currency))} comes from the solver alone."
        )
