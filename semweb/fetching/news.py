"""The events on fetched days, each with its cause, and which of them a user has seen."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import Max, QuerySet

from pricing.fetching.catalogue import REPORTS
from pricing.published.roles import AUCTION_ROLES
from semweb.accounts.models import User
from semweb.events.causes import answers_to
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.fetching.models import FetchedEvent, FetchedReport, Reader

_FETCHED_ROLES = ("imbalance_price", "settlement_price", *AUCTION_ROLES)
_WITH_PRICES = [r.name for r in REPORTS if {"prices", "stacks", "auctions"} & set(r.kinds)]


def events_between(first: date, last: date) -> list[FetchedEvent]:
    """As the event browser has them now, on the days for which prices were fetched. Not saved."""
    held = FetchedReport.objects.filter(report__in=_WITH_PRICES, day__range=(first, last))
    days = set(held.values_list("day", flat=True).distinct())
    episodes = [
        event
        for event in Found(Selection(first, last, unusual=True, order="oldest")).episodes
        if (series := event.series) and event.trading_day in days
        if series.role in _FETCHED_ROLES and not (series.synthetic or series.area)
    ]
    return [
        FetchedEvent(
            trading_day=event.trading_day,
            kind=event.kind,
            start_time=event.start_time,
            end_time=event.end_time,
            peak_time=event.peak_time,
            price=event.value,
            cause=" ".join([answer.lead.headline, *answer.lead.details]),
            has_stack=answer.stack is not None,
            url=event.url,
        )
        for event, answer in zip(episodes, answers_to(episodes), strict=True)
        if answer
    ]


def keep_events(first: date, last: date, events: list[FetchedEvent]) -> None:
    """In place of those days' own. One that has grown no graver keeps its id, and so is not new."""
    known = list(FetchedEvent.objects.filter(trading_day__range=(first, last)))
    for event in events:
        for old in known:
            overlaps = old.start_time < event.end_time and event.start_time < old.end_time
            if overlaps and old.kind == event.kind and abs(event.price) <= abs(old.price) + 0.01:
                event.pk = old.pk
                known.remove(old)
                break
        event.save()
    FetchedEvent.objects.filter(pk__in=[old.pk for old in known]).delete()


def reader_of(user: User) -> Reader:
    return Reader.objects.filter(user=user).first() or Reader(user=user)


def latest_id() -> int:
    return int(FetchedEvent.objects.aggregate(latest=Max("pk", default=0))["latest"])


def unseen(user: User) -> QuerySet[FetchedEvent]:
    reader = reader_of(user)
    return FetchedEvent.objects.filter(pk__gt=reader.seen_through).exclude(pk__in=reader.seen_since)


@transaction.atomic
def mark_shown(user: User, ids: Collection[int]) -> None:
    """These and no others, since a page shows only some of the new events."""
    reader, _ = Reader.objects.select_for_update().get_or_create(user=user)
    new = list(unseen(user).order_by("pk").values_list("pk", flat=True))
    seen = {*reader.seen_since, *(pk for pk in new if pk in ids)}
    first_left = next((pk for pk in new if pk not in ids), None)
    reader.seen_through = first_left - 1 if first_left else max([reader.seen_through, *seen])
    reader.seen_since = sorted(pk for pk in seen if pk > reader.seen_through)
    reader.save(update_fields=["seen_through", "seen_since"])


def mark_seen(user: User, through: int) -> None:
    """Up to the last that was shown, since more may have arrived."""
    through = min(through, latest_id())
    Reader.objects.get_or_create(user=user)
    Reader.objects.filter(user=user, seen_through__lt=through).update(seen_through=through)
