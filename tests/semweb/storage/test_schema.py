import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from scheduler.errors import InputError
from semweb.storage.schema import upgrade


def test_every_change_to_a_model_has_its_migration(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes" in capsys.readouterr().out


def test_a_later_releases_database_is_left_alone(db):
    MigrationRecorder(connection).record_applied("accounts", "9999_later")
    with pytest.raises(InputError, match="later release"):
        upgrade()
