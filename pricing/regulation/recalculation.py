"""The Settlement Recalculation Threshold: does a corrected input re-price the day?"""

import math
import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Literal, Self

from pricing.rules import Rules
from pricing.runs import payments
from pricing.runs.recommitment import Recommitment, recommitments
from pricing.runs.run import Run
from scheduler.day import Day
from scheduler.errors import InputError, Problem
from scheduler.immutable import Record
from scheduler.settings import Progress, SolveOptions, SolverName, no_progress
from scheduler.tables.problems import shown, suggestion

Reason = Literal["unit_msq", "energy_payments"]

# The change in energy payments that the regulators took the threshold to stand for, in euro.
YARDSTICK = 250_000

# In place of a unit's name: a query on price takers measures their total.
PRICE_TAKERS = "price takers"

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


class WidestMove(Change):
    """SMP in the period where it moves most."""

    period: int

    @classmethod
    def between(cls, before: Run, after: Run) -> Self:
        prices = enumerate(zip(before.smp, after.smp, strict=False), 1)
        period, (old, new) = max(prices, key=lambda item: abs(item[1][1] - item[1][0]))
        return cls(period=period, before=old, after=new)


class Movement(Record):
    """How far an MSQ moved, period by period, so that a rise cannot cancel a fall."""

    moved_mwh: float  # The sum of |change in MSQ|.
    original_mwh: float  # The sum of |MSQ| before.

    @property
    def size(self) -> Change:
        """The movement as a change in the original, to be set against the threshold."""
        return Change(before=self.original_mwh, after=self.original_mwh + self.moved_mwh)


class UnitChange(Record):
    unit: str
    msq_mwh: Change  # The net.
    msq_moved: Movement | None = None  # None in a result of 1.0.0, which the net decided.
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
    price_takers: UnitChange | None = None  # Together. None in a result of 1.0.0.
    solver: SolverName | None = None  # Of the original. None in a result of 1.0.0.
    # The run was `published`, whose commitment cannot change, so `mip` solved both sides.
    replaces_published: bool = False
    recommitted: tuple[Recommitment, ...] = ()
    # These two are None in a result of 1.1.0 or earlier.
    unserved_mwh: Change | None = None  # Over the horizon.
    widest_smp: WidestMove | None = None
    timed_out: bool = False  # The time limit cut a run short, so the decision is provisional.
    # The same test on pooled commitments. It shows the correction's effect, and does not decide.
    like_for_like: "Recalculation | None" = None

    @property
    def solver_dependent(self) -> bool:
        """The decision would be the opposite like for like, so it comes from the solver."""
        return self.like_for_like is not None and self.like_for_like.reprice != self.reprice

    @property
    def by_earlier_method(self) -> bool:
        return self.solver is None

    @property
    def queried(self) -> UnitChange | None:
        changes = (*self.units, self.price_takers)
        return next((change for change in changes if change and change.unit == self.unit), None)

    @property
    def unit_msq_mwh(self) -> Change | None:
        """The net change in the queried MSQ."""
        return self.queried.msq_mwh if self.queried else None

    @property
    def unit_test(self) -> Change | None:
        """The measure of the queried MSQ that decides."""
        moved = self.queried.msq_moved if self.queried else None
        return moved.size if moved else self.unit_msq_mwh

    def reason_at(self, threshold: float) -> Reason | None:
        """The first test that calls for re-pricing. Other units' MSQs never do."""
        if self.unit_test and self.unit_test.exceeds(threshold):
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
        tests = [change for change in (self.unit_test, self.energy_payments) if change]
        if any(change.from_zero for change in tests):
            return None
        return max(abs(change.fraction) for change in tests)

    def summary(self) -> dict[str, object]:
        """The decision and its figures, as JSON."""
        dependent = {"solver_dependent": self.solver_dependent}
        pooled = self.like_for_like and self.like_for_like._figures() | dependent
        return self._figures() | dependent | {"like_for_like": pooled}

    def _figures(self) -> dict[str, object]:
        net, moved = self.unit_msq_mwh, self.unit_test
        return {
            "reprice": self.reprice,
            "reason": self.reason,
            "unit_msq_change": net.fraction if net else None,
            "unit_msq_moved": moved.fraction if moved and not self.by_earlier_method else None,
            "unit_msq_from_zero": bool(moved and moved.from_zero),
            "energy_payments_change": self.energy_payments.fraction,
            "turning_threshold": self.turning_threshold,
            **self.model_dump(mode="json", exclude={"like_for_like"}),
        }


