from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_save

from semweb.jobs.signals import tick


class FetchingConfig(AppConfig):
    name = "semweb.fetching"

    def ready(self) -> None:
        import_module("semweb.fetching.removals")  # It listens to the price store.
        tick.connect(_queue_what_is_due)
        post_save.connect(_day_priced, "prices.ImbalanceDay")


def _day_priced(instance: Any, created: bool, **kwargs: Any) -> None:
    """An upload or a new rule set can change the cause of a fetched event."""
    from semweb.fetching.models import FetchedEvent
    from semweb.fetching.news import events_between, keep_events

    events = FetchedEvent.objects.filter(trading_day=instance.trading_day)
    if not created and not instance.synthetic and events.exists():
        day = instance.trading_day
        keep_events(day, day, events_between(day, day))


def _queue_what_is_due(**kwargs: Any) -> None:
    from semweb.fetching import digests, keeping_up

    keeping_up.fetch_if_due()
    digests.queue_if_due()
