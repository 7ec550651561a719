"""An investigation's verdict in plain words and numbers."""

from typing import NamedTuple

import pricing
from pricing.investigations.results import Bounds, Investigation, OperatorTest
from pricing.market.run import Run
from scheduler.day import Day
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import SlackName
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.reasons import price_sentence, switch_in_words
from semweb.runs.headlines import finding
from semweb.ui import formats, labels
from semweb.ui.labels import Tone, label
from semweb.ui.wording import during, listed

PRICE_EVENTS = ("price_cap", "price_floor", "high_price", "high_shadow_price", "low_shadow_price")
_BREACHES: dict[SlackName, str] = {
    "under_generation": "is short {}",
    "over_generation": "has a surplus {}",
    "interconnector_ramp": "breaks an interconnector's ramp {}",
    "import_capacity": "imports above capacity {}",
    "export_capacity": "exports above capacity {}",
    "energy_limit": "breaks the energy limit of {sources}",
}


class Verdict(NamedTuple):
    headline: str
    tone: Tone = "neutral"
    details: tuple[str, ...] = ()
    disagreements: tuple[str, ...] = ()  # With the operator's test.
    alarms: tuple[str, ...] = ()


def verdict_of(study: StoredInvestigation) -> Verdict:
    """What has been proven so far. Before there is a verdict, what happened in the run."""
    found, day = study.findings, study.run.version.inputs
    write = {
        "none": _clean,
        "infeasible": _infeasible,
        "economic": _economic,
        "solver_artefact": _artefact,
        "undetermined": _undetermined,
    }.get(study.verdict)
    if write is None:
        return Verdict(finding(study.run).sentence, alarms=_alarms(found.run))
    headline, *details = write(study, found, day)
    return Verdict(
        headline,
        "warning" if study.verdict == "none" and found.run.events else labels.tone(study.verdict),
        tuple(filter(None, details)),
        tuple(_disagreement(study, test) for test in found.disagreements),
        _alarms(found.run),
    )


def focus_period(run: Run) -> int:
    """The period that most needs explaining: the most slack, or else the most extreme price."""
    if slack := [event for event in run.events if event.kind == "slack"]:
        # An energy limit is reported where its window ends, which is not where it was needed.
        timed = [event for event in slack if event.slack != "energy_limit"]
        if timed or not _price_events(run):
            return max(timed or slack, key=lambda event: event.value).period
    if priced := _price_events(run):
        return max(priced, key=lambda period: abs(run.smp[period - 1]))
    return run.smp.index(max(run.smp)) + 1


def _price_events(run: Run) -> list[int]:
    return [event.period for event in run.events if event.kind in PRICE_EVENTS]


def _breaches(run: Run, day: Day) -> str:
    """Such as "is short from 17:00 to 18:30"."""
    events = [event for event in run.events if event.kind == "slack"]
    spent = [b for b in run.schedule.breaches if b.slack == "energy_limit" and b.amount > b.alarm]
    names = list(dict.fromkeys(str(breach.source) for breach in spent))
    sources = listed(names) if len(names) <= 3 else f"{len(names):,} units and reservoirs"
    return listed(
        [
            words.format(during(day, periods), sources=sources)
            for slack, words in _BREACHES.items()
            if (periods := [event.period for event in events if event.slack == slack])
        ]
    )


def _rerun(found: Investigation, currency: str) -> str:
    """What became of the price event when MIP solved the day."""
    if found.mip_run is None or found.mip_run is found.run or not _price_events(found.run):
        return ""
    peak, lowest = (formats.price(pick(found.mip_run.smp), currency) for pick in (max, min))
    kinds = [{event.kind for event in run.events} for run in (found.run, found.mip_run)]
    worst = next(kind for kind in PRICE_EVENTS if kind in kinds[0])
    if worst in kinds[1]:
        return f"The {label(worst).lower()} remains when MIP solves the day."
    falls = worst in ("price_floor", "low_shadow_price")
    extreme = f"is {lowest} at its lowest" if falls else f"peaks at {peak}"
    return f"The {label(worst).lower()} goes when MIP solves the day: SMP then {extreme}."


def _clean(study: StoredInvestigation, found: Investigation, day: Day) -> list[str]:
    run, period = found.run, focus_period(found.run)
    if not _price_events(run):
        if _alarms(run):
            return ["The offer data is at fault: the day is feasible and has no price event."]
        return ["There is nothing to explain: this run breaks no limit and has no price event."]
    why = price_sentence(day, pricing.explain(day, run, period, study.run.rules))
    return [
        f"No limit was broken, so the price comes from the offers. {why}",
        _rerun(found, day.day.currency),
    ]


def _infeasible(study: StoredInvestigation, found: Investigation, day: Day) -> list[str]:
    schedule, least = found.run.schedule, formats.mwh(found.unavoidable_mwh)
    claim = f"keep every limit on this day: each breaks them by at least {least}"
    if set(schedule.slack_totals) == {"under_generation"}:
        claim = f"serve this day: at least {least} goes unmet"
    elif set(schedule.slack_totals) == {"over_generation"}:
        claim = f"balance this day: at least {least} has nowhere to go"
    total = formats.mwh(schedule.violation_mwh)
    unproven = schedule.violation_mwh - found.unavoidable_mwh - found.avoidable_mwh
    share = f"None of this run's {total} of violation was avoidable."
    if found.avoidable_mwh >= 0.01:
        share = f"Of this run's {total} of violation, {formats.mwh(found.avoidable_mwh)} "
        share += "was avoidable."
    elif unproven >= 0.01:
        share = f"This run has {total} of violation, and no schedule with less has been found."
    if unproven >= 0.01:
        share += f" Whether {formats.mwh(unproven)} of it could be avoided is not proven."
    return [
        f"No schedule could {claim}. This run {_breaches(found.run, day)}.",
        f"{share} {_rerun(found, day.day.currency)}".strip(),
    ]


