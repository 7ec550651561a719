"""The market parameters as a flat list, taken from the fields of `Rules`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

from pydantic.fields import FieldInfo

from pricing.rules import Rules
from scheduler.immutable import Record


@dataclass(frozen=True)
class Parameter:
    path: str  # As `Rules.changed` takes it: "price_cap", "penalties.energy_limit.factor".
    field: FieldInfo

    @property
    def title(self) -> str:
        *within, name = self.path.replace("_generation", "-generation").split(".")
        if within[:1] == ["penalties"]:
            part = {"factor": "factor", "steps": "curve", "enabled": "slack"}[name]
            name = f"{within[1]} {part}"
            return name.replace("_", " ").capitalize()
        return self.field.title or name.replace("_", " ").replace("tie b", "tie-b").capitalize()

    def value_in(self, rules: Rules) -> Any:
        """As JSON holds it."""
        *within, name = self.path.split(".")
        record = reduce(getattr, within, rules)
        stored = record.model_dump(mode="json", include={name})
        return stored[name] if stored else getattr(record, name)


@dataclass(frozen=True)
class Difference:
    parameter: Parameter
    before: Any
    after: Any


@cache
def parameters() -> tuple[Parameter, ...]:
    return tuple(_fields(Rules, ""))


def differences(before: Rules, after: Rules) -> list[Difference]:
    found = (Difference(p, p.value_in(before), p.value_in(after)) for p in parameters())
    return [difference for difference in found if difference.before != difference.after]


def _fields(record: type[Record], within: str) -> Iterator[Parameter]:
    for name, field in record.model_fields.items():
        kind = field.annotation
        if isinstance(kind, type) and issubclass(kind, Record):
            yield from _fields(kind, f"{within}{name}.")
        else:
            yield Parameter(within + name, field)
