"""Which rows are the demo's. Lists leave them out once real data is stored, unless asked."""

from datetime import date
from typing import Any, TypeVar

from django.apps import apps
from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest

from semweb.days.models import DayVersion, StoredDay

NOTE = "Synthetic demo"  # Starts the note of each of its days.
RULE_SET = "Before Mod_15_12"
_REPORT = {"first_day": date(2015, 11, 2), "last_day": date(2015, 11, 15), "sample_size": 3}

Row = TypeVar("Row", bound=Model)


def demo_days() -> QuerySet[StoredDay]:
    """Not one to which somebody has since added real data."""
    first = DayVersion.objects.filter(number=1, synthetic=True, author=None, note__startswith=NOTE)
    real = DayVersion.objects.filter(synthetic=False)
    return StoredDay.objects.filter(pk__in=first.values("day")).exclude(pk__in=real.values("day"))


def demo_rows() -> dict[str, Q]:
    """By model. Published data is synthetic only where the demo stored it."""
    days, synthetic = demo_days().values("pk"), Q(synthetic=True)
    return {
        "reports.Report": Q(author=None, stress_days=2, **_REPORT),
        # One that was approved is the record of a rule set that is in force.
        "proposals.Proposal": Q(author=None, rule_set=None),
        "queries.DataQuery": Q(day__in=days),
        "investigations.StoredInvestigation": Q(run__day__in=days) | Q(series__synthetic=True),
        "mio.MioComparison": Q(version__day__in=days),
        "runs.StoredRun": Q(day__in=days),
        "days.StoredDay": Q(pk__in=days),
        **dict.fromkeys(_PUBLISHED, synthetic),
    }


_PUBLISHED = ("prices.Series", "prices.ImbalanceDay", "prices.StoredAuction", "prices.MsqDay")


def without_demo(rows: QuerySet[Row]) -> QuerySet[Row]:
    its_own = rows.model._default_manager.filter(demo_rows()[rows.model._meta.label])
    return rows.exclude(pk__in=its_own.values("pk"))


def stored() -> set[bool]:
    """Holds True if any of the demo is stored, and False if any other data is."""
    days = StoredDay.objects.order_by().annotate(is_demo=Q(pk__in=demo_days().values("pk")))
    tables: list[Any] = [apps.get_model(label)._default_manager.order_by() for label in _PUBLISHED]
    return set(
        days.values_list("is_demo", flat=True).union(
            *(table.values_list("synthetic") for table in tables)
        )
    )


def shows_demo(request: HttpRequest) -> bool:
    """`?demo=show` and `?demo=hide` last for the session. The page then offers the other."""
    if (asked := request.GET.get("demo")) in ("show", "hide"):
        request.session["demo"] = asked
    if not hasattr(request, "demo_choice"):
        is_mixed = stored() == {True, False}
        vars(request)["demo_choice"] = request.session.get("demo", "hide") if is_mixed else ""
    return bool(vars(request)["demo_choice"] != "hide")


def listed_for(request: HttpRequest, rows: QuerySet[Row]) -> QuerySet[Row]:
    return rows if shows_demo(request) else without_demo(rows)
