"""Starting an investigation, and storing each of its steps as it ends."""

from typing import Any

from django.db import transaction
from django.db.models import F

import pricing
from pricing.investigations.results import Investigation
from pricing.rules import Rules
from pricing.runs.run import Run
from scheduler.errors import InputError
from semweb.accounts.models import User
from semweb.investigations.models import Review, StoredInvestigation
from semweb.jobs.context import JobContext
from semweb.jobs.queue import hasten
from semweb.jobs.records import within_job_limit
from semweb.runs.models import StoredRun
from semweb.runs.store import draft_run, save_outcome, set_verdict

# A quick search, the least violation, the MIP re-run, the cheapest clean schedule (twice under
# the solver policy) and a run without an unreachable target.
_SOLVES_BESIDES_OPERATOR_TESTS = 6


@transaction.atomic
def start_investigation(
    run: StoredRun,
    *,
    user: User | None,
    batch: bool = False,
    time_limit_seconds: float | None = None,
    for_price: int | None = None,
) -> StoredInvestigation:
    """The run's investigation, queued unless it is finished or under way.

    A time limit, which is for each solve, also repeats one that ran out of time. `for_price` is
    the id of a published price's investigation, which takes the run on if both are free.
    """
    study = _claim(run, user, for_price)
    if study.job and not batch:
        hasten(study.job)
    if study.is_working or (study.finished and not (time_limit_seconds and study.may_retry)):
        return study
    if time_limit_seconds:
        study.options_json["time_limit_seconds"] = time_limit_seconds
    solves = _SOLVES_BESIDES_OPERATOR_TESTS + len(run.result.schedule.slack_totals)
    seconds = solves * study.options_json["time_limit_seconds"]
    study.finished = False
    study.save(update_fields=["options_json", "finished"])
    study.queue(
        investigate_queued,
        user=user,
        seconds=within_job_limit(seconds),
        batch=batch,
        title=f"{study}: run {run.pk} of {run.day}",
        log_as="investigation.started",
    )
    return study


def investigate_inline(context: JobContext, run: StoredRun) -> StoredInvestigation:
    """Within another job, the run's finished investigation: reused, or else made here."""
    with context.saving():
        study = _claim(run, context.job.owner)
        # A command that works without a queue has no stored job.
        if context.job.pk and not (study.finished or study.is_working):
            study.job = context.job
            study.save(update_fields=["job"])
    investigate_queued(context, study.pk)
    return StoredInvestigation.objects.get(pk=study.pk)


def _claim(run: StoredRun, user: User | None, for_price: int | None = None) -> StoredInvestigation:
    if not run.is_done:
        raise InputError(f"Run {run.pk} has no schedule to investigate: it is {run.status}.")
    rows, options = StoredInvestigation.objects.select_for_update(), dict(run.options_json)
    if for_price:
        StoredRun.objects.select_for_update().get(pk=run.pk)  # Two prices may ask at once.
        if not rows.filter(run=run).exists():
            free = rows.filter(pk=for_price, run=None).exclude(status=Review.CLOSED)
            free.update(run=run, options_json=options, finished=False)
    defaults = {"requested_by": user, "options_json": options, "trading_day": run.day.trading_day}
    return rows.get_or_create(run=run, defaults=defaults)[0]


def investigate_queued(context: JobContext, investigation_id: int) -> None:
    study = StoredInvestigation.objects.get(pk=investigation_id)
    if not study.finished:
        run = study.its_run
        pricing.investigate(
            *(run.version.inputs, run.rules, study.options),
            run=study.subject,
            always_mip=True,
            on_step=_Recorder(context, study).store,
            progress=context.progress,
        )


class _Recorder:
    def __init__(self, context: JobContext, study: StoredInvestigation) -> None:
        self.context, self.study = context, study
        self.stored: list[tuple[Run, int]] = [(study.subject, study.its_run.pk)]

    def store(self, found: Investigation) -> None:
        # A second attempt leaves the first one's verdict up until it has its own.
        if self.study.verdict and not found.verdict:
            return
        with self.context.saving():
            unfinished = StoredInvestigation.objects.filter(pk=self.study.pk, finished=False)
            if not unfinished.select_for_update().exists():
                return
            unfinished.update(
                evidence=self._evidence(found),
                verdict=found.verdict or "",
                avoidable_verdict=found.avoidable_verdict or "",
                superseded_verdict=found.superseded_verdict or "",
                unavoidable_mwh=found.unavoidable_mwh,
                operator_disagrees=bool(found.disagreements),
                finished=found.finished,
                revision=F("revision") + 1,
            )
            if found.verdict:
                set_verdict(self.study.its_run, found.verdict, found.avoidable_verdict)
            first = self.study.its_run.first_run
            # What the replaced run's own investigation has proven stands.
            if first and found.superseded_verdict and not hasattr(first, "investigation"):
                set_verdict(first, found.superseded_verdict, found.superseded_avoidable_verdict)

    def _evidence(self, found: Investigation) -> dict[str, Any]:
        rules = self.study.its_run.rules
        runs = {"run", "mip_run", "clean_run", "operator_tests"}
        held = "the least violation" if found.avoidable_verdict else "a clean schedule"
        return found.model_dump(mode="json", exclude=runs) | {
            "mip_run": self._id(found.mip_run, rules),
            "clean_run": self._id(found.clean_run, rules, f"held to {held}"),
            "operator_tests": [
                test.model_dump(mode="json", exclude={"run"})
                | {"run": self._id(test.run, test.raised(rules))}
                for test in found.operator_tests
            ],
        }

    def _id(self, result: Run | None, rules: Rules, remark: str = "") -> int | None:
        if result is None:
            return None
        if known := next((pk for run, pk in self.stored if run is result), None):
            return known
        study = self.study
        options = study.options.model_copy(update={"solver": result.schedule.solver})
        run = draft_run(
            study.its_run.version, user=study.requested_by, rules=rules, options=options, study=True
        )
        run.variation = ", ".join(filter(None, (run.variation, remark)))
        # It began from the study's other schedules, so it cannot stand in for a run made alone.
        run.scheduling_hash = ""
        save_outcome(run, result)
        self.stored.append((result, run.pk))
        return run.pk