def _economic(study: StoredInvestigation, found: Investigation, day: Day) -> list[str]:
    currency = day.day.currency
    runs = (run for run in (found.run, found.mip_run) if run and not run.schedule.is_clean)
    cheapest = min(runs, key=lambda run: run.schedule.objective)
    assert found.clean_cost and found.clean_cost.lower is not None
    cost, clean = cheapest.schedule.objective, found.clean_cost.lower
    factors = [
        f"{label(slack).lower()} at {formats.number(study.run.rules.penalties[slack].factor)}"
        for slack in cheapest.schedule.slack_totals
    ]
    return [
        "The penalty was cheap enough to be worth paying: every limit could have been kept, but "
        f"breaking one saves at least {formats.money(clean - cost, currency)}. "
        f"This run {_breaches(found.run, day)}.",
        f"With its penalties {'this run' if cheapest is found.run else 'the MIP re-run'} costs "
        f"{formats.money(cost, currency)}, and no clean schedule costs less than "
        f"{formats.money(clean, currency)}. The Code (N.17.4) means slack for infeasible days "
        f"only, so review the factor for {listed(factors)}.",
    ]


def _artefact(study: StoredInvestigation, found: Investigation, day: Day) -> list[str]:
    assert found.clean_run
    schedule, currency = found.run.schedule, day.day.currency
    who = "The published commitment" if schedule.solver == "published" else label(schedule.solver)
    missed = [s for s in pricing.missed_switches(found.run, found.clean_run) if s.relief_mw > 0.05]
    remedy = listed([switch_in_words(day, switch) for switch in missed[:3]])
    extra = found.clean_run.schedule.production_cost - schedule.production_cost
    cost = (
        f"costs {formats.money(abs(extra), currency)} {'more' if extra > 0 else 'less'} to "
        f"produce, and avoids {formats.short_money(schedule.penalty_cost, currency)} of penalties"
    )
    return [
        f"{who} missed a schedule that keeps every limit. This run {_breaches(found.run, day)}, "
        f"and all {formats.mwh(schedule.violation_mwh)} of that was avoidable.",
        f"The clean schedule {remedy}. It {cost}." if remedy else f"The clean schedule {cost}.",
        _rerun(found, currency),
    ]


def _undetermined(study: StoredInvestigation, found: Investigation, day: Day) -> list[str]:
    currency, least = day.day.currency, found.least_violation_mwh or Bounds(lower=0, upper=None)
    if least.upper is not None and least.upper < CLEAN_MWH:
        known = "A clean schedule exists, so the day is not infeasible."
        if cost := found.clean_cost:
            ends = (formats.money(end, currency) for end in (cost.lower, cost.upper))
            known += f" The cheapest costs {_between(cost, *ends)}, against this run's "
            known += f"{formats.money(found.run.schedule.objective, currency)} with penalties."
    else:
        ends = (formats.mwh(end) for end in (least.lower, least.upper))
        known = f"The least violation of any schedule is {_between(least, *ends)}."
    return [
        f"The time limit of {formats.duration(study.options.time_limit_seconds)} per solve came "
        f"before the proof. This run {_breaches(found.run, day)}.",
        known,
    ]


def _between(bounds: Bounds, lower: str, upper: str) -> str:
    if bounds.lower is None:
        return "an unknown amount" if bounds.upper is None else f"at most {upper}"
    return f"at least {lower}" if bounds.upper is None else f"between {lower} and {upper}"


def _disagreement(study: StoredInvestigation, test: OperatorTest) -> str:
    risen = [name for name, total in test.after.items() if total > test.before.get(name, 0)]
    seen = {
        "infeasibility": "leaves the slack in use, so the operator would call the day infeasible",
        "economic": "removes the slack, so the operator would blame the penalty",
        "displaced": f"only moves the slack to {listed([label(name).lower() for name in risen])}, "
        "so the operator would find no way to keep every limit",
    }[test.outcome]
    proven = {
        "infeasible": "no schedule keeps every limit",
        "economic": "a clean schedule exists, and merely costs more",
        "solver_artefact": "a clean schedule exists and is no dearer at today's factors",
    }[study.verdict]
    return f"Raising the {label(test.slack).lower()} factor {seen}. In fact {proven}."


def _alarms(run: Run) -> tuple[str, ...]:
    most: dict[str | None, float] = {}
    for breach in run.schedule.breaches:
        if breach.alarm:
            most[breach.source] = max(breach.alarm, most.get(breach.source, 0))
    return tuple(
        f"The target of {source} is {formats.mwh(amount)} above what pumping at full availability "
        "could reach. That is bad data, and is left out of the verdict."
        for source, amount in most.items()
    )
