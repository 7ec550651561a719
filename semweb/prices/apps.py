from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_save

from semweb.jobs.signals import tick


class PricesConfig(AppConfig):
    name = "semweb.prices"

    def ready(self) -> None:
        post_save.connect(_rule_set_saved, "rulesets.RuleSet")
        tick.connect(_worker_started)


def _worker_started(**kwargs: Any) -> None:
    from semweb.prices.stack_store import queue_outdated_summaries

    queue_outdated_summaries()
    tick.disconnect(_worker_started)


def _rule_set_saved(raw: bool, **kwargs: Any) -> None:
    if not raw:  # A restore brings its own summaries.
        from semweb.prices.stack_store import queue_outdated_summaries

        queue_outdated_summaries()
