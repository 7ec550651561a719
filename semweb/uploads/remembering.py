"""A choice about a file is kept for the next file with the same header."""

from collections.abc import Iterable, Mapping

from scheduler.tables import Decision
from semweb.uploads.models import RememberedChoice


def remembered() -> dict[str, str]:
    return dict(RememberedChoice.objects.values_list("key", "value"))


def remember(decisions: Iterable[Decision], given: Mapping[str, str]) -> None:
    """Keep the choices that were given for these decisions. An empty one is forgotten."""
    for decision in decisions:
        value = given.get(decision.topic) or given.get(decision.key)
        if not decision.is_about_a_header or value is None:
            continue
        if value:
            RememberedChoice.objects.update_or_create(key=decision.key, defaults={"value": value})
        else:
            RememberedChoice.objects.filter(key=decision.key).delete()
