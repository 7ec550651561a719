"""Loading a backup, of this release or an earlier one, into either kind of database."""

import json
import zipfile
import zlib
from pathlib import Path

from django.apps import apps
from django.apps.registry import Apps
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DatabaseError, IntegrityError, connection, transaction
from django.db.models import Q
from django.utils import timezone

from scheduler.errors import InputError, system_fault
from semweb.accounts.log import record
from semweb.storage.backup import (
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    applied_migrations,
    models_after,
)
from semweb.storage.schema import upgrade
from semweb.storage.tables import Table, load_rows, stored_tables

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError)


def restore(path: Path, *, replace: bool = False) -> Manifest:
    """All of the backup or none of it. Only with `replace` may the database hold data."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _read_manifest(archive)
            _load(archive, manifest, _tables_as_they_were(manifest), replace=replace)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {path}: {system_fault(error)}.") from error
    except (*_DAMAGE, ValidationError, IntegrityError) as error:
        raise InputError(f"{path} is damaged, or is not a semweb backup: {error}") from error
    except DatabaseError as error:
        raise InputError(f"Nothing was restored: {str(error).strip()}") from error
    upgrade()
    record(None, "backup.restored", f"Restored a backup of {manifest.made_at:%Y-%m-%d %H:%M} UTC")
    return manifest


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    content = json.loads(archive.read(MANIFEST))
    if content["format_version"] > FORMAT_VERSION:
        raise InputError("This backup was written by a later release. Upgrade semweb.")
    return Manifest.model_validate(content)


def _tables_as_they_were(manifest: Manifest) -> Apps:
    """Rows go into the tables of their own release, and later migrations then bring them up."""
    then = models_after(manifest.migrations)
    if applied_migrations() - set(manifest.migrations):
        raise InputError(
            "This backup is from an earlier release than the database. Restore it into a new "
            "database or data folder, and it will be upgraded there."
        )
    upgrade(manifest.migrations)
    return then


@transaction.atomic
def _load(archive: zipfile.ZipFile, manifest: Manifest, then: Apps, *, replace: bool) -> None:
    tables, tokens = stored_tables(then), then.get_model("accounts", "Token")._base_manager
    ended = tokens.filter(~Q(revoked_at=None) | Q(user__is_active=False))
    revoked = dict(ended.values_list("sha256", "revoked_at"))
    if any(table._base_manager.exists() for table in tables):
        if not replace:
            raise InputError("The database already holds data. To discard it, add --replace.")
        _empty(tables)
    for table in tables:
        name = table._meta.label_lower
        with archive.open(f"{name}.jsonl") as member:
            if load_rows(table, member) != manifest.rows[name]:
                raise ValueError(f"{name} does not have the {manifest.rows[name]} rows it had")
    # A token that has ended since the backup was made stays ended.
    for digest, when in revoked.items():
        tokens.filter(sha256=digest, revoked_at=None).update(revoked_at=when or timezone.now())
    # Whatever was running starts again, and a live worker that held it can save nothing.
    running = then.get_model("jobs", "Job")._base_manager.filter(status="running")
    running.update(status="queued", claim=None, worker="", progress="")
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)


def _empty(tables: list[Table]) -> None:
    # Sessions and sent forms go too, since their users' ids may now be other people's.
    own = map(apps.get_model, ("sessions.Session", "submissions.Submission"))
    names = {table._meta.db_table for table in [*tables, *own]}
    present = sorted(names & set(connection.introspection.table_names()))
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), present))
