"""What a change of rules does: a run's outcome in a few figures, and two of them compared."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from pricing.rules import Rules
from pricing.runs import payments
from pricing.runs.run import Run
from scheduler.day import Day
from scheduler.immutable import Record
from scheduler.schedule import Schedule
from scheduler.settings import SLACK_NAMES, Penalty, SlackName

# A slack that costs this many max offers is dearer than any redispatch that does without it.
_NEVER_PREFERRED = 100


class Outcome(Record):
    """The figures of one run. They add up over days.

    Production cost, its gap and slack cover the horizon; the rest cover the trading day.
    """

    load_mwh: float = 0
    load_payments: float = 0  # The load that was served, at SMP.
    unserved_value: float = 0  # The rest of the load, at SMP. Nobody pays it.
    energy_payments: float = 0
    uplift_payments: float = 0  # The part of the energy payments that is above the shadow price.
    side_payments: float = 0  # Under the convex-hull scheme, which has no uplift.
    production_cost: float = 0
    gap_money: float | None = 0  # None where the solver gives no bound.
    events: dict[str, float] = {}  # Periods, by kind.
    verdicts: dict[str, float] = {}  # Runs, by verdict.
    slack_mwh: dict[str, float] = {}  # Without offer data alarms.
    unit_payments: dict[str, float] = {}
    unit_margins: dict[str, float] = {}  # Payments less the costs that the unit offered.

    @property
    def weighted_smp(self) -> float | None:
        at_smp = self.load_payments + self.unserved_value
        return at_smp / self.load_mwh if self.load_mwh > 0 else None

    @property
    def unserved_mwh(self) -> float:
        return self.slack_mwh.get("under_generation", 0)

    @property
    def total_payments(self) -> float:
        return self.energy_payments + self.side_payments

    @classmethod
    def total(cls, outcomes: Iterable["Outcome"]) -> Self:
        days = list(outcomes)
        sums: dict[str, object] = {}
        for name, field in cls.model_fields.items():
            values = [getattr(day, name) for day in days]
            if isinstance(field.default, dict):
                sums[name] = _added(item for value in values for item in value.items())
            else:
                sums[name] = None if None in values else sum(values)
        return cls.model_validate(sums)


def outcome(day: Day, run: Run, rules: Rules, verdict: str | None = None) -> Outcome:
    schedule, load_mw = run.schedule, payments.load_mw(day)
    paid = {unit: payments.paid_for(day, mw, run.smp) for unit, mw in schedule.msq_mw.items()}
    if hull := run.convex_hull:
        paid = _added([*paid.items(), *hull.unit_side_payments.items()])
    costs = _unit_costs(day, run, rules)
    generation_mw = payments.generation_mw(day, run)
    above_shadow = [smp - shadow for smp, shadow in zip(run.smp, run.shadow_price, strict=False)]
    unserved_value = payments.paid_for(day, schedule.slack["under_generation"], run.smp)
    return Outcome(
        load_mwh=payments.energy_mwh(day, load_mw),
        load_payments=payments.paid_for(day, load_mw, run.smp) - unserved_value,
        unserved_value=unserved_value,
        energy_payments=payments.paid_for(day, generation_mw, run.smp),
        uplift_payments=0 if hull else payments.paid_for(day, generation_mw, above_shadow),
        side_payments=hull.side_payments if hull else 0,
        production_cost=schedule.production_cost,
        gap_money=schedule.gap_money,
        events=dict(event_periods(run)),
        verdicts={verdict: 1} if verdict else {},
        slack_mwh=slack_mwh(day, run),
        unit_payments=paid,
        unit_margins={unit: paid[unit] - costs[unit] for unit in paid},
    )


def event_periods(run: Run) -> dict[str, int]:
    """How many periods have each kind of event."""
    return dict(Counter(kind for kind, _ in {(e.kind, e.period) for e in run.events}))


def as_mwh(day: Day, slack: SlackName, total: float) -> float:
    """A slack's total over periods, as energy."""
    return total if slack == "energy_limit" else total * day.period_hours


