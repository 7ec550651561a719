"""An investigation's verdict in plain words and numbers."""

from collections.abc import Sequence

from pricing.explanation import explain
from pricing.explanation.switches import MissedSwitch, missed_switches
from pricing.findings.causes import run_lead
from pricing.findings.finding import Evidence, Finding
from pricing.findings.period_price import price_sentence
from pricing.findings.runs import long_reservoir_breaches, reservoir_in_words, run_finding
from pricing.investigations.results import AlarmCause, Bounds, Investigation, OperatorTest
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.wording import formats, labels
from pricing.wording.labels import label
from pricing.wording.phrases import during, holding, listed, named, time_of
from scheduler.day import Day
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import SlackName, SolveOptions

PRICE_EVENTS = ("price_cap", "price_floor", "high_price", "high_shadow_price", "low_shadow_price")
_BREACHES: dict[SlackName, str] = {
    "under_generation": "is short {}",
    "over_generation": "has a surplus {}",
    "interconnector_ramp": "breaks an interconnector's ramp {}",
    "import_capacity": "imports above capacity {}",
    "export_capacity": "exports above capacity {}",
    "energy_limit": "breaks the energy limit of {sources}",
}
_PARTLY: dict[str | None, str] = {
    "economic": ", and partly economic",
    "solver_artefact": ", and partly a solver artefact",
    "undetermined": ", and partly undetermined",
}


def verdict_finding(
    day: Day, found: Investigation, rules: Rules | None = None, options: SolveOptions | None = None
) -> Finding:
    """What has been proven so far. Before there is a verdict, what happened in the run."""
    rules = rules or Rules()
    if found.verdict is None:
        said = run_finding(day, found.run, rules).headline
        return Finding(title="No verdict yet", headline=said, evidence=_evidence(found, day))
    if (
        found.clean_cost
        and found.clean_cost.lower is None
        and "economic" in (found.verdict, found.avoidable_verdict)
    ):
        said = "An earlier version called this run's slack economic, and did not prove it."
        return Finding(title="Verdict: Not proven", headline=said, tone="warning")
    headline, *reasons = {
        "none": lambda: _clean(found, day, rules),
        "infeasible": lambda: _infeasible(found, day, rules),
        "economic": lambda: _economic(found, day, rules),
        "solver_artefact": lambda: _artefact(found, day),
        "undetermined": lambda: _undetermined(found, day, options or SolveOptions()),
    }[found.verdict]()
    replaced = _superseded(found, day)
    if replaced and found.verdict == "none" and not _price_events(found.run):
        headline, replaced = f"{replaced} This run keeps every limit and has no price event.", ""
    graver = found.avoidable_verdict if found.avoidable_verdict in _PARTLY else found.verdict
    eventful = found.run.events or found.superseded_verdict
    return Finding(
        title=_title(found),
        headline=headline,
        tone="warning" if found.verdict == "none" and eventful else labels.tone(str(graver)),
        reasons=tuple(filter(None, (*reasons, replaced))),
        evidence=_evidence(found, day),
        limits=_limits(found),
    )


def _evidence(found: Investigation, day: Day) -> tuple[Evidence, ...]:
    against = tuple(_disagreement(found, test) for test in found.disagreements)
    alarms = _alarms(found.run, [_caused(found.run, day, one) for one in found.alarm_causes])
    parts = (
        ("The operator's test disagrees", "operator_test", against),
        ("Offer data alarm", "offer_data_alarm", alarms),
    )
    return tuple(
        Evidence(title=title, sentences=sentences, tone="warning", term=term)
        for title, term, sentences in parts
        if sentences
    )


def _limits(found: Investigation) -> tuple[str, ...]:
    steps = {"this run": found.run}
    if found.mip_run and found.mip_run != found.run:
        steps["the MIP re-run"] = found.mip_run
    steps |= {_step(test.slack): test.run for test in found.operator_tests}
    stopped = [name for name, run in steps.items() if run.schedule.status == "time_limit"]
    missing = [*map(_step, found.timed_out)]
    return holding(
        {
            f"The time limit cut short {listed(stopped)}, so a repeat may differ.": stopped,
            f"The time limit left no result for {listed(missing)}.": missing,
        }
    )


