"""The figures with which a reader can check an investigation without the site."""

from collections.abc import Sequence

from pricing.explanation.outages import Outage, max_offer_units, outages
from pricing.findings.verdicts import focus_period
from pricing.runs import payments
from pricing.runs.run import Run
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, during, listed, time_of
from scheduler.day import Day
from scheduler.model.instance import Instance
from scheduler.settings import MAX_OFFER_MULTIPLE, SlackName
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.steps import runs_of
from semweb.runs.charts import slack_unit, slacks_in_use
from semweb.runs.models import StoredRun
from semweb.ui import palette
from semweb.ui.charts import Chart, Level, Panel, Series, TimeAxis
from semweb.ui.papers import Blocks, Conclusion
from semweb.ui.tables import Column, Table

_TIMES = " \N{MULTIPLICATION SIGN} "
_MOST_NAMED, _MOST_ROWS = 4, 15
# What paragraph N.17.4 calls each penalty, and the limit in N.17.3 that it lets the software break.
_CLAUSES: dict[SlackName, tuple[str, str]] = {
    "under_generation": ("Under-Generation", "total output falls short of Schedule Demand"),
    "over_generation": ("Over-Generation", "total output exceeds Schedule Demand"),
    "interconnector_ramp": (
        "Aggregate Interconnector Ramp Rate",
        "an interconnector's flow changes faster than its ramp rate",
    ),
    "import_capacity": (
        "Maximum Import Available Transfer Capacity",
        "imports exceed the transfer capacity",
    ),
    "export_capacity": (
        "Maximum Export Available Transfer Capacity",
        "exports exceed the transfer capacity",
    ),
    "energy_limit": (
        "Energy Limit",
        "an energy limit, or a reservoir's bound or target, is broken",
    ),
}
_UNDER_THE_CLAUSE = {
    "infeasible": "No feasible schedule exists for this day, so the clause allows a penalty.",
    "economic": "A feasible schedule exists, so this use of the penalty is outside the clause. "
    "The cause is the penalty's value.",
    "solver_artefact": "A feasible schedule exists, so this use of the penalty is outside the "
    "clause. The cause is the solver, and not the penalty's value.",
}


def _event_periods(run: Run) -> list[int]:
    """An energy limit's breach is dated by the end of its window, so it counts only alone."""
    events = [event for event in run.events if event.kind != "offer_data_alarm"]
    timed = [event for event in events if event.slack != "energy_limit"]
    return sorted({event.period for event in timed or events})


def _names(runs: Sequence[StoredRun]) -> str:
    return listed([f"run {run.pk} ({run.description})" for run in runs])


def period_tables(study: StoredInvestigation) -> Blocks:
    """A table for each run. Runs with the same figures share one."""
    runs, day = list(runs_of(study)), study.its_run.version.inputs
    if periods := _event_periods(study.its_run.result):
        yield f"The event covers {counted(len(periods), 'period')}, {during(day, periods)}."
        breaches = [event for event in study.its_run.result.events if event.kind == "slack"]
        periods = sorted({*periods, *(event.period for event in breaches)})
    else:
        periods = [focus_period(study.its_run.result)]
        yield "The run has no event, so these are the figures where its SMP is highest."
    slacks, unit = slacks_in_use(runs), formats.price_unit(day.day.currency)
    alike: dict[tuple[tuple[object, ...], ...], list[StoredRun]] = {}
    for run in runs:
        rows = tuple(_period_row(day, run.result, period, slacks) for period in periods)
        alike.setdefault(rows, []).append(run)
    columns = [Column("Period"), Column("Starts")]
    columns += [Column(name, unit, 2) for name in ("SMP", "Shadow price", "Uplift")]
    columns += [Column(f"{label(slack)} slack", slack_unit(slack), 1) for slack in slacks]
    if not slacks:
        columns.append(Column("Slack", "MW", 1))
    for rows, same in alike.items():
        yield Table(f"The event's periods in {_names(same)}", columns, rows)
    if periods[-1] > day.trading_periods:
        yield "A period in the overlap is scheduled but not priced, so it has no SMP or uplift."
    if "energy_limit" in slacks:
        yield "A broken energy limit is shown in the last period that the limit covers."


def _period_row(day: Day, run: Run, period: int, slacks: list[SlackName]) -> tuple[object, ...]:
    t = period - 1
    prices = [
        round(p[t], 2) if t < len(p) else None for p in (run.smp, run.shadow_price, run.uplift)
    ]
    used = [round(run.schedule.slack[slack][t], 3) for slack in slacks] or [0]
    return period, time_of(day, period), *prices, *used


