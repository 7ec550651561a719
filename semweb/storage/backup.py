"""A backup: a zip of every table's rows, and a manifest of the migrations that shaped them."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from os import fsync
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.apps.registry import Apps
from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from scheduler.errors import InputError, system_fault
from scheduler.immutable import Record
from semweb.storage.schema import Migration, own_apps
from semweb.storage.tables import dump_rows, stored_tables

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


class Manifest(Record):
    format_version: int
    made_at: datetime
    migrations: list[Migration]
    rows: dict[str, int]


def applied_migrations() -> set[Migration]:
    applied = MigrationRecorder(connection).applied_migrations()
    return {(app, name) for app, name in applied if app in own_apps()}


def models_after(migrations: list[Migration]) -> Apps:
    """The models as these migrations leave them, which need not be as this release has them."""
    loader = MigrationLoader(None)
    if any(migration not in loader.graph for migration in migrations):
        raise InputError("This data was written by a later release. Upgrade semweb.")
    return loader.project_state(migrations).apps


def back_up(path: Path) -> Manifest:
    """Write the database as it stood at one moment, holding up nobody. `path` appears whole."""
    try:
        # Readable by its owner alone, since it holds hashes of passwords.
        with NamedTemporaryFile(dir=path.parent, suffix=".partial", delete=False) as file:
            partial = Path(file.name)
        try:
            with partial.open("wb") as written:
                with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as archive, _snapshot():
                    manifest = _write(archive)
                written.flush()
                fsync(written.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {system_fault(error)}.") from error
    except DatabaseError as error:
        raise InputError(f"Cannot read the database: {str(error).strip()}") from error
    return manifest


def _write(archive: zipfile.ZipFile) -> Manifest:
    migrations = sorted(applied_migrations())
    if not migrations:
        name = connection.settings_dict["NAME"]
        raise InputError(f"The database {name} is empty. Check --data-dir and DATABASE_URL.")
    rows = {}
    for table in stored_tables(models_after(migrations)):
        name = table._meta.label_lower
        with archive.open(f"{name}.jsonl", "w", force_zip64=True) as member:
            for rows_so_far, line in enumerate(dump_rows(table)):
                member.write(line)
                rows[name] = rows_so_far
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        made_at=timezone.now(),
        migrations=migrations,
        rows=rows,
    )
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
        else:
            # Not atomic(), which takes the write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