def _step(name: str) -> str:
    return "the MIP re-run" if name == "mip" else f"the operator's test of {label(name).lower()}"


def _title(found: Investigation) -> str:
    title = f"Verdict: {label(found.verdict or '')}{_PARTLY.get(found.avoidable_verdict, '')}"
    if found.superseded_verdict not in (None, "none", found.verdict):
        title += f". The run that it replaced: {label(found.superseded_verdict or '').lower()}"
    return title


def _superseded(found: Investigation, day: Day) -> str:
    first = found.run.superseded
    if first is None or found.superseded_verdict is None:
        return ""
    opening = f"The solver policy replaced a run by {label(first.schedule.solver)} that"
    if found.superseded_verdict == "none":
        return f"{opening} kept every limit but had a price event."
    causes = {
        "none": "no schedule has less violation",
        "solver_artefact": "the solver missed a better schedule",
        "economic": "the penalty was cheap enough to be worth paying",
        "undetermined": "the time limit came before the cause was proven",
    }
    cause = causes.get(found.superseded_verdict)
    if cause is None:
        rest = found.superseded_avoidable_verdict or "undetermined"
        cause = f"some violation was unavoidable, and for the rest {causes[rest]}"
        cause = causes[rest] if rest == "none" else cause
    return f"{opening} {_breaches(first, day)}: {cause}."