def slack_mwh(day: Day, run: Run) -> dict[str, float]:
    """Each slack in use, as energy, without offer data alarms."""
    return _added(
        (event.slack, as_mwh(day, event.slack, event.value))
        for event in run.events
        if event.kind == "slack" and event.slack
    )


def also_optimal_under(run: Run, made_under: Rules, proposed: Rules) -> Rules:
    """`made_under`, with each proposed penalty that can alter neither the run nor its prices.

    A dearer penalty on a slack that the run does not use leaves its cost and its bound as they
    are. Solving again could only swap it for another schedule within the gap, whose other prices
    would pass for an effect of the rule.
    """
    if run.schedule.status != "optimal":
        return made_under
    schedules = [one.schedule for one in (run, run.superseded) if one]
    old, new = made_under.penalties, proposed.penalties
    idle: dict[str, Penalty] = {
        name: new[name]
        for name in SLACK_NAMES
        if all(_stays_idle(schedule, name, old[name], new[name]) for schedule in schedules)
    }
    return made_under.model_copy(update={"penalties": old.model_copy(update=idle)})


def _stays_idle(schedule: Schedule, slack: SlackName, old: Penalty, new: Penalty) -> bool:
    is_dearer = not new.enabled or (new.steps == old.steps and new.factor >= old.factor)
    least_price = old.step_prices(schedule.max_offer)[0]
    used = {breach.slack for breach in schedule.breaches}
    sets_a_price = {move.slack for moves in schedule.redispatch for move in moves}
    return (
        old.enabled
        and is_dearer
        and least_price >= _NEVER_PREFERRED * schedule.max_offer
        and slack not in used | sets_a_price
    )


def _unit_costs(day: Day, run: Run, rules: Rules) -> dict[str, float]:
    """Over the trading day, with start costs shared as uplift shares them."""
    from scheduler.dispatch.to_schedule import commitment_of, output_of
    from scheduler.model.instance import Instance

    instance = Instance(day, rules)
    on, output_mw = commitment_of(instance, run.schedule).on, output_of(instance, run.schedule)
    running = instance.energy_costs(output_mw, on)[:, : day.trading_periods].sum(axis=1)
    starts = ((spell.unit, spell.start_cost) for spell in run.spells)
    return _added([*zip(instance.names, running.tolist(), strict=True), *starts])


def _added(amounts: Iterable[tuple[str, float]]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for name, amount in amounts:
        sums[name] = sums.get(name, 0) + amount
    return sums


@dataclass(frozen=True)
class Impact:
    """Proposed less baseline, on one day or on the same set of days."""

    baseline: Outcome
    proposed: Outcome

    @classmethod
    def total(cls, impacts: Iterable["Impact"]) -> Self:
        """A day whose cost does not move adds no gap, which would excuse another day's change."""
        days = [
            [
                side if day.change("production_cost") else side.model_copy(update={"gap_money": 0})
                for side in (day.baseline, day.proposed)
            ]
            for day in impacts
        ]
        return cls(Outcome.total(day[0] for day in days), Outcome.total(day[1] for day in days))

    def change(self, figure: str) -> float | None:
        before, after = getattr(self.baseline, figure), getattr(self.proposed, figure)
        return None if before is None or after is None else float(after - before)

    def changes(self, figure: str) -> dict[str, float]:
        """For a figure that is kept by kind or by unit."""
        before: Mapping[str, float] = getattr(self.baseline, figure)
        after: Mapping[str, float] = getattr(self.proposed, figure)
        return {
            name: after.get(name, 0) - before.get(name, 0) for name in sorted({*before, *after})
        }

    @property
    def gap_money(self) -> float | None:
        """The larger of the two gaps: how far apart two equally good schedules could cost."""
        before, after = self.baseline.gap_money, self.proposed.gap_money
        return None if before is None or after is None else max(before, after)

    @property
    def cost_within_gap(self) -> bool:
        """The costs differ, but by so little that the solver may be the only cause."""
        size = abs(self.proposed.production_cost - self.baseline.production_cost)
        return self.gap_money is not None and 0.005 <= size <= self.gap_money
