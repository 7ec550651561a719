"""Finding the unit register among files: SEMO's report, or a table of names and owners."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.urls import reverse

from pricing.published.units import PARTICULARS, UnitEntry
from pricing.readers.unit_register import (
    is_unit_report,
    is_unit_table,
    read_unit_report,
    read_unit_table,
)
from pricing.wording.phrases import counted
from scheduler.files.schema import table_named
from semweb.accounts.models import User
from semweb.ui.tables import Column, Table
from semweb.units import register
from semweb.units.register import Origin, Revision, particulars_of
from semweb.uploads.items import Item, Outcome, Reading


@dataclass
class UnitsItem(Item):
    kind = "units"
    template = "uploads/units_preview.html"
    title = "Unit register"

    entries: list[UnitEntry]
    origin: Origin
    as_of: date | None = None

    @cached_property
    def revision(self) -> Revision:
        return register.revision(particulars_of(self.entries), self.origin, self.as_of)

    @property
    def summary(self) -> str:
        owners = {entry.owner for entry in self.entries if entry.owner}
        of = f" of {counted(len(owners), 'owner')}" if owners else ""
        return f"{counted(len(self.entries), 'unit')}{of}. {self.revision}"

    @property
    def units(self) -> Table:
        columns = [Column(name.capitalize()) for name in ("id", *PARTICULARS)]
        return Table("Units", columns, [tuple(e.model_dump().values()) for e in self.entries])

    @property
    def replaced(self) -> Table:
        columns = [*map(Column, ("Id", "Column", "Before", "After"))]
        return Table("Replaced", columns, [row for row in self.revision.changes if row[2]])

    def details(self) -> dict[str, Any]:
        changes = {"added": len(self.revision.added), "changed": len(self.revision.changes)}
        return changes | {"units": len(self.entries)}

    def store(self, user: User | None) -> Outcome:
        source = self.sources[0]
        if self.origin == Origin.SEMO:
            found = register.store_unit_report(source, user=user)
        else:
            found = register.edit_units(particulars_of(self.entries), user=user, source=source.name)
        changed = bool(found.added or found.changes)
        return Outcome(self.title, str(found), reverse("days:units"), changed)


def read_units(reading: Reading) -> None:
    """A table called `units` that is meant for a stored day is left to that day."""
    for file in reading.files:
        if is_unit_report(file.source):
            file.claimed = True
            with reading.report.collecting():
                entries, as_of = read_unit_report(file.source)
                reading.add(UnitsItem(entries, Origin.SEMO, as_of), [file])
        for sheet in list(filter(is_unit_table, file.sheets)):
            if reading.answers.day is None or not table_named(sheet.name):
                file.sheets.remove(sheet)
                file.claimed = file.claimed or not file.sheets
                if entries := read_unit_table(sheet, reading.report):
                    reading.add(UnitsItem(entries, Origin.ADMIN), [file])