def _caused(run: Run, day: Day, cause: AlarmCause) -> str:
    periods = [event.period for event in cause.events]
    t = max(periods, key=lambda period: abs(run.smp[period - 1])) - 1
    now, without = (formats.price(smp[t], day.day.currency) for smp in (run.smp, cause.smp_without))
    return (
        f"Forced pumping causes the price event {during(day, periods)}. SMP at "
        f"{time_of(day, t + 1)} is {now}, and {without} without the target of "
        f"{listed(cause.reservoirs)}."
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
    stretches = long_reservoir_breaches(day, run)[:2]
    told = {stretch.reservoir for stretch in stretches}
    names = list(dict.fromkeys(str(b.source) for b in spent if b.source not in told))
    sources = named(names, "units and reservoirs" if day.reservoirs else "units")
    return listed(
        [
            words.format(during(day, periods), sources=sources)
            for slack, words in _BREACHES.items()
            if (periods := [event.period for event in events if event.slack == slack])
            and (names or slack != "energy_limit")
        ]
        + [f"leaves {reservoir_in_words(stretch)}" for stretch in stretches]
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


def _clean(found: Investigation, day: Day, rules: Rules) -> list[str]:
    run, period = found.run, focus_period(found.run)
    if not _price_events(run):
        if _alarms(run):
            return ["The offer data is at fault: the day is feasible and has no price event."]
        return ["There is nothing to explain: this run breaks no limit and has no price event."]
    why = price_sentence(day, explain(day, run, period, rules))
    for cause in found.alarm_causes:
        if any(event.period == period for event in cause.events):
            without = formats.price(cause.smp_without[period - 1], day.day.currency)
            return [
                f"The price comes from bad data: the unreachable target of "
                f"{listed(cause.reservoirs)} forces pumping. Without that target, SMP at "
                f"{time_of(day, period)} is {without}.",
                why,
            ]
    lead = run_lead(day, run, rules, period)
    if lead.cause == "Uplift":
        return [f"No limit was broken. {lead.headline}", why, _rerun(found, day.day.currency)]
    return [
        f"No limit was broken, so the price comes from the offers. {why}",
        _rerun(found, day.day.currency),
    ]


def _infeasible(found: Investigation, day: Day, rules: Rules) -> list[str]:
    schedule, least = found.run.schedule, formats.proven_mwh(found.unavoidable_mwh)
    claim = f"keep every limit on this day: each breaks them by at least {least}"
    if set(schedule.slack_totals) == {"under_generation"}:
        claim = f"serve this day: at least {least} goes unmet"
    elif set(schedule.slack_totals) == {"over_generation"}:
        claim = f"balance this day: at least {least} has nowhere to go"
    total, spare = formats.proven_mwh(schedule.violation_mwh), formats.mwh(found.avoidable_mwh)
    unproven = schedule.violation_mwh - found.unavoidable_mwh - found.avoidable_mwh
    share = f"None of this run's {total} of violation was avoidable."
    if found.avoidable_mwh >= CLEAN_MWH:
        share = f"Of this run's {total} of violation, {spare} was avoidable."
    elif unproven >= 0.01:
        share = f"This run has {total} of violation, and no schedule with less has been found."
    if unproven >= 0.01:
        share += f" Whether {formats.mwh(unproven)} of it could be avoided is not proven."
    rest = f"The other {spare}"
    if long_reservoir_breaches(day, found.run):
        claim, rest = "keep every limit on this day", "Part of the violation"
        share = "No schedule has less violation." if found.avoidable_verdict == "none" else ""
    opening, breaches = f"No schedule could {claim}.", f"This run {_breaches(found.run, day)}."
    rerun = _rerun(found, day.day.currency)
    if found.avoidable_verdict == "economic":
        saving, costs = _saving(found, day, rules, "schedule of least violation")
        cause = f"{rest} was economic: paying its penalty saves at least {saving}."
        return [f"{opening} {cause}", f"{breaches} {share}".strip(), costs, rerun]
    if found.avoidable_verdict == "solver_artefact":
        cause = f"{rest} was a solver artefact: {_who(found, 'the')} missed a better schedule."
        remedy = _remedy(found, day, "schedule of least violation")
        return [f"{opening} {cause}", f"{breaches} {share}".strip(), remedy, rerun]
    if found.avoidable_verdict == "undetermined" and found.avoidable_mwh >= CLEAN_MWH:
        share += " The time limit came before the cause of the avoidable part was proven."
        if cost := found.clean_cost:
            share += _cheapest(" The cheapest schedule of least violation", cost, found, day)
    return [f"{opening} {breaches}", f"{share} {rerun}".strip()]


def _economic(found: Investigation, day: Day, rules: Rules) -> list[str]:
    saving, costs = _saving(found, day, rules, "clean schedule")
    return [
        "The penalty was cheap enough to be worth paying: every limit could have been kept, but "
        f"breaking one saves at least {saving}. This run {_breaches(found.run, day)}.",
        costs,
    ]


def _saving(found: Investigation, day: Day, rules: Rules, better: str) -> tuple[str, str]:
    """What avoidable slack saves, and the costs behind that figure."""
    currency, least_mwh = day.day.currency, found.unavoidable_mwh + CLEAN_MWH
    runs = (r for r in (found.run, found.mip_run) if r and r.schedule.violation_mwh >= least_mwh)
    cheapest = min(runs, key=lambda run: run.schedule.objective)
    assert found.clean_cost and found.clean_cost.lower is not None
    cost, clean = cheapest.schedule.objective, found.clean_cost.lower
    needed = found.clean_run.schedule.slack_totals if found.clean_run else {}
    factors = [
        f"{label(slack).lower()} at {formats.number(rules.penalties[slack].factor)}"
        for slack, total in cheapest.schedule.slack_totals.items()
        if total > needed.get(slack, 0) + 1e-5
    ]
    return formats.money(clean - cost, currency), (
        f"With its penalties {'this run' if cheapest is found.run else 'the MIP re-run'} costs "
        f"{formats.money(cost, currency)}, and no {better} costs less than "
        f"{formats.money(clean, currency)}. The Code (N.17.4) means slack only for what no "
        f"schedule can avoid, so review the factor for {listed(factors)}."
    )


def _artefact(found: Investigation, day: Day) -> list[str]:
    amount = f" {formats.mwh(found.run.schedule.violation_mwh)}"
    amount *= not long_reservoir_breaches(day, found.run)
    return [
        f"{_who(found, 'The')} missed a schedule that keeps every limit. This run "
        f"{_breaches(found.run, day)}, and all{amount} of that was avoidable.",
        _remedy(found, day, "clean schedule"),
        _rerun(found, day.day.currency),
    ]


def _who(found: Investigation, article: str) -> str:
    solver = found.run.schedule.solver
    return f"{article} published commitment" if solver == "published" else label(solver)


def _remedy(found: Investigation, day: Day, better: str) -> str:
    assert found.clean_run
    schedule, best, currency = found.run.schedule, found.clean_run.schedule, day.day.currency
    missed = [s for s in missed_switches(found.run, found.clean_run) if s.relief_mw > 0.05]
    remedy = listed([_switch(day, switch) for switch in missed[:3]])
    extra = best.production_cost - schedule.production_cost
    avoided = formats.short_money(schedule.penalty_cost - best.penalty_cost, currency)
    cost = (
        f"costs {formats.money(abs(extra), currency)} {'more' if extra > 0 else 'less'} to "
        f"produce, and avoids {avoided} of penalties"
    )
    return f"The {better} {remedy}. It {cost}." if remedy else f"The {better} {cost}."


def _undetermined(found: Investigation, day: Day, options: SolveOptions) -> list[str]:
    least = found.least_violation_mwh or Bounds(lower=0, upper=None)
    if least.upper is not None and least.upper < CLEAN_MWH:
        known = "A clean schedule exists, so the day is not infeasible."
        if cost := found.clean_cost:
            known += _cheapest(" The cheapest", cost, found, day)
    else:
        ends = (formats.mwh(end) for end in (least.lower, least.upper))
        known = f"The least violation of any schedule is {_between(least, *ends)}."
    return [
        f"The time limit of {formats.duration(options.time_limit_seconds)} per solve came "
        f"before the proof. This run {_breaches(found.run, day)}.",
        known,
    ]


def _cheapest(subject: str, cost: Bounds, found: Investigation, day: Day) -> str:
    amounts = cost.lower, cost.upper, found.run.schedule.objective
    lower, upper, own = (formats.money(amount, day.day.currency) for amount in amounts)
    return (
        f"{subject} costs {_between(cost, lower, upper)}, against this run's {own} with penalties."
    )


def _between(bounds: Bounds, lower: str, upper: str) -> str:
    if bounds.lower is None:
        return "an unknown amount" if bounds.upper is None else f"at most {upper}"
    return f"at least {lower}" if bounds.upper is None else f"between {lower} and {upper}"


def _disagreement(found: Investigation, test: OperatorTest) -> str:
    risen = [name for name, total in test.after.items() if total > test.before.get(name, 0)]
    subject = "all of it unavoidable" if found.verdict == "infeasible" else "the day infeasible"
    seen = {
        "infeasibility": f"leaves the slack in use, so the operator would call {subject}",
        "economic": "removes the slack, so the operator would blame the penalty",
        "displaced": f"only moves the slack to {listed([label(name).lower() for name in risen])}, "
        "so the operator would find no way to keep every limit",
    }[test.outcome]
    better = "a schedule with less of it" if found.verdict == "infeasible" else "a clean schedule"
    proven = {
        "infeasible": "no schedule keeps every limit",
        "economic": f"{better} exists, and merely costs more",
        "solver_artefact": f"{better} exists and is no dearer at today's factors",
    }[str(found.verdict_on(test.slack))]
    return f"Raising the {label(test.slack).lower()} factor {seen}. In fact {proven}."


def _alarms(run: Run, effects: Sequence[str] = ()) -> tuple[str, ...]:
    most: dict[str | None, float] = {}
    for breach in run.schedule.breaches:
        if breach.alarm:
            most[breach.source] = max(breach.alarm, most.get(breach.source, 0))
    texts = [
        f"The target of {source} is {formats.mwh(amount)} above what pumping at full availability "
        "could reach. That is bad data, and is left out of the verdict."
        for source, amount in most.items()
    ]
    return (*texts[:-1], " ".join([texts[-1], *effects])) if texts else ()


def _switch(day: Day, switch: MissedSwitch) -> str:
    """What the better schedule does, such as "starts Peaker at 17:00"."""
    first = time_of(day, switch.first_period)
    until = formats.clock(day.period_start(switch.last_period + 1))
    return {
        "start": f"starts {switch.unit} at {first}",
        "start_earlier": f"starts {switch.unit} at {first} rather than {until}",
        "stay_on": f"keeps {switch.unit} on until {until}",
        "stop": f"stops {switch.unit} at {first}",
        "stop_earlier": f"stops {switch.unit} at {first} rather than {until}",
        "stay_off": f"keeps {switch.unit} off until {until}",
    }[switch.action]
