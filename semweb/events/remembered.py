"""The events of the last few long selections, kept in memory until their data changes."""

import threading
from dataclasses import replace

from django.db.models import Count, Max, Q, Sum

from semweb.accounts.models import LogEntry
from semweb.days.models import StoredDay
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.investigations.models import StoredInvestigation
from semweb.prices.models import PriceDay, Series
from semweb.rulesets.models import RuleSet
from semweb.runs.models import Status, StoredRun

LEAST_DAYS = 1000  # Fewer are soon found again.
_MOST_KEPT = 4
_kept: dict[Selection, tuple[str, Found]] = {}
_lock = threading.Lock()


def found_for(selection: Selection) -> Found:
    """As `Found(selection)`. Another kind, cause, order or page of the same search is quick."""
    kind = selection.kind if selection.kind.endswith("shadow_price") else ""
    search = replace(selection, kind=kind, cause="", order="newest", draw="")
    stamp = _stamp()  # Before the data is read, so that a change in between shows next time.
    with _lock:
        known, found = _kept.pop(search, ("", None))
    if found is None or known != stamp:
        found = Found(search)
    if len(found.trading_days) >= LEAST_DAYS:
        with _lock:
            _kept[search] = stamp, found
            for oldest in list(_kept)[:-_MOST_KEPT]:
                del _kept[oldest]
    return found.narrowed(selection)


def _stamp() -> str:
    """Rows of prices are replaced when they change, and a finished run changes only its verdict."""
    runs = StoredRun.objects.filter(status=Status.DONE).order_by()
    deeds = LogEntry.objects.filter(Q(action__startswith="prices.") | Q(action="backup.restored"))
    return repr(
        (
            list(Series.objects.values_list()),
            PriceDay.objects.aggregate(Max("pk"), Count("pk")),
            list(
                runs.values_list("verdict", "avoidable_verdict").annotate(
                    Sum("pk"), Max("ended_at")
                )
            ),
            StoredDay.objects.aggregate(Sum("current_version")),
            StoredInvestigation.objects.aggregate(Sum("run")),
            RuleSet.objects.aggregate(Max("pk")),
            deeds.order_by("-pk").values_list("at").first(),
        )
    )
