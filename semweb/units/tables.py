"""The register as pages show it."""

from collections.abc import Iterable

from pricing.published.units import PARTICULARS
from semweb.ui.tables import Column, Link, Table
from semweb.units.models import Unit
from semweb.units.register import ORIGINS, Origin


def register_table(units: Iterable[Unit]) -> Table:
    """Its download can be edited and uploaded again."""
    rows = [
        (Link(u.unit, u.get_absolute_url()), *(getattr(u, name) or None for name in PARTICULARS))
        for u in units
    ]
    return Table("Register", [Column(name.capitalize()) for name in ("id", *PARTICULARS)], rows)


def sources_of(unit: Unit) -> list[tuple[str, str, str]]:
    """Each particular that is known, with its value and where that came from."""
    return [
        (name.capitalize(), value, ORIGINS[Origin(unit.sources[name][0])])
        for name in PARTICULARS
        if (value := getattr(unit, name))
    ]
