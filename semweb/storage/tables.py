"""Any model's rows as JSON and back, exactly, whichever database holds them."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import models
from django.utils.duration import duration_iso_string

from semweb.storage.schema import own_apps

Table = type[models.Model]
Column = models.Field[Any, Any]

# A row may hold a whole day or run, so few are in memory at once.
_ROWS_READ_AT_ONCE = 100
_BYTES_WRITTEN_AT_ONCE = 2_000_000


def stored_tables(apps: Apps) -> list[Table]:
    """Ours. Sessions, failed sign-ins, sent forms and live workers belong to one installation."""
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label in own_apps()
        and not model._meta.proxy
        and model._meta.label_lower not in ("jobs.worker", "submissions.submission")
    ]


def _columns(table: Table) -> dict[str, Column]:
    fields = table._meta.concrete_fields
    return {field.attname: field for field in fields if not getattr(field, "generated", False)}


def _plain(value: object) -> str:
    # Django's own encoder drops the microseconds.
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def dump_rows(table: Table) -> Iterator[bytes]:
    """A line of column names, then a line for each row."""
    names = list(_columns(table))
    yield json.dumps(names).encode() + b"\n"
    rows = table._base_manager.order_by("pk").values_list(*names)
    for row in rows.iterator(_ROWS_READ_AT_ONCE):
        yield json.dumps(row, default=_plain, separators=(",", ":")).encode() + b"\n"


def load_rows(table: Table, lines: Iterable[bytes]) -> int:
    """The reverse of `dump_rows`, into a migration's copy of the model, which this alters."""
    known, lines = _columns(table), iter(lines)
    columns = [known[name] for name in json.loads(next(lines, b""))]
    for column in columns:
        if isinstance(column, models.DateField | models.TimeField):
            column.auto_now = column.auto_now_add = False  # Or every row would be dated today.
    count, size, rows = 0, 0, []
    for line in lines:
        cells = zip(columns, json.loads(line), strict=True)
        rows.append(table(**{column.attname: _value(column, cell) for column, cell in cells}))
        count, size = count + 1, size + len(line)
        if size > _BYTES_WRITTEN_AT_ONCE:
            table._base_manager.bulk_create(rows)
            size, rows = 0, []
    table._base_manager.bulk_create(rows)
    return count


def _value(column: Column, cell: Any) -> Any:
    if cell is not None:
        return column.to_python(cell)
    is_json_null = isinstance(column, models.JSONField) and not column.null
    return models.Value(None, models.JSONField()) if is_json_null else None
