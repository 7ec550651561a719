"""How much input is accepted. Each limit is a setting: SEMWEB_MAX_UNITS and so on."""

import os
from dataclasses import dataclass, fields
from typing import Self

from scheduler.errors import InputError, Problem

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Limits:
    units: int = 5_000
    periods: int = 2_000
    unit_periods: int = 500_000
    file_mb: int = 100
    unpacked_mb: int = 500
    attachment_mb: int = 10
    files: int = 5_000
    rows: int = 2_000_000
    columns: int = 500
    cells: int = 10_000_000
    nesting_depth: int = 20

    @classmethod
    def current(cls) -> Self:
        """The defaults, overridden by the environment."""
        chosen = {}
        for field in fields(cls):
            if text := os.environ.get(setting_name(field.name), "").strip():
                if not (text.isascii() and text.isdigit() and len(text) < 16 and int(text)):
                    raise InputError(f"{setting_name(field.name)} must be a whole number above 0.")
                chosen[field.name] = int(text)
        return cls(**chosen)


def setting_name(limit: str) -> str:
    return f"SEMWEB_MAX_{limit.upper()}"


def over_limit(limit: str, what: str) -> str:
    """The sentence that refuses `what` and names the setting."""
    value = getattr(Limits.current(), limit)
    unit = " MB" if limit.endswith("_mb") else ""
    return f"{what}: the limit is {value:,}{unit} (setting {setting_name(limit)})."


def check_table_size(columns: int, rows: int, file: str | None) -> None:
    """To be called before such a table is built, or as it grows."""
    limits = Limits.current()
    for name, count in ("columns", columns), ("rows", rows), ("cells", columns * rows):
        if count > getattr(limits, name):
            raise InputError([Problem(over_limit(name, f"Too many {name}"), file)])
