"""No list asks the database more often because it has more rows."""

from datetime import date, datetime, timedelta
from uuid import UUID, uuid4

import pytest
from django.apps import apps
from django.db import connection, models, reset_queries
from django.test.utils import CaptureQueriesContext

from semweb.storage.tables import stored_tables
from tests.semweb.routes import ROLES, access_table, store_sample

APART = 10_000_000  # Between the ids of one copy and the next.


def told_apart(value, copy):
    if isinstance(value, datetime | date):
        return value + timedelta(days=400 * copy)
    if isinstance(value, str):
        return f"{value[:60]}~{copy}"
    return uuid4() if isinstance(value, UUID) else value + APART * copy


def unique_fields(table):
    """One of each set of fields that must differ, where no id in the set sees to that."""
    sets = [[field] for field in table._meta.concrete_fields if field.unique]
    sets += [
        list(map(table._meta.get_field, one.fields))
        for one in table._meta.constraints
        if isinstance(one, models.UniqueConstraint)
    ]
    return {fields[0] for fields in sets if not any(f.is_relation for f in fields)}


def add_copies(rows, copies):
    """Every row again, with each of its links leading into the same copy."""
    for table in rows:
        changing = unique_fields(table) | {f for f in table._meta.concrete_fields if f.is_relation}
        table._base_manager.bulk_create(
            table(
                **row
                | {f.attname: row[f.attname] and told_apart(row[f.attname], copy) for f in changing}
            )
            for copy in copies
            for row in rows[table]
        )


@pytest.mark.slow
def test_every_list_and_its_export(db, client_for):
    made = store_sample()
    clients = {role: client_for(getattr(made, role)) for role in ROLES}
    lists = {}
    for row, who in access_table().items():
        method, path = row.split()
        role = next((role for role in reversed(ROLES) if role in who), None)
        if (
            method == "GET"
            and role
            and path.endswith("/")
            and "{" not in path
            and "schema" not in path
        ):
            lists[path] = clients[role]
            if not path.startswith("/api/"):
                lists[f"{path}?export=csv"] = clients[role]

    def counts():
        found = {}
        for path, client in lists.items():
            client.get(path)  # What is worked out once, and then kept.
            reset_queries()
            with CaptureQueriesContext(connection) as queries:
                response = client.get(path)
                response.getvalue()
            found[path] = len(queries)
        return found

    rows = {table: list(table._base_manager.values()) for table in stored_tables(apps)}
    add_copies(rows, [1])  # So that every kind of row is there in the plural.
    few = counts()
    add_copies(rows, [2, 3, 4])
    assert len(few) > 60
    assert {path: (few[path], more) for path, more in counts().items() if more > few[path]} == {}
