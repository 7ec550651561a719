from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_save


class ImbalanceConfig(AppConfig):
    name = "semweb.imbalance"

    def ready(self) -> None:
        post_save.connect(_rule_set_saved, "rulesets.RuleSet")


def _rule_set_saved(raw: bool, **kwargs: Any) -> None:
    if not raw:  # A restore brings its own summaries.
        from semweb.imbalance.store import queue_outdated_summaries

        queue_outdated_summaries()
