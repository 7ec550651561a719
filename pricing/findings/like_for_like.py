"""A like-for-like comparison in words."""

from collections.abc import Sequence

from pricing.findings.runs import Finding
from pricing.regulation.recalculation import Change
from pricing.runs.recommitment import Recommitment
from pricing.wording.formats import amount, money, percent, price, signed
from pricing.wording.phrases import counted, during, listed, time_of
from scheduler.day import Day
from semweb.runs.analyses.results import Pair

_NAMED = 3
_VERBS = {
    "started": "is started and runs",
    "not_started": "no longer runs",
    "kept_on": "also runs",
    "taken_off": "is off",
    "set_to_pump": "is set to pump",
    "set_to_generate": "is set to generate",
}


def recommitted_in_words(day: Day, changes: Sequence[Recommitment]) -> str:
    """Such as "Peaker is started and runs from 17:00 to 18:00". The largest come first."""
    named = [
        f"{change.unit} {_VERBS[change.kind]} "
        + during(day, range(change.first_period, change.last_period + 1))
        for change in changes[:_NAMED]
    ]
    more = len(changes) - _NAMED
    return listed(named) + (f", with {counted(more, 'smaller change')}" if more > 0 else "")


def cause_in_words(pooled: Pair) -> str:
    """The starts that really changed, or else the period whose price moves most."""
    day, currency = pooled.after.version.inputs, pooled.after.version.currency
    if changes := pooled.recommitted:
        return f"The commitment really changes: {recommitted_in_words(day, changes)}."
    words = "Both sides keep the same commitment"
    prices = list(zip(pooled.before.result.smp, pooled.after.result.smp, strict=False))
    before, after = widest = max(prices, key=lambda pair: abs(pair[1] - pair[0]))
    if abs(after - before) < 0.005:
        return f"{words}, and the same SMP."
    return (
        f"{words}. SMP moves most at {time_of(day, prices.index(widest) + 1)}, from "
        f"{amount(before, currency)} to {price(after, currency)}."
    )


def moves_in_words(change: Change, currency: str) -> str:
    """Such as "rise by €5,000 (+0.12%)"."""
    if abs(change.amount) < 0.005:
        return "do not change"
    size = signed(percent(change.fraction)) if abs(change.fraction) >= 5e-5 else "under 0.01%"
    share = "" if change.from_zero else f" ({size})"
    return (
        f"{'rise' if change.amount > 0 else 'fall'} by {money(abs(change.amount), currency)}{share}"
    )


def finding(plain: Pair, pooled: Pair) -> Finding:
    currency = pooled.after.version.currency
    paid, cost = pooled.energy_payments, pooled.production_cost.amount
    sentence = (
        f"Like for like, energy payments {moves_in_words(paid, currency)}, and production cost "
        f"changes by {signed(money(cost, currency))}."
    )
    solver = "The two plain solves give the same figure."
    if abs(rest := plain.energy_payments.amount - paid.amount) >= 0.5:
        moves = moves_in_words(plain.energy_payments, currency)
        solver = (
            f"Between the two plain solves, payments {moves}. "
            f"The difference of {money(abs(rest), currency)} comes from the solver's choice among "
            "schedules, and not from the change."
        )
    return Finding(sentence, "info", (cause_in_words(pooled), solver))
