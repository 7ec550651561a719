"""The Settlement Recalculation Threshold: does a corrected input re-price the day?"""

import math
from typing import Literal

from pricing.market import payments
from pricing.market.run import Run
from pricing.rules import Rules
from scheduler.day import Day
from scheduler.errors import InputError, Problem
from scheduler.immutable import Record
from scheduler.settings import Progress, SolveOptions, no_progress
from scheduler.tables.problems import shown, suggestion

Reason = Literal["unit_msq", "energy_payments"]

# Less than this, in MWh or in money, is the solver's rounding.
_NOTHING = 1e-4


class Change(Record):
    before: float
    after: float

    @property
    def amount(self) -> float:
        return self.after - self.before

    @property
    def from_zero(self) -> bool:
        return abs(self.before) < _NOTHING <= abs(self.after)

    @property
    def fraction(self) -> float:
        """Of the size of the value before. From zero there is none, and the whole of it is new."""
        if abs(self.before) < _NOTHING:
            return math.copysign(1, self.after) if self.from_zero else 0.0
        return round(self.amount / abs(self.before), 9) + 0.0

    def exceeds(self, threshold: float) -> bool:
        return self.from_zero or abs(self.fraction) > threshold


class UnitChange(Record):
    unit: str
    msq_mwh: Change
    payments: Change
    commitment_changed: bool
    low_materiality: bool


class Recalculation(Record):
    """The figures of the test, over the trading day."""

    threshold: float
    unit: str | None  # The queried unit. Without one, only the payments decide.
    energy_payments: Change
    price_taker_payments: Change
    units: tuple[UnitChange, ...]

    @property
    def unit_msq_mwh(self) -> Change | None:
        return next((change.msq_mwh for change in self.units if change.unit == self.unit), None)

    def reason_at(self, threshold: float) -> Reason | None:
        """The first test that calls for re-pricing. Other units' MSQs never do."""
        if self.unit_msq_mwh and self.unit_msq_mwh.exceeds(threshold):
            return "unit_msq"
        return "energy_payments" if self.energy_payments.exceeds(threshold) else None

    @property
    def reason(self) -> Reason | None:
        return self.reason_at(self.threshold)

    @property
    def reprice(self) -> bool:
        return self.reason is not None

    @property
    def turning_threshold(self) -> float | None:
        """Any lower threshold re-prices the day. None if every threshold does."""
        tests = [change for change in (self.unit_msq_mwh, self.energy_payments) if change]
        if any(change.from_zero for change in tests):
            return None
        return max(abs(change.fraction) for change in tests)

    def summary(self) -> dict[str, object]:
        """The decision and its figures, as JSON."""
        unit = self.unit_msq_mwh
        return {
            "reprice": self.reprice,
            "reason": self.reason,
            "unit_msq_change": unit.fraction if unit else None,
            "unit_msq_from_zero": bool(unit and unit.from_zero),
            "energy_payments_change": self.energy_payments.fraction,
            "turning_threshold": self.turning_threshold,
            **self.model_dump(mode="json"),
        }


def recalculate(
    original: Day,
    corrected: Day,
    unit: str | None = None,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> Recalculation:
    """Solve both days with the same solver and settings, and apply the threshold."""
    from pricing.market.solving import solve

    check_query(original, corrected, unit)
    before = solve(original, rules, options, lambda text: progress(f"Original: {text}"))
    after = before
    if corrected != original:
        after = solve(corrected, rules, options, lambda text: progress(f"Corrected: {text}"))
    return threshold_test(original, before, corrected, after, unit, rules or Rules())


def check_query(original: Day, corrected: Day, unit: str | None) -> None:
    """Refuse, before any solving, a pair that is not a day and its correction."""
    problems = []
    for what, before, after in (
        ("trading day", original.trading_day, corrected.trading_day),
        ("currency", original.day.currency, corrected.day.currency),
        ("period length in minutes", original.day.period_minutes, corrected.day.period_minutes),
        ("number of trading periods", original.trading_periods, corrected.trading_periods),
    ):
        if before and after and before != after:
            message = f"The {what} is {before} in the original and {after} in the correction."
            problems.append(Problem(message, fix="Give two versions of the same day."))
    names = {row.unit for day in (original, corrected) for row in day.units}
    if unit is not None and unit not in names:
        fix = suggestion(unit, names) or "For a price taker or for demand, name no unit."
        problems.append(Problem(f"The day has no unit called {shown(unit)}.", fix=fix))
    if problems:
        raise InputError(problems)


def threshold_test(
    original: Day, before: Run, corrected: Day, after: Run, unit: str | None, rules: Rules
) -> Recalculation:
    """Apply the threshold to two runs that exist."""
    check_query(original, corrected, unit)
    sides = (original, before), (corrected, after)

    def unit_change(name: str) -> UnitChange:
        outputs = [(day, run, run.schedule.msq_mw.get(name, ())) for day, run in sides]
        paid = _change([payments.paid_for(day, mw, run.smp) for day, run, mw in outputs])
        recommitted = _periods_on(original, before, name) != _periods_on(corrected, after, name)
        return UnitChange(
            unit=name,
            msq_mwh=_change([payments.energy_mwh(day, mw) for day, _, mw in outputs]),
            payments=paid,
            commitment_changed=recommitted,
            low_materiality=not recommitted and abs(paid.amount) < rules.low_materiality,
        )

    return Recalculation(
        threshold=rules.recalculation_threshold,
        unit=unit,
        energy_payments=_change([sum(payments.payments_by_period(*side)) for side in sides]),
        price_taker_payments=_change(
            [payments.paid_for(day, payments.price_taker_mw(day), run.smp) for day, run in sides]
        ),
        units=tuple(map(unit_change, sorted({*before.schedule.msq_mw, *after.schedule.msq_mw}))),
    )


def _change(values: list[float]) -> Change:
    return Change(before=values[0], after=values[1])


def _periods_on(day: Day, run: Run, unit: str) -> list[int]:
    committed = run.schedule.committed.get(unit, ())[: day.trading_periods]
    return [period for period, on in enumerate(committed) if on]
