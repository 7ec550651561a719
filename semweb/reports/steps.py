"""Doing one step of a report."""

from collections.abc import Callable

import pricing
from pricing.penalties.adaptive_sweep import PERIODS_OF_RELIEF
from pricing.penalties.annual_review import (
    DayPoints,
    StressOutcome,
    day_points,
    reaches_energy_limit,
    stress_outcome,
)
from pricing.regulation.impact import event_periods, slack_mwh
from pricing.runs.run import Run
from scheduler.immutable import Record
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import SolveOptions
from semweb.days.models import DayVersion
from semweb.investigations.studying import investigate_inline
from semweb.jobs.context import JobContext, JobFailedError
from semweb.reports.models import Kind, Report, ReportStep
from semweb.reports.published import PublishedYear, published_year
from semweb.reports.results import Examined, Orders, Survey, SurveyedRun
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.runs.running import solve_inline
from semweb.runs.store import draft_run


def do_step(context: JobContext, step_id: int) -> None:
    if step := ReportStep.objects.filter(pk=step_id, finished=False).first():
        result = _WORK[step.kind](context, step.report, step.key)
        step.finish(context, result.model_dump(mode="json"))


def _with(report: Report, solver: str) -> SolveOptions:
    return report.options.model_copy(update={"solver": solver})


def _result(run: StoredRun) -> Run:
    if not run.is_done:
        raise JobFailedError(f"Run {run.pk} has no schedule. {run.reason}")
    return run.result


def _survey(context: JobContext, report: Report, key: str) -> Survey:
    """Each solver's latest market run. A day that has none is run as the operator would run it."""
    version = DayVersion.objects.get(pk=key)
    market = version.runs.filter(purpose=Purpose.MARKET, status=Status.DONE).order_by("id")
    runs = list(market)
    if not runs:
        run = solve_inline(context, version, options=_with(report, "policy"), study=False)
        runs = [*filter(None, [run.first_run]), run]
    day, latest = version.inputs, {run.solver: (run, _result(run)) for run in runs}
    return Survey(
        name=version.day.name,
        trading_day=version.day.trading_day,
        run_type=version.day.run_type,
        currency=version.currency,
        synthetic=version.synthetic,
        period_hours=day.period_hours,
        max_offer=runs[-1].result.schedule.max_offer,
        reaches_energy_limit=any(
            reaches_energy_limit(day, run.rules, result) for run, result in latest.values()
        ),
        runs=tuple(
            SurveyedRun(
                id=run.pk,
                solver=run.solver,
                periods=event_periods(result),
                slack_mwh=slack_mwh(day, result),
                peak_smp=max(result.smp),
                lowest_smp=min(result.smp),
                timed_out=run.solver_status == "time_limit",
            )
            for run, result in latest.values()
        ),
    )


def _event(context: JobContext, report: Report, key: str) -> Examined:
    study = investigate_inline(context, StoredRun.objects.get(pk=key))
    found = study.findings
    # An investigation by the earlier method measured avoidable slack, but did not find its cause.
    unjudged = found.verdict == "infeasible" and found.avoidable_mwh >= CLEAN_MWH
    return Examined(
        investigation=study.pk,
        verdict=found.verdict or "undetermined",
        unavoidable_mwh=found.unavoidable_mwh,
        avoidable_verdict=found.avoidable_verdict or ("undetermined" if unjudged else None),
        avoidable_mwh=found.avoidable_mwh,
        operator_test={test.slack: test.outcome for test in found.operator_tests},
        operator_disagrees=bool(found.disagreements),
        mip_kinds=tuple({e.kind: 0 for e in found.mip_run.events}) if found.mip_run else None,
    )


def _binding(context: JobContext, report: Report, key: str) -> DayPoints:
    version, options = DayVersion.objects.get(pk=key), _with(report, "mip")
    # Any MIP run within the gap will do as the reference, such as an investigation's.
    rules_hash = draft_run(version, user=None, rules=report.rules).rules_hash
    known = (
        version.runs.reusable()
        .filter(
            solver="mip",
            solver_status="optimal",
            rules_hash=rules_hash,
            options_json__gap__lte=options.gap,
        )
        .order_by("objective")
    )
    mip_run = _result(
        known.first() or solve_inline(context, version, rules=report.rules, options=options)
    )
    return day_points(version.inputs, report.rules, mip_run, options, context.progress)


def _stress(context: JobContext, report: Report, key: str) -> StressOutcome:
    version_id, _, test = key.partition(":")
    version = DayVersion.objects.get(pk=version_id)
    base = _result(solve_inline(context, version, rules=report.rules, options=report.options))
    return stress_outcome(
        test, version.inputs, report.rules, base, report.options, context.progress
    )


def _order(context: JobContext, report: Report, key: str) -> Orders:
    return Orders(
        orders=tuple(
            pricing.breach_order(report.rules, direction, periods, float(key))
            for direction in ("shortage", "surplus")
            for periods in PERIODS_OF_RELIEF
        )
    )


def _published(context: JobContext, report: Report, key: str) -> PublishedYear:
    return published_year(report.first_day, report.last_day, report.rules.high_price)


_WORK: dict[str, Callable[[JobContext, Report, str], Record]] = {
    Kind.SURVEY: _survey,
    Kind.EVENT: _event,
    Kind.BINDING: _binding,
    Kind.STRESS: _stress,
    Kind.ORDER: _order,
    Kind.PUBLISHED: _published,
}
