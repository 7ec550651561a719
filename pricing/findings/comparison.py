"""Runs side by side, each against the first."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.findings.finding import Finding
from pricing.runs.payments import unserved_mwh
from pricing.runs.run import Run
from pricing.wording import formats
from pricing.wording.labels import Tone, label
from pricing.wording.phrases import capital, listed, time_of
from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.schedule import CLEAN_MWH

HALF_CENT = 0.005
# The gravest first.
EVENTS: tuple[tuple[str, str, Tone], ...] = (
    ("price_cap", "the price cap", "bad"),
    ("price_floor", "the price floor", "bad"),
    ("high_price", "a high price", "warning"),
    ("slack", "slack", "warning"),
)


class Compared(NamedTuple):
    """A run, with its day and what a sentence calls it."""

    day: Day
    run: Run
    number: int = 0  # Without one, its place in the comparison.
    description: str = ""  # Without one, its solver.

    def has(self, kind: str) -> bool:
        return any(event.kind == kind for event in self.run.events)

    @property
    def unserved_mwh(self) -> float:
        return unserved_mwh(self.day, self.run)

    @property
    def is_cut_short(self) -> bool:
        return self.run.schedule.status == "time_limit"


Side = Compared | tuple[Day, Run]


def numbered(sides: Sequence[Side]) -> list[Compared]:
    runs = [Compared(*side) for side in sides]
    if len(runs) < 2:
        raise InputError("A comparison needs at least two runs.")
    if len({(one.day.period_hours, one.day.day.currency) for one in runs}) > 1:
        raise InputError("Runs can be compared only if their period length and currency agree.")
    return [one._replace(number=one.number or place) for place, one in enumerate(runs, 1)]


def smp_difference(first: Run, run: Run) -> list[float]:
    return difference(first.smp, run.smp)


def difference(first: Sequence[float], second: Sequence[float]) -> list[float]:
    return [round(new - old, 7) for old, new in zip(first, second, strict=False)]


def comparison_finding(sides: Sequence[Side]) -> Finding:
    """Whether the worst event is common to the runs, and how far their prices differ."""
    runs = numbered(sides)
    prices = _widest_difference(runs)
    served = [_unserved(runs[0], one) for one in runs[1:]]
    stopped = [f"run {one.number}" for one in runs if one.is_cut_short]
    limits = [_cost_within_gap(runs[0], one) for one in runs[1:]]
    if stopped:
        limits.append(f"The time limit stopped {listed(stopped)}, so a repeat may differ.")
    headline = f"{'Neither' if len(runs) == 2 else 'No'} run has a price event. {prices}"
    tone: Tone = "good"
    for kind, name, gravity in EVENTS:
        if any(one.has(kind) for one in runs):
            headline, tone, served = _who_has(runs, kind, name), gravity, [prices, *served]
            break
    return Finding(
        headline=headline,
        tone=tone,
        reasons=tuple(filter(None, served)),
        limits=tuple(filter(None, limits)),
    )


def _widest_difference(runs: Sequence[Compared]) -> str:
    first = runs[0]
    widest, period, other = max(
        (
            (abs(change), period, one.number)
            for one in runs[1:]
            for period, change in enumerate(smp_difference(first.run, one.run), 1)
        ),
        key=lambda each: round(each[0], 2),
    )
    if widest < HALF_CENT:
        return "SMP is the same in every period."
    return (
        f"SMP differs most at {time_of(first.day, period)}, by "
        f"{formats.price(widest, first.day.day.currency)} between runs {first.number} and {other}."
    )


def _who_has(runs: Sequence[Compared], kind: str, name: str) -> str:
    hit, spared = ([one for one in runs if one.has(kind) == has] for has in (True, False))
    verb = "use" if kind == "slack" else "reach"
    if not spared:
        every = {2: "Both", 3: "All three", 4: "All four"}.get(len(runs), "All the")
        return f"{every} runs {verb} {name}{_violations(runs)}."
    verb = verb if len(hit) > 1 else {"use": "uses", "reach": "reaches"}[verb]
    do = "does" if len(spared) == 1 else "do"
    return f"{capital(_named(hit))} {verb} {name}; {_named(spared)} {do} not."


def _named(runs: Sequence[Compared]) -> str:
    return listed(
        [f"run {one.number} ({one.description or label(one.run.schedule.solver)})" for one in runs]
    )


def _violations(runs: Sequence[Compared]) -> str:
    amounts = [formats.mwh(round(one.run.schedule.violation_mwh, 3)) for one in runs]
    if not any(one.has("slack") for one in runs):
        return ", with no slack in use"
    if len(set(amounts)) == 1:
        return f", each with {amounts[0]} of slack"
    each = [f"{amount} in run {one.number}" for amount, one in zip(amounts, runs, strict=True)]
    return f", with slack of {listed(each)}"


def _unserved(first: Compared, other: Compared) -> str:
    if abs(other.unserved_mwh - first.unserved_mwh) < CLEAN_MWH:
        return ""
    amounts = (f"{formats.mwh(one.unserved_mwh)} in run {one.number}" for one in (first, other))
    return (
        f"Unserved energy is {' and '.join(amounts)}, so their production costs are not for the "
        "same energy."
    )


def _cost_within_gap(first: Compared, other: Compared) -> str:
    old, new = first.run.schedule, other.run.schedule
    change = abs(new.production_cost - old.production_cost)
    gap = max(old.gap_money or 0, new.gap_money or 0)
    # With slack in use, the gap is mostly penalties and says little about production cost.
    if first.has("slack") or other.has("slack") or not HALF_CENT < change <= gap:
        return ""
    amount, limit = (formats.money(value, first.day.day.currency) for value in (change, gap))
    return (
        f"The production costs of runs {first.number} and {other.number} differ by {amount}, "
        f"which is within the solver's gap of {limit}."
    )