def penalty_prices(study: StoredInvestigation, instance: Instance) -> Blocks:
    run, currency = study.its_run, study.its_run.version.currency
    if not (used := run.result.schedule.slack_totals):
        yield "No penalty sets a price in this run, so N.17.4 of the Code is not at issue."
        return
    offer, units = formats.price(instance.max_offer, currency), max_offer_units(instance)
    if len(units) > _MOST_NAMED:
        units = [*units[: _MOST_NAMED - 1], f"{len(units) - _MOST_NAMED + 1:,} other units"]
    whose = f"{offer}, from {listed(units)}" if units else f"taken as {offer}, the least allowed"
    yield (
        f"A penalty's price is its factor{_TIMES}{MAX_OFFER_MULTIPLE}{_TIMES}the max offer, which "
        f"is the highest price offered by any unit available on the day. Here it is {whose}."
    )
    for slack in used:
        penalty = run.rules.penalties[slack]
        price = penalty.price(instance.max_offer)
        terms = f"{penalty.factor:,g}", str(MAX_OFFER_MULTIPLE), offer
        yield Conclusion(
            f"{label(slack)}: {_TIMES.join(terms)} = {formats.price(price, currency)}."
        )
        name, when = _CLAUSES[slack]
        words = f"The Code calls this the {name} MSP Constraint Cost. It applies when {when}."
        if penalty.steps:
            words += " That is the price of its curve's last step; the earlier steps are cheaper."
        if slack == "energy_limit":
            words += (
                f" The software multiplies it by the period's length in hours, {instance.tpd:g}, "
                f"so one more MWh costs {formats.money(price * instance.tpd, currency, 2)}."
            )
        yield words
    yield (
        "Paragraph N.17.4 of the Trading and Settlement Code lets the software break such a limit "
        "only “if no feasible solution would otherwise exist”, and N.18.4 carries that into the "
        "dispatch that sets the shadow price. "
        + _UNDER_THE_CLAUSE.get(study.verdict, "Whether one exists has not been settled.")
        + _beyond_the_least(study)
    )


def _beyond_the_least(study: StoredInvestigation) -> str:
    avoidable_mwh = study.findings.avoidable_mwh
    if study.verdict != "infeasible" or avoidable_mwh < 0.01:
        return ""
    return f" It does not cover the {formats.mwh(avoidable_mwh)} that was avoidable."


def what_changed(run: StoredRun, instance: Instance) -> Blocks:
    day, found, focus = instance.day, outages(instance), focus_period(run.result)
    sudden = [one for one in found if not one.standing]
    standing = [one for one in found if one.standing]
    sentences = [f"{_happened(day, one)}." for one in sudden[:_MOST_NAMED]]
    if len(sudden) > _MOST_NAMED:
        trips = counted(sum(one.is_trip for one in sudden), "trip")
        sentences.append(f"Those are the largest of {len(sudden):,} losses, with {trips} in all.")
    sentences = sentences or ["No unit tripped, and no capacity was cut, during the day."]
    if lost := {one.name: one.lost_mw for one in reversed(standing)}:
        sentences.append(
            f"The day began with {counted(len(lost), 'standing outage')}, of "
            f"{formats.mw(sum(lost.values()))} in all."
        )
    else:
        sentences.append("The day began with no standing outage.")
    yield " ".join(sentences)
    if found:
        first = _outage_rows(day, sudden, "during the day")
        rows = [*first, *_outage_rows(day, standing, "from the start")]
        columns = [*map(Column, ("Unit or link", "Outage", "When"))]
        columns += [Column("Lost", "MW", 0), Column("Usual capacity", "MW", 0)]
        yield Table("Capacity that was missing", columns, rows, marked=range(len(first)))
    if any(one.is_trip for one in found):
        yield (
            "A trip here is a unit whose availability falls to zero during the day. The offer "
            "data does not say whether that was planned."
        )
    yield from _demand_and_capacity(instance, focus)


def _outage_rows(day: Day, found: list[Outage], when: str) -> list[tuple[object, ...]]:
    """A large system has dozens of small de-ratings, which share a row."""
    shown = found[:_MOST_ROWS] if len(found) > _MOST_ROWS + 1 else found
    rows: list[tuple[object, ...]] = [
        (one.name, _kind(one), _when(day, one), one.lost_mw, one.usual_mw) for one in shown
    ]
    if rest := found[len(shown) :]:
        lost_mw = sum(one.lost_mw for one in rest)
        rows.append((f"{len(rest):,} others", f"Smaller, {when}", "Various", lost_mw, None))
    return rows


def _kind(outage: Outage) -> str:
    if outage.what != "unit":
        kind = f"{outage.what} capacity cut"
        return f"Standing {kind}" if outage.standing else f"{kind.capitalize()} during the day"
    if outage.standing:
        return "Standing outage" if outage.is_total else "Standing de-rating"
    return "Tripped during the day" if outage.is_total else "De-rated during the day"


