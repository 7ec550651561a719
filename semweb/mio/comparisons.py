"""Asking for a comparison, and the job that makes it."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction

import pricing
from pricing.rules.mio import intervals_per_period
from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import DayVersion
from semweb.jobs.context import JobContext
from semweb.jobs.records import REUSABLE
from semweb.mio.models import MioComparison, Variant
from semweb.mio.variants import EXTRAS, MOST_EXTRAS, variants_of
from semweb.runs.models import StoredRun
from semweb.runs.rules import rules_in_force

_TIME_LIMIT_SECONDS = 1800


@transaction.atomic
def start_comparison(
    source: StoredRun | DayVersion,
    *,
    user: User | None,
    options: Mapping[str, Any] | None = None,
    extras: Collection[str] = (),
    batch: bool = False,
) -> MioComparison:
    """Of a run or of a day. `options` replace those in force. A repeat gives the same one."""
    run, version = (source, source.version) if isinstance(source, StoredRun) else (None, source)
    if run and not run.is_done:
        raise InputError(f"Run {run.pk} has no schedule whose commitment could be kept.")
    intervals_per_period(version.inputs)
    if len(wanted := [key for key in EXTRAS if key in extras]) > MOST_EXTRAS:
        raise InputError(f"Choose at most {MOST_EXTRAS} further options to compare.")
    in_force = rules_in_force(version.day.trading_day)
    rules = (run.rules if run else in_force).model_copy(update={"mio": in_force.mio})
    rules = rules.changed({"mio": dict(options or {})})

    for same in MioComparison.objects.filter(REUSABLE, version=version, run=run):
        if (same.rules, same.extras) == (rules, wanted):
            return same
    comparison = MioComparison.objects.create(
        version=version,
        run=run,
        rules_json=rules.model_dump(mode="json"),
        extras=wanted,
        requested_by=user,
    )
    comparison.queue(
        compare, user=user, seconds=_TIME_LIMIT_SECONDS, title=str(comparison), batch=batch
    )
    url = comparison.get_absolute_url()
    record(user, "mio.requested", f"Asked for multi-interval pricing of {version.day}", url=url)
    return comparison


def compare(context: JobContext, comparison_id: int) -> None:
    comparison = MioComparison.objects.get(pk=comparison_id)
    if comparison.has_result:
        return
    rules, run = comparison.rules, comparison.run
    variants = variants_of(rules.mio, comparison.extras)
    schedule = run.result.schedule if run else None
    results = pricing.compare_mio(
        comparison.version.inputs, list(variants.values()), rules, schedule, context.progress
    )
    with context.saving():
        Variant.objects.bulk_create(
            Variant(
                comparison=comparison,
                place=place,
                name=name,
                options_json=result.options.model_dump(mode="json"),
                totals_json=result.totals.model_dump(mode="json"),
                content=result.model_dump_json(),
            )
            for place, (name, result) in enumerate(zip(variants, results, strict=True))
        )
