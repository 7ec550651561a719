"""Removing the demo, and all that rests on it."""

from collections import defaultdict
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import ProtectedError, QuerySet

from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.demo_rows import NOTE, RULE_SET, demo_rows
from semweb.days.models import KnownUnit, StoredDay
from semweb.jobs.models import ACTIVE, Job
from semweb.jobs.queue import cancel
from semweb.prices.models import MsqDay, StoredPeriod
from semweb.proposals.models import Proposal, ProposalCase
from semweb.records.kinds import KINDS
from semweb.records.models import Revision
from semweb.rulesets.models import RuleSet
from semweb.units.models import Unit
from semweb.units.register import Origin


@transaction.atomic
def remove_demo(user: User) -> None:
    # Found first, since each is known by its day.
    found = {
        (model := apps.get_model(label)): list(
            model._base_manager.filter(its).values_list("pk", flat=True)
        )
        for label, its in demo_rows().items()
    }
    units = _units_named(found[StoredDay])
    StoredDay.objects.filter(pk__in=found[StoredDay]).update(current_version=None)
    jobs = set(Job.objects.filter(title__startswith=NOTE).values_list("pk", flat=True))
    jobs.update(
        ProposalCase.objects.filter(proposal__in=found[Proposal]).values_list("job", flat=True)
    )
    for model, ids in found.items():
        _delete(model._base_manager.filter(pk__in=ids), jobs)
    for job in Job.objects.filter(pk__in=jobs, status__in=ACTIVE):
        cancel(job, user=user)
    in_use = Proposal.objects.exclude(baseline_row=None).values("baseline_row")
    RuleSet.objects.filter(name=RULE_SET, author=None).exclude(pk__in=in_use).delete()
    for unit in Unit.objects.filter(unit__in=units).exclude(
        unit__in=KnownUnit.objects.values("name")
    ):
        if all(origin == Origin.SYNTHETIC for origin, _ in unit.sources.values()):
            unit.delete()
    _forget_revisions()
    record(user, "demo.removed", "Removed the demo")


def _units_named(days: list[int]) -> set[str]:
    """By the demo's days, MSQ and stacks."""
    units = set(KnownUnit.objects.filter(day__in=days).values_list("name", flat=True))
    units.update(*MsqDay.objects.filter(synthetic=True).values_list("units", flat=True))
    periods = StoredPeriod.objects.filter(day__synthetic=True, has_stack=True)
    return units.union(*(period.facts["actions"]["unit"] for period in periods))


def _delete(rows: QuerySet[Any], jobs: set[int]) -> None:
    """After the rows that protect them. `jobs` gathers the work that any of them asked for."""
    if hasattr(rows.model, "job"):
        jobs.update(rows.exclude(job=None).values_list("job", flat=True))
    try:
        rows.delete()
    except ProtectedError as error:
        in_the_way = defaultdict(set)
        for row in error.protected_objects:
            in_the_way[type(row)].add(row.pk)
        for model, ids in in_the_way.items():
            _delete(model._base_manager.filter(pk__in=ids), jobs)
        rows.delete()


def _forget_revisions() -> None:
    for kind in KINDS.values():
        Revision.objects.filter(kind=kind.name).exclude(
            record_id__in=kind.records.values("pk")
        ).delete()
