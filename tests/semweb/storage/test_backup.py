import json
import threading
import zipfile

import pytest
from django.apps import apps
from django.db import connection

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import LogEntry, User
from semweb.accounts.users import add_user
from semweb.jobs.context import ClaimLostError, JobContext
from semweb.jobs.models import Job
from semweb.storage import backup
from semweb.storage.restore import restore
from semweb.storage.tables import stored_tables
from tests.semweb.routes import store_sample

pytestmark = pytest.mark.django_db(transaction=True)


def everything():
    return {
        table._meta.label: list(table._base_manager.order_by("pk").values())
        for table in stored_tables(apps)
    }


@pytest.fixture
def small_backup(tmp_path):
    add_user("admin", "admin", by=None)
    backup.back_up(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    members[name] = change(members[name])
    with zipfile.ZipFile(path, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, content)


def test_every_row_of_every_app_comes_back_exactly(tmp_path, client_for):
    made = store_sample()
    running = Job.objects.get(pk=made.job)
    backup.back_up(tmp_path / "backup.zip")
    Job.objects.filter(pk=made.job).update(status="queued", claim=None, worker="", progress="")
    expected = everything()
    client = client_for(add_user("later", "admin", by=None))

    restore(tmp_path / "backup.zip", replace=True)

    found = everything()
    assert found["accounts.LogEntry"].pop()["action"] == "backup.restored"
    assert found == expected
    assert client.get("/account/").status_code == 302
    with pytest.raises(ClaimLostError), JobContext(running, print).saving():
        pass
    assert add_user("next", "analyst", by=None).pk > made.admin.pk


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(small_backup, monkeypatch):
    def write():
        record(add_user("meanwhile", "analyst", by=None), "day.uploaded", "Uploaded a day")
        connection.close()

    def dump_rows_beside_a_writer(table):
        yield from dump_rows(table)
        if table._meta.label == "accounts.User":
            writer = threading.Thread(target=write)
            writer.start()
            writer.join()

    dump_rows = backup.dump_rows
    monkeypatch.setattr(backup, "dump_rows", dump_rows_beside_a_writer)
    rows = backup.back_up(small_backup).rows
    assert (User.objects.count(), LogEntry.objects.count()) == (2, 3)
    assert (rows["accounts.user"], rows["accounts.logentry"]) == (1, 1)


def test_data_is_not_replaced_unasked(small_backup):
    with pytest.raises(InputError, match="--replace"):
        restore(small_backup)


def in_manifest(**changes):
    return "manifest.json", lambda content: json.dumps(json.loads(content) | changes)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("accounts.logentry.jsonl", lambda content: content[:-9], "damaged"),
        ("accounts.logentry.jsonl", lambda content: content.splitlines()[0], "the 1 rows it had"),
        ("accounts.logentry.jsonl", lambda content: content.replace(b"null", b"999"), "damaged"),
        ("accounts.user.jsonl", lambda content: b"", "damaged"),
        ("manifest.json", lambda content: b"[]", "not a semweb backup"),
        (*in_manifest(format_version=2), "later release"),
        (*in_manifest(migrations=[["accounts", "9999_later"]]), "later release"),
        (*in_manifest(migrations=[["accounts", "0001_initial"]]), "earlier release"),
    ],
)
def test_a_backup_that_cannot_be_loaded_changes_nothing(small_backup, name, change, cause):
    add_user("later", "analyst", by=None)
    before = everything()
    rewrite(small_backup, name, change)
    with pytest.raises(InputError, match=cause):
        restore(small_backup, replace=True)
    assert everything() == before


def test_a_wrong_path_is_named(small_backup, tmp_path):
    (tmp_path / "notes.txt").write_text("not a zip")
    with pytest.raises(InputError, match="not a semweb backup"):
        restore(tmp_path / "notes.txt")
    with pytest.raises(InputError, match=r"Cannot read .*missing"):
        restore(tmp_path / "missing.zip")
    with pytest.raises(InputError, match=r"Cannot write .*missing"):
        backup.back_up(tmp_path / "missing" / "backup.zip")
