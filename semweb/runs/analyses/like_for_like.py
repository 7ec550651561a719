"""A like-for-like comparison in words."""

from collections.abc import Sequence

from pricing.market.recommitment import Recommitment
from pricing.regulation.recalculation import Change
from scheduler.day import Day
from semweb.runs.analyses.results import Pair
from semweb.runs.headlines import Finding
from semweb.ui.formats import money, percent, signed
from semweb.ui.wording import counted, during, listed

_NAMED = 3
_VERBS = {
    "started": "is started and runs",
    "not_started": "no longer runs",
    "kept_on": "also runs",
    "taken_off": "is off",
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


def commitment_in_words(day: Day, changes: Sequence[Recommitment]) -> str:
    if not changes:
        return "Both sides keep the same commitment, so no start or stop is part of that."
    return f"The commitment really changes: {recommitted_in_words(day, changes)}."


def moves_in_words(change: Change, currency: str) -> str:
    """Such as "rise by €5,000 (+0.12%)"."""
    if abs(change.amount) < 0.005:
        return "do not change"
    share = "" if change.from_zero else f" ({signed(percent(change.fraction))})"
    return (
        f"{'rise' if change.amount > 0 else 'fall'} by {money(abs(change.amount), currency)}{share}"
    )


def finding(plain: Pair, pooled: Pair) -> Finding:
    day, currency = pooled.after.version.inputs, pooled.after.version.currency
    paid, cost = pooled.energy_payments, pooled.production_cost.amount
    sentence = (
        f"Like for like, energy payments {moves_in_words(paid, currency)}, and production cost "
        f"changes by {signed(money(cost, currency))}."
    )
    solver = "The two plain solves give the same figure."
    if abs(rest := plain.energy_payments.amount - paid.amount) >= 0.5:
        solver = (
            f"Between the two plain solves they {moves_in_words(plain.energy_payments, currency)}. "
            f"The difference of {money(abs(rest), currency)} comes from the solver's choice among "
            "schedules, and not from the change."
        )
    return Finding(sentence, "info", (commitment_in_words(day, pooled.recommitted), solver))