def recalculate(
    original: Day,
    corrected: Day,
    unit: str | None = None,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> Recalculation:
    """Solve both days with the same solver and settings, and apply the threshold.

    The two plain solves decide. `like_for_like` holds the same test on pooled commitments.

    `unit` is a unit's name, or "price takers" for their total.
    """
    from pricing.runs.like_for_like import like_for_like
    from pricing.runs.solving import Market

    unit = check_query(original, corrected, unit)
    rules, asked = rules or Rules(), options or SolveOptions()
    options = free_to_recommit(asked, rules)
    old, new = Market(original, rules), Market(corrected, rules)
    before = after = old.solve(options, progress=lambda text: progress(f"Original: {text}"))
    if corrected != original:
        after = new.solve(options, progress=lambda text: progress(f"Corrected: {text}"))
    return threshold_test(
        *(original, before, corrected, after, unit, rules),
        replaces_published=options != asked,
        pooled=like_for_like([(old, before), (new, after)], options, progress),
    )


def free_to_recommit(options: SolveOptions, rules: Rules) -> SolveOptions:
    """The options for both sides. A published commitment could not follow the correction."""
    solvers = [options.solver]
    if options.solver == "policy":
        solvers = [rules.policy_first_solver, rules.policy_second_solver]
    return options.model_copy(update={"solver": "mip"}) if "published" in solvers else options


def pair_days(days: Sequence[Day]) -> list[tuple[Day, Day]]:
    """For each trading day and run type, in order of date: the original, then its correction."""
    if len(days) == 2:
        return [(days[0], days[1])]
    versions: dict[tuple[str, str], list[Day]] = {}
    for day in days:
        versions.setdefault((str(day.trading_day), day.day.run_type), []).append(day)
    fix = "Give each day twice: first the original, then the correction."
    if problems := [
        Problem(f"Versions given of {date} {run_type}: {len(found)}.", fix=fix)
        for (date, run_type), found in versions.items()
        if len(found) != 2
    ]:
        raise InputError(problems)
    return [(found[0], found[1]) for _, found in sorted(versions.items())]


def check_query(original: Day, corrected: Day, unit: str | None) -> str | None:
    """Refuse, before any solving, a pair that is not a day and its correction.

    Returns `unit`, with any spelling of "price takers" made the usual one.
    """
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
        if re.fullmatch(r"price[ _-]?takers?", unit.strip(), re.IGNORECASE):
            unit = PRICE_TAKERS
        else:
            fix = suggestion(unit, names) or (
                f"For a price taker, name '{PRICE_TAKERS}'. For demand, name no unit."
            )
            problems.append(Problem(f"The day has no unit called {shown(unit)}.", fix=fix))
    if problems:
        raise InputError(problems)
    return unit


def threshold_test(
    original: Day,
    before: Run,
    corrected: Day,
    after: Run,
    unit: str | None,
    rules: Rules,
    *,
    replaces_published: bool = False,
    pooled: Sequence[Run] | None = None,
) -> Recalculation:
    """Apply the threshold to two runs that exist, and to the two that `like_for_like` gave."""
    unit = check_query(original, corrected, unit)

    def change(name: str, was: Sequence[float], now: Sequence[float]) -> UnitChange:
        paid = Change(
            before=payments.paid_for(original, was, before.smp),
            after=payments.paid_for(corrected, now, after.smp),
        )
        moved_mw = [abs(b - a) for a, b in zip_longest(was, now, fillvalue=0.0)]
        recommitted = _periods_on(original, before, name) != _periods_on(corrected, after, name)
        return UnitChange(
            unit=name,
            msq_mwh=Change(
                before=payments.energy_mwh(original, was), after=payments.energy_mwh(corrected, now)
            ),
            msq_moved=Movement(
                moved_mwh=payments.energy_mwh(original, moved_mw),
                original_mwh=payments.energy_mwh(original, [abs(mw) for mw in was]),
            ),
            payments=paid,
            commitment_changed=recommitted,
            low_materiality=not recommitted and abs(paid.amount) < rules.low_materiality,
        )

    old, new = before.schedule.msq_mw, after.schedule.msq_mw
    takers = change(PRICE_TAKERS, *map(payments.price_taker_mw, (original, corrected)))
    return Recalculation(
        threshold=rules.recalculation_threshold,
        unit=unit,
        energy_payments=Change(
            before=sum(payments.payments_by_period(original, before)),
            after=sum(payments.payments_by_period(corrected, after)),
        ),
        price_taker_payments=takers.payments,
        units=tuple(
            change(name, old.get(name, ()), new.get(name, ())) for name in sorted({*old, *new})
        ),
        price_takers=takers,
        solver=before.schedule.solver,
        replaces_published=replaces_published,
        recommitted=tuple(recommitments(before, after, original.period_hours)),
        unserved_mwh=Change(
            before=payments.unserved_mwh(original, before),
            after=payments.unserved_mwh(corrected, after),
        ),
        widest_smp=WidestMove.between(before, after),
        timed_out=any(run.schedule.status == "time_limit" for run in (before, after)),
        like_for_like=threshold_test(original, pooled[0], corrected, pooled[1], unit, rules)
        if pooled
        else None,
    )


def _periods_on(day: Day, run: Run, unit: str) -> list[int]:
    committed = run.schedule.committed.get(unit, ())[: day.trading_periods]
    return [period for period, on in enumerate(committed) if on]
