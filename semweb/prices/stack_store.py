"""Storing stacks and published figures, and keeping each day's summary and prices in step."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db import transaction
from django.dispatch import Signal

from pricing.imbalance.series import recomputed_series
from pricing.imbalance.stacks import Stacks, half_hour
from pricing.markets import IMBALANCE
from pricing.wording.phrases import counted
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.jobs.context import JobContext
from semweb.jobs.queue import enqueue
from semweb.prices.models import OURS, ImbalanceDay, PriceDay, StoredPeriod
from semweb.prices.priced_stacks import PricedDay
from semweb.prices.stack_periods import Facts, facts_by_period
from semweb.prices.store import store_our_prices
from semweb.units.register import register_ids

# Sent with `trading_day`, inside the transaction that removes real stacks.
stacks_removed = Signal()


@dataclass
class Changes:
    """What storing some stacks does to those stored before."""

    periods: dict[date, dict[datetime, Facts]] = field(default_factory=lambda: defaultdict(dict))
    outdated: list[int] = field(default_factory=list)
    added: int = 0  # New periods, and those that only gain figures.
    corrected: int = 0
    uploaded: set[datetime] = field(default_factory=set)  # Periods whose stack is then a user's.
    kept: list[datetime] = field(default_factory=list)  # Those where a fetched one differs from it.


def changes_from(stacks: Stacks, *, synthetic: bool = False, fetched: bool = False) -> Changes:
    by_day: dict[date, dict[datetime, Facts]] = defaultdict(dict)
    for time, facts in facts_by_period(stacks).items():
        by_day[IMBALANCE.trading_day(time)][time] = facts
    changes = Changes()
    current = StoredPeriod.objects.filter(current=True, day__synthetic=synthetic)
    for trading_day, periods in by_day.items():
        stored = {row.start_time: row for row in current.filter(day__trading_day=trading_day)}
        for time, facts in periods.items():
            old = stored[time].facts if time in stored else {}
            if time in stored and stored[time].uploaded:
                changes.uploaded.add(time)
                if fetched and facts.pop("actions", old["actions"]) != old["actions"]:
                    changes.kept.append(time)
            elif not fetched and "actions" in facts and facts["actions"] != old.get("actions"):
                changes.uploaded.add(time)
            if (new := _merged(old, facts)) != old:
                changes.periods[trading_day][time] = new
                changes.outdated += [stored[time].pk] if old else []
                if any(new.get(name) != value for name, value in old.items()):
                    changes.corrected += 1
                else:
                    changes.added += 1
    return changes


def _merged(old: Facts, new: Facts) -> Facts:
    """A period that the operator moves to the back-up price loses the figures that it had."""
    blanked = ("published_price", "published_pmea") if new.get("backup_used") else ()
    return {name: value for name, value in old.items() if name not in blanked} | new


@transaction.atomic
def store_stacks(
    stacks: Stacks, *, user: User | None, synthetic: bool = False, fetched: bool = False
) -> list[ImbalanceDay]:
    """Returns the days that the stacks fall on. The same content twice stores nothing.

    A fetch leaves an uploaded stack as it is, and has one entry in the log for all its files.
    """
    times = {*stacks.actions["start_time"].unique(), *stacks.periods.index}
    dates = sorted(
        {IMBALANCE.trading_day(time) for time in times | {*stacks.settlement_prices.index}}
    )
    locked = ImbalanceDay.objects.select_for_update()
    days = [locked.get_or_create(trading_day=each, synthetic=synthetic)[0] for each in dates]
    changes = changes_from(stacks, synthetic=synthetic, fetched=fetched)
    for first in range(0, len(changes.outdated), 500):
        StoredPeriod.objects.filter(pk__in=changes.outdated[first : first + 500]).update(
            current=False
        )
    changed = [day for day in days if day.trading_day in changes.periods]
    for day in changed:
        StoredPeriod.objects.bulk_create(
            StoredPeriod(
                day=day,
                start_time=time,
                has_stack="actions" in facts,
                uploaded=time in changes.uploaded,
                content=json.dumps(facts, separators=(",", ":")),
                author=user,
            )
            for time, facts in changes.periods[day.trading_day].items()
        )
        summarise(day)
    register_ids(stacks.actions["unit"].unique())
    if changed and not fetched:
        count = counted(changes.added + changes.corrected, "imbalance period")
        summary = f"Stored {count} from {changed[0]} on"
        url = changed[0].get_absolute_url()
        record(user, "imbalance.stored", summary, url=url, corrected=changes.corrected)
    return days


@transaction.atomic
def remove_stacks(day: ImbalanceDay, number: int | None = None, *, user: User | None) -> int:
    """For stacks that were loaded by mistake: one period's, or the day's. Gives how many.

    Earlier versions go too, or the right stack would count as a correction. Published figures stay.
    """
    day = ImbalanceDay.objects.select_for_update().get(pk=day.pk)
    rows = day.periods.filter(has_stack=True)
    if number is not None:
        rows = rows.filter(start_time=day.start_of(number))
    if not (removed := list(rows.filter(current=True))):
        return 0
    rows.delete()
    StoredPeriod.objects.bulk_create(
        StoredPeriod(
            day=day,
            start_time=row.start_time,
            has_stack=False,
            content=json.dumps(rest),
            author=user,
        )
        for row in removed
        if (rest := {name: value for name, value in row.facts.items() if name != "actions"})
    )
    ours = PriceDay.objects.filter(series__key__startswith=OURS, series__synthetic=day.synthetic)
    ours.filter(trading_day=day.trading_day).delete()
    summarise(day)
    if not day.synthetic:
        stacks_removed.send(ImbalanceDay, trading_day=day.trading_day)
    summary = f"Removed {counted(len(removed), 'stack')} of {day}"
    record(user, "imbalance.removed", summary, url=day.get_absolute_url(), period=number)
    return len(removed)


def summarise(day: ImbalanceDay) -> None:
    """Price the day under the rules in force, for the list of days and the event browser."""
    priced = PricedDay(day)
    periods = priced.prices.periods
    price = periods["price"].dropna()
    day.rules_json = priced.summary_rules
    day.period_count, day.unpriced_count = len(periods), len(periods) - len(price)
    day.all_flagged_count = int(periods["all_flagged"].sum())
    day.differing_count = int(periods["differs"].sum())
    day.spike_count = sum(bool(period["event"]) for period in priced.periods)
    day.peak_price, day.lowest_price = max(price, default=None), min(price, default=None)
    day.outline = [
        round(max(half, key=abs), 2) for _, half in price.groupby(half_hour(price.index))
    ]
    if len(periods):
        store_our_prices(recomputed_series(priced.prices), day.trading_day, synthetic=day.synthetic)
    day.save()  # Last, since what listens for it reads the prices above.


def queue_outdated_summaries() -> None:
    """A new rule set, or a new release, can change the prices of days that are already stored."""
    if _outdated():
        title = "Price stored imbalance days under the new rules"
        enqueue(update_summaries, user=None, time_limit_seconds=3600, batch=True, title=title)


def update_summaries(context: JobContext) -> None:
    for day in _outdated():
        context.progress(f"Pricing {day}")
        with context.saving():
            summarise(ImbalanceDay.objects.select_for_update().get(pk=day.pk))


def _outdated() -> list[ImbalanceDay]:
    days = ImbalanceDay.objects.filter(period_count__gt=0)
    return [day for day in days if day.rules_json != PricedDay(day).summary_rules]
