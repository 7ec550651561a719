"""The rules that a run uses unless told otherwise, and how other rules differ from them."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from pricing.rules import Rules
from scheduler.record import Record
from semweb.rulesets.models import in_force
from semweb.ui import formats
from semweb.ui.labels import label


def rules_in_force(trading_day: date) -> Rules:
    return in_force(trading_day).rules


def settings_in_words(settings: Record) -> dict[str, str]:
    """Every setting by its name on a page, such as {"Under-generation factor": "73"}."""
    return dict(_in_words(settings.model_dump(mode="json")))


def _in_words(settings: Mapping[str, Any], group: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        name = label(f"{group} {key}".strip())
        if key == "penalties":
            for slack, penalty in value.items():
                factor = _exact(penalty["factor"]) if penalty["enabled"] else "off"
                steps = (
                    f"{_exact(s['quantity'])} at {_exact(s['price'])}" for s in penalty["steps"]
                )
                yield f"{label(slack)} factor", factor
                yield f"{label(slack)} curve", "; ".join(steps) or "none"
        elif isinstance(value, Mapping):
            yield from _in_words(value, name)
        elif isinstance(value, bool):
            yield name, "yes" if value else "no"
        elif isinstance(value, int | float):
            yield name, _exact(value)
        else:
            yield name, "none" if value is None else label(value)


def _exact(value: float) -> str:
    return f"{value:,.12g}".replace("-", formats.MINUS)


def variation(rules: Rules, usual: Rules) -> str:
    """What differs from the usual rules, in a few words; "" if nothing does."""
    before = settings_in_words(usual)
    changed = [
        f"{name[0].lower()}{name[1:]} {value}"
        for name, value in settings_in_words(rules).items()
        if before.get(name) != value
    ]
    return ", ".join(changed) if len(changed) <= 2 else f"{len(changed)} rules changed"
