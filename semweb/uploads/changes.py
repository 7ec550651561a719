"""The difference between two versions of a day, as pages show it."""

from collections import Counter
from collections.abc import Sequence

from pricing.wording.phrases import listed
from scheduler.files import Change, diff_days
from semweb.days.models import DayVersion
from semweb.ui.tables import Column, Table

MOST_SHOWN = 200


def version_before(version: DayVersion) -> DayVersion | None:
    """A scenario's base, or the numbered version before this one."""
    return version.base or version.day.versions.filter(base=None, pk__lt=version.pk).first()


def changes_since(version: DayVersion, earlier: DayVersion | None) -> list[Change]:
    return diff_days(earlier.inputs, version.inputs) if earlier else []


def changes_in_words(changes: Sequence[Change]) -> str:
    """Such as "2 changes in offers and 1 in units"."""
    counts = Counter(change.table for change in changes).most_common()
    parts = [f"{count:,} in {table.replace('_', ' ')}" for table, count in counts]
    if not parts:
        return "no change"
    parts[0] = parts[0].replace(" in ", " change in " if counts[0][1] == 1 else " changes in ", 1)
    return listed(parts)


def changes_table(changes: Sequence[Change]) -> Table:
    names = ("Table", "Row", "Change", "Column", "Before", "After")
    rows = ((c.table, c.row, c.action, c.column, c.old, c.new) for c in changes)
    return Table("Changes", [Column(name) for name in names], rows)