def _when(day: Day, outage: Outage) -> str:
    periods = range(outage.first_period, outage.last_period + 1)
    return (
        "Throughout" if len(periods) == day.periods else during(day, periods).removeprefix("from ")
    )


def _happened(day: Day, outage: Outage) -> str:
    when, lost = time_of(day, outage.first_period), formats.mw(outage.lost_mw)
    if outage.is_trip:
        return f"{outage.name} tripped at {when}, taking away {lost}"
    if outage.what == "unit":
        return f"{outage.name} was de-rated at {when}, by up to {lost}"
    return f"The {outage.what} capacity of {outage.name} was cut at {when}, by up to {lost}"


def _demand_and_capacity(instance: Instance, focus: int) -> Blocks:
    day, t = instance.day, focus - 1
    available_mw = instance.upper_mw.sum(axis=0)
    for link in instance.links:
        available_mw -= (instance.upper_mw[link.units].sum(axis=0) - link.max_import_mw).clip(0)
    demand_mw, takers_mw = instance.demand_mw, payments.price_taker_mw(day)
    words = (
        f"At {time_of(day, focus)}, Schedule Demand was {formats.mw(demand_mw[t])}, and units and "
        f"imports were available up to {formats.mw(available_mw[t])}."
    )
    if (earlier := max(t - max(round(2 / day.period_hours), 1), 0)) < t:
        demand, takers = (
            formats.signed(formats.mw(round(series[t] - series[earlier])))
            for series in (demand_mw, takers_mw)
        )
        words += (
            f" Since {time_of(day, earlier + 1)}, that demand had changed by {demand}, and "
            f"price takers' output by {takers}."
        )
    yield words
    series = [
        Series("Schedule Demand", demand_mw.tolist(), palette.INK),
        Series("Available", available_mw.tolist(), palette.GREEN),
    ]
    panel = Panel("Power", "MW", series, marks=[Level(time_of(day, focus), focus)], decimals=0)
    note = "Availability takes no account of ramps, start limits or energy limits."
    yield Chart("Schedule Demand and available capacity", TimeAxis.of_day(day), [panel], note)


def event_cost(study: StoredInvestigation) -> Blocks:
    """Against the clean schedule where there is one, and otherwise against MIP."""
    run, day, currency = study.its_run, study.its_run.version.inputs, study.its_run.version.currency
    periods = [p for p in _event_periods(run.result) if p <= day.trading_periods]
    roles = runs_of(study)
    paid = {one: payments.payments_by_period(day, one.result) for one in roles}
    total = {one: sum(amounts) for one, amounts in paid.items()}
    in_event = {one: sum(amounts[p - 1] for p in periods) for one, amounts in paid.items()}
    words = (
        "Energy payments are every generator's MSQ times SMP over the trading day, price takers "
        f"included. This run pays {formats.money(total[run], currency)}"
    )
    if periods:
        words += f", of which {formats.money(in_event[run], currency)} falls in the event's periods"
    yield f"{words}."
    other = study.step_runs.get("clean_run")
    if other in (None, run):
        other = study.step_runs.get("mip_run")
    if other is None or other == run:
        yield Conclusion("There is no other schedule, clean or by MIP, to set that against.")
        return
    money = formats.symbol(currency)
    columns = [Column("Step"), Column("Run"), Column("In the event's periods", money, 0)]
    columns += [Column("Whole day", money, 0), Column(f"Against run {other.pk}", money, 0, True)]
    rows = [
        (role, str(one), in_event[one], total[one], total[one] - total[other])
        for one, role in roles.items()
    ]
    yield Table("Energy payments", columns, rows)
    yield Conclusion(_cost_in_words(run, other, total[run] - total[other], total[other]))


def _cost_in_words(run: StoredRun, other: StoredRun, extra: float, base: float) -> str:
    clean = other.result.schedule.is_clean and not run.result.schedule.is_clean
    name = f"the {'clean schedule' if clean else 'MIP re-run'} (run {other.pk})"
    size = formats.money(abs(extra), run.version.currency)
    size += f" ({formats.percent(abs(extra / base))})" if base else ""
    compared = (
        f"{size} {'higher' if extra > 0 else 'lower'} than" if abs(extra) >= 0.5 else "the same as"
    )
    words = f"Energy payments are {compared} under {name}."
    kinds = set(run.event_kinds) - {"offer_data_alarm"}
    if kinds and kinds <= set(other.event_kinds):
        return f"{words} That run has the event too, so this is only the effect of the solver."
    return f"{words} That is what the event cost." if kinds and extra >= 0.5 else words
