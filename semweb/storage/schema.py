"""Bringing the database's tables up to this release."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from scheduler.errors import InputError
from semweb.records.revisions import freeze_all

Migration = tuple[str, str]

_ADVISORY_LOCK = int.from_bytes(b"semweb")


def own_apps() -> set[str]:
    return {app.label for app in apps.get_app_configs() if app.name.startswith("semweb.")}


def upgrade(targets: Iterable[Migration] | None = None) -> None:
    """Apply every migration, or only `targets` and what they need.

    Records that an earlier release closed are then frozen.
    """
    try:
        with _one_at_a_time():
            executor = MigrationExecutor(connection)
            graph, applied = executor.loader.graph, executor.loader.applied_migrations
            if any(app in own_apps() and (app, name) not in graph for app, name in applied):
                raise InputError("This database was written by a later release. Upgrade semweb.")
            wanted = graph.leaf_nodes() if targets is None else targets
            missing, covered = [], set(applied)
            for migration in wanted:
                # Django takes a target that an earlier one brings along as a step back.
                if migration not in covered:
                    missing.append(migration)
                    covered.update(graph.forwards_plan(migration))
            if missing:
                executor.migrate(missing)
                if targets is None:
                    freeze_all()
    except (DatabaseError, sqlite3.Error) as error:
        name = connection.settings_dict["NAME"]
        raise InputError(f"Cannot open the database {name}: {str(error).strip()}") from error


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """A server and its workers often start together. Either lock goes when its process does."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
    else:
        # An empty SQLite file is a file lock that works on every system.
        with closing(sqlite3.connect(settings.DATA_DIR / "upgrade.lock", timeout=600)) as lock:
            lock.execute("PRAGMA journal_mode=OFF")
            lock.execute("BEGIN EXCLUSIVE")
            yield
