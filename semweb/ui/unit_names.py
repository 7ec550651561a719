"""A unit's name beside its id, and its owner, as pages and papers show them.

Findings and tables hold only ids, so that naming a unit changes no answer.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse

from semweb.ui.tables import Column, Link, Table

# In a sentence, only a word with a digit or an underscore is taken for an id. "Coal" may be a fuel.
_ID = re.compile(r"(?<![\w-])[^\W\d_]+-?[\d_]\w*(?:-\w+)*")


class Register:
    """Read once, when it is first needed. The app `units` says how."""

    read: Callable[[], Iterable[tuple[str, str, str]]] = staticmethod(list)

    @cached_property
    def known(self) -> dict[str, tuple[str, str]]:
        """The name and owner of each id."""
        return {unit: (name, owner) for unit, name, owner in Register.read()}


_register: ContextVar[Register | None] = ContextVar("register", default=None)


@contextmanager
def naming_units() -> Iterator[None]:
    token = _register.set(_register.get() or Register())
    try:
        yield
    finally:
        _register.reset(token)


def name_units(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    """The middleware."""
    return naming_units()(respond)


def _known(unit: str) -> tuple[str, str]:
    register = _register.get()
    return register.known.get(unit, ("", "")) if register else ("", "")


def unit_named(unit: str) -> str:
    """Such as "Tarbert 3 (GU_400752)"."""
    name = _known(unit)[0]
    return f"{name} ({unit})" if name and name != unit else unit


def named(text: str) -> str:
    """With each id named. Doing this twice changes nothing more."""

    def whole(match: re.Match[str]) -> str:
        full = unit_named(match[0])
        return match[0] if full in text else full

    return _ID.sub(whole, text)


def with_names(table: Table) -> Table:
    """A column called Id stays as it is."""

    def cell(column: Column, value: Any) -> Any:
        if isinstance(value, Link):
            return value._replace(text=cell(column, value.text))
        if not isinstance(value, str) or column.name == "Id":
            return value
        return named(unit_named(value) if column.name == "Unit" else value)

    return replace(table, rows=[tuple(map(cell, table.columns, row)) for row in table.rows])


def by_owner(table: Table) -> Table | None:
    """Of a table whose first column is of ids. None unless it has sums, and an owner is known."""
    if table.columns[0].name != "Unit" or not any(column.adds_up for column in table.columns):
        return None
    rows = [(row[0].text if isinstance(row[0], Link) else row[0], row) for row in table.rows]
    if not any(_known(unit)[1] for unit, _ in rows):
        return None
    groups = defaultdict(list)
    for unit, row in rows:
        groups[_known(unit)[1] or "Owner not known"].append(row)
    places = [place for place, column in enumerate(table.columns) if column.adds_up]
    sums: list[tuple[Any, ...]] = [
        (owner, len(own), *(sum(row[place] or 0 for row in own) for place in places))
        for owner, own in groups.items()
    ]
    columns = [Column("Owner"), Column("Units", decimals=0), *(table.columns[p] for p in places)]
    return Table(f"{table.title}, by owner", columns, sorted(sums, key=lambda row: -abs(row[2])))
