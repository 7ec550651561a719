"""Fetching by itself, once an admin has switched that on."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from pricing.fetching.catalogue import KINDS, kinds_in_order
from pricing.markets import IMBALANCE
from pricing.wording.phrases import listed
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.fetching.fetches import start_fetch
from semweb.fetching.models import Fetch, KeepUp
from semweb.jobs.models import ACTIVE, Job
from semweb.jobs.queue import cancel

INTERVAL_MINUTES = 15
_RECENT = timedelta(days=2)
# Once a day, for reports that were published again, or while the site was down.
_LOOK_BACK, _LOOK_BACK_EVERY = timedelta(days=90), timedelta(days=1)


@transaction.atomic
def set_keep_up(enabled: bool, what: Iterable[str] = KINDS, *, user: User | None) -> KeepUp:
    switch, today = KeepUp.locked(), IMBALANCE.trading_day(timezone.now())
    if enabled:
        switch.what, switch.asked_at = kinds_in_order(today, today, what), None
        switch.since = switch.since if switch.enabled else today - _RECENT
    else:
        for job in _under_way():
            cancel(job, user=user)
    switch.enabled = enabled
    switch.save()
    summary = f"Keep up to date: {f'on, for {listed(switch.what)}' if enabled else 'off'}"
    record(user, "fetch.keep_up", summary, url=reverse("fetching:list"))
    fetch_if_due()
    return KeepUp.current()


def fetch_if_due() -> None:
    now = timezone.now()
    if not _is_due(KeepUp.current(), now):
        return
    with transaction.atomic():
        switch = KeepUp.locked()
        if _under_way() or not _is_due(switch, now):
            return
        today, reach = IMBALANCE.trading_day(now), _RECENT
        if switch.looked_back_at is None or now - switch.looked_back_at >= _LOOK_BACK_EVERY:
            switch.looked_back_at, reach = now, _LOOK_BACK
        switch.asked_at = now
        switch.save()
        first = min(max(switch.since or today, today - reach), today)
        start_fetch(first, today, switch.what, user=None, automatic=True)


def _under_way() -> list[Job]:
    fetches = Fetch.objects.filter(automatic=True, job__status__in=ACTIVE)
    return [fetch.job for fetch in fetches if fetch.job]


def _is_due(switch: KeepUp, now: datetime) -> bool:
    interval = timedelta(minutes=INTERVAL_MINUTES)
    return switch.enabled and (switch.asked_at is None or now - switch.asked_at >= interval)
