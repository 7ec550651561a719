"""The effect of a change, such as a what-if, with the solver's luck taken out."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.findings.comparison import EVENTS, Compared, Side, numbered
from pricing.findings.finding import Figure, Finding
from pricing.regulation.recalculation import Change, WidestMove
from pricing.runs import payments
from pricing.runs.recommitment import Recommitment, recommitments
from pricing.wording.formats import amount, money, mwh, percent, price, signed
from pricing.wording.phrases import counted, during, holding, listed, time_of
from scheduler.day import Day
from scheduler.schedule import CLEAN_MWH

_NAMED = 3
_VERBS = {
    "started": "is started and runs",
    "not_started": "no longer runs",
    "kept_on": "also runs",
    "taken_off": "is off",
    "set_to_pump": "is set to pump",
    "set_to_generate": "is set to generate",
}


class Effect(NamedTuple):
    """Two runs of a day that were made in the same way: before a change, and after it."""

    before: Compared
    after: Compared

    @property
    def energy_payments(self) -> Change:
        before, after = (sum(payments.payments_by_period(one.day, one.run)) for one in self)
        return Change(before=before, after=after)

    @property
    def production_cost(self) -> Change:
        before, after = (one.run.schedule.production_cost for one in self)
        return Change(before=before, after=after)

    @property
    def unserved_mwh(self) -> Change:
        return Change(before=self.before.unserved_mwh, after=self.after.unserved_mwh)

    @property
    def recommitted(self) -> list[Recommitment]:
        return recommitments(self.before.run, self.after.run, self.before.day.period_hours)


def what_if_finding(plain: Sequence[Side], pooled: Sequence[Side] | None = None) -> Finding:
    """Each is the runs before and after a change: as solved, and from `like_for_like`."""
    solved, effect = Effect(*numbered(plain)), Effect(*numbered(pooled or plain))
    day, paid, cost = effect.after.day, effect.energy_payments, effect.production_cost
    currency, unserved = day.day.currency, effect.unserved_mwh
    headline = (
        f"{'Like for like' if pooled else 'Between the two plain solves'}, energy payments "
        f"{moves_in_words(paid, currency)}, and production cost changes by "
        f"{signed(money(cost.amount, currency))}. {unserved_in_words(unserved, cost.amount)}"
    )
    reasons = [
        _event_in_words(solved, effect),
        cause_in_words(
            day, effect.recommitted, WidestMove.between(effect.before.run, effect.after.run)
        ),
        _solver_in_words(solved, effect) if pooled else "",
    ]
    limits = {
        "Some of the difference may come from the solver's choice among schedules.": not pooled,
        "The time limit cut this comparison short, so its figures are provisional.": any(
            one.is_cut_short for one in (*solved, *effect)
        ),
    }
    return Finding(
        headline=headline.strip(),
        tone="warning" if unserved.amount >= CLEAN_MWH else "info",
        reasons=tuple(filter(None, reasons)),
        figures=_figures(effect),
        limits=holding(limits),
    )


def _figures(effect: Effect) -> tuple[Figure, ...]:
    """Each is after the change, with what it was before."""
    currency, unserved = effect.after.day.day.currency, effect.unserved_mwh
    was, peak = (max(one.run.smp) for one in effect)
    sums = {"Energy payments": effect.energy_payments, "Production cost": effect.production_cost}
    return (
        Figure.price("Peak SMP", peak, currency, note=f"from {amount(was, currency)}", term="smp"),
        *(
            Figure(
                name=name,
                value=change.after,
                currency=currency,
                note=f"from {money(change.before, currency)}",
            )
            for name, change in sums.items()
        ),
        Figure(
            name="Unserved energy",
            value=unserved.after,
            unit="MWh",
            note=f"from {mwh(unserved.before)}",
        ),
    )


def unserved_in_words(unserved: Change, cost_change: float) -> str:
    """What must stand beside a change in cost. Empty if the same demand is served."""
    if abs(unserved.amount) < CLEAN_MWH:
        return ""
    words = f"Unserved energy goes from {mwh(unserved.before)} to {mwh(unserved.after)}"
    seeming = unserved.amount > 0 and cost_change <= -0.005
    return f"{words}, so that is not a saving." if seeming else f"{words}."


def _event_in_words(solved: Effect, effect: Effect) -> str:
    """Whether the change makes or cures the gravest event, where the plain solves may mislead."""
    for kind, name, _ in EVENTS:
        seen, real = ([one.has(kind) for one in pair] for pair in (solved, effect))
        if real[0] != real[1]:
            return f"The change {'removes' if real[0] else 'brings'} {name}."
        if real[0]:
            return f"The day has {name} both before and after the change."
        if any(seen):
            which = "Both plain solves have" if all(seen) else "One plain solve has"
            return (
                f"{which} {name}, but like for like neither side does. So the solver "
                f"caused it, and the change {'did not cure it' if seen[0] else 'did not'}."
            )
    return ""


def _solver_in_words(solved: Effect, effect: Effect) -> str:
    currency = effect.after.day.day.currency
    if abs(rest := solved.energy_payments.amount - effect.energy_payments.amount) < 0.5:
        return "The two plain solves give the same figure."
    moves = moves_in_words(solved.energy_payments, currency)
    return (
        f"Between the two plain solves, payments {moves}. "
        f"The difference of {money(abs(rest), currency)} comes from the solver's choice among "
        "schedules, and not from the change."
    )


def cause_in_words(day: Day, changes: Sequence[Recommitment], widest: WidestMove | None) -> str:
    """The starts that really changed, or else the period whose price moves most."""
    if changes:
        return f"The commitment really changes: {recommitted_in_words(day, changes)}."
    words, currency = "Both sides keep the same commitment", day.day.currency
    if widest is None:
        return f"{words}."
    if abs(widest.amount) < 0.005:
        return f"{words}, and the same SMP."
    return (
        f"{words}. SMP moves most at {time_of(day, widest.period)}, from "
        f"{amount(widest.before, currency)} to {price(widest.after, currency)}."
    )


def recommitted_in_words(day: Day, changes: Sequence[Recommitment]) -> str:
    """Such as "Peaker is started and runs from 17:00 to 18:00". The largest come first."""
    named = [
        f"{change.unit} {_VERBS[change.kind]} "
        + during(day, range(change.first_period, change.last_period + 1))
        for change in changes[:_NAMED]
    ]
    more = len(changes) - _NAMED
    return listed(named) + (f", with {counted(more, 'smaller change')}" if more > 0 else "")


def moves_in_words(change: Change, currency: str) -> str:
    """Such as "rise by €5,000 (+0.12%)"."""
    if abs(change.amount) < 0.005:
        return "do not change"
    size = signed(percent(change.fraction)) if abs(change.fraction) >= 5e-5 else "under 0.01%"
    share = "" if change.from_zero else f" ({size})"
    return (
        f"{'rise' if change.amount > 0 else 'fall'} by {money(abs(change.amount), currency)}{share}"
    )
