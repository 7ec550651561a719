"""A table of values: `{% table %}` shows it, and `semweb.ui.exports` makes a file of it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from pricing.wording import formats


class Link(NamedTuple):
    """A cell that is a link on the page and its text in a file."""

    text: str
    url: str


@dataclass(frozen=True)
class Column:
    name: str
    unit: str = ""
    decimals: int | None = None  # On the page. A file holds the full value.
    signed: bool = False  # Show a rise as +5.
    adds_up: bool = False  # Over units. A table with such a column can be grouped by owner.

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def show(self, value: object) -> str:
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, int | float):
            text = formats.number(value, self.decimals)
            return formats.signed(text) if self.signed else text
        if isinstance(value, datetime):
            return formats.moment(value)
        if isinstance(value, date):
            return formats.calendar_date(value)
        if isinstance(value, Link):
            return value.text
        return formats.MISSING if value is None else str(value)


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers, dates, aware datetimes, `Link`s or None."""

    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Any]]
    marked: Collection[int] = ()  # Rows to tint, counted from 0. A long table opens at the first.
