from typing import Any

from django.apps import AppConfig

from semweb.jobs.signals import tick


class FetchingConfig(AppConfig):
    name = "semweb.fetching"

    def ready(self) -> None:
        tick.connect(_queue_what_is_due)


def _queue_what_is_due(**kwargs: Any) -> None:
    from semweb.fetching import digests, keeping_up

    keeping_up.fetch_if_due()
    digests.queue_if_due()
