from importlib import import_module
from typing import Any

from django.apps import AppConfig

from semweb.jobs.signals import tick


class InvestigationsConfig(AppConfig):
    name = "semweb.investigations"

    def ready(self) -> None:
        import_module("semweb.investigations.removed_series")  # It listens to the price store.
        tick.connect(_queue_what_is_due)


def _queue_what_is_due(**kwargs: Any) -> None:
    from semweb.investigations.published import queue_outdated_answers

    queue_outdated_answers()
