import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scheduler.files import day_bytes, day_from_tables
from semweb.days.models import DayVersion, StoredDay
from semweb.days.store import store_day
from semweb.prices.models import Series
from semweb.runs.models import StoredRun
from semweb.uploads.models import Upload, UploadedFile
from tests.scheduler.files.samples import CSV, clean_day, tables, workbook, zipped
from tests.scheduler.files.test_pglib import instance

PRICES = "time,smp\n2015-03-14 17:00,612\n"
OFFERS = "Resource Name;Quantity;Price\nNA;100;7,5\n"


@pytest.fixture
def api(api_for, admin):
    return api_for(admin)


@pytest.fixture
def hand_in(api):
    def hand_in(files):
        sent = [
            SimpleUploadedFile(n, c.encode() if isinstance(c, str) else c) for n, c in files.items()
        ]
        return api.post("/api/v1/uploads/", {"files": sent}, format="multipart").json()

    return hand_in


@pytest.fixture
def confirm(api):
    return lambda preview, **answers: api.post(f"/api/v1/uploads/{preview['id']}/confirm/", answers)


def test_many_files_are_previewed_then_stored_with_their_runs(hand_in, confirm, admin):
    files = {f"{name}.csv": text for name, text in CSV.items()}
    folders = {f"{folder}/{name}": text for folder in "ab" for name, text in files.items()}
    files |= {"book.xlsx": workbook(), "two.zip": zipped(folders | {"a.pdf": "%PDF"})}
    preview = hand_in(files | {"plain.json": json.dumps(tables()), "published.txt": PRICES})
    assert preview["problems"] == []
    assert {item["title"] for item in preview["items"]} == {
        "2015-03-14",
        "a",
        "b",
        "book",
        "plain",
        "smp",
    }
    assert [warning["file"] for warning in preview["warnings"]] == ["two.zip/a.pdf"]
    assert not StoredDay.objects.exists()
    assert confirm(preview, queue_runs=True).json()["status"] == "stored"
    assert {(v.content_hash, v.author) for v in DayVersion.objects.all()} == {
        (clean_day().content_hash(), admin)
    }
    assert [run.solver for run in StoredRun.objects.all()] == ["policy"] * 5
    assert not UploadedFile.objects.exists()
    assert "already been stored" in confirm(preview).json()["detail"]


def test_every_files_problems_come_at_once_and_nothing_is_stored(hand_in, confirm):
    broken = {
        name: workbook(demand=[["period", "demand"], [1, "x"]]) for name in ("a.xlsx", "b.xlsx")
    }
    preview = hand_in(
        broken
        | {
            "good.xlsx": workbook(),
            "prices.csv": PRICES,
            "photo.png": b"\x89\0",
            "notes.txt": "Hello",
        }
    )
    assert {problem["file"] for problem in preview["problems"]} == {
        "a.xlsx",
        "b.xlsx",
        "photo.png",
        "notes.txt",
    }
    assert confirm(preview).status_code == 400
    assert not StoredDay.objects.exists() and not Series.objects.exists()


def test_a_refusal_half_way_stores_nothing(hand_in, confirm, settings):
    settings.MAX_BATCH_JOBS = 1
    preview = hand_in({"a.xlsx": workbook(), "b.xlsx": workbook()})
    assert confirm(preview, queue_runs=True).status_code == 429
    assert not StoredDay.objects.exists() and Upload.objects.get().is_draft


@pytest.mark.parametrize("container", ["xlsx", "zip", "json"])
def test_an_export_uploaded_again_is_no_new_version(api, hand_in, confirm, container):
    version = store_day(clean_day(), "mine", user=None).version
    content = api.get(f"/api/v1/versions/{version.pk}/export/{container}/").content
    preview = hand_in({f"mine (1).{container}": content})
    assert "no new version" in preview["items"][0]["summary"]
    assert confirm(preview).json()["outcomes"][0]["changed"] is False
    assert DayVersion.objects.count() == 1


def test_one_table_is_applied_to_the_day_that_is_chosen(api, hand_in, confirm):
    day = store_day(clean_day(), user=None).version.day
    preview = hand_in({"new prices.csv": OFFERS})
    assert not preview["ready"] and "day" in preview["asked"]
    preview = api.get(f"/api/v1/uploads/{preview['id']}/preview/?day={day.pk}").json()
    assert "1 change in offers" in preview["items"][0]["summary"]
    confirm(preview, day=day.pk, fingerprint=preview["fingerprint"])
    [change] = api.get(f"/api/v1/versions/{day.versions.get(number=2).pk}/changes/").json()[
        "results"
    ]
    assert (change["row"], change["old"], change["new"]) == ("NA", "100 MW at -5", "100 MW at 7.5")


def test_another_dates_file_cannot_correct_a_day(hand_in, confirm):
    day = store_day(
        day_from_tables(tables(day={"trading_day": "2015-03-15"})), user=None
    ).version.day
    assert "2015-03-15" in confirm(hand_in({"a.xlsx": workbook()}), day=day.pk).json()["detail"]


def test_a_stale_preview_is_not_confirmed(hand_in, confirm):
    preview = hand_in({"mine.json": day_bytes(clean_day(), "json")})
    store_day(day_from_tables(tables(demand=tables()["demand"][:1])), "mine", user=None)
    assert "changed since" in confirm(preview, fingerprint=preview["fingerprint"]).json()["detail"]


def test_it_asks_for_a_missing_date_and_an_unclear_price_column(hand_in, confirm):
    preview = hand_in(
        {"case.json": json.dumps(instance()), "p.csv": "time,a,b\n2015-03-14 17:00,1,2\n"}
    )
    assert {"trading_day", "columns"} <= set(preview["asked"]) and len(preview["problems"]) == 2
    assert preview["column_choices"] == ["a", "b"]
    confirm(preview, trading_day="2020-01-27", columns=["b"])
    assert (str(StoredDay.objects.get().trading_day), Series.objects.get().name) == (
        "2020-01-27",
        "b",
    )


def test_a_file_over_the_limit_is_not_kept(hand_in, monkeypatch):
    monkeypatch.setenv("SEMWEB_MAX_FILE_MB", "1")
    assert "SEMWEB_MAX_FILE_MB" in hand_in({"big.csv": b"0" * 1_000_001})["detail"]
    assert not Upload.objects.exists()


def test_a_discarded_draft_loses_its_files(api, hand_in, confirm):
    preview = hand_in({"a.xlsx": workbook()})
    assert api.delete(f"/api/v1/uploads/{preview['id']}/").status_code == 204
    assert confirm(preview).status_code == 400 and not UploadedFile.objects.exists()


def test_a_day_takes_its_initial_state_from_a_run_of_the_day_before(api, admin_client, solved_case):
    run = solved_case("merit_order", "mip")
    next_day = run.version.inputs.to_tables() | {"day": {"trading_day": "2015-03-03"}}
    day = store_day(day_from_tables(next_day), user=None).version.day
    assert "initial_mw" in admin_client.get(f"/days/{day.pk}/carry-over/").text
    version = api.post(f"/api/v1/days/{day.pk}/carry-over/", {"run": run.pk}).json()["version"]
    outputs = {
        unit.unit: unit.initial_mw
        for unit in DayVersion.objects.get(pk=version, number=2).inputs.units
    }
    assert outputs == {unit: msq[-1] for unit, msq in run.result.schedule.msq_mw.items()}
    assert api.post(f"/api/v1/days/{run.day_id}/carry-over/", {"run": run.pk}).status_code == 400


def test_a_draft_is_amended_into_a_new_one(hand_in, api):
    def amend(draft, *without):
        asked = {"amends": draft["id"], "without": without}
        return api.post("/api/v1/uploads/", asked, format="multipart")

    first = hand_in({"book.xlsx": workbook(), "notes.pdf": "%PDF"})
    assert amend(first, "book.xlsx", "notes.pdf").status_code == 400
    second = amend(first, "notes.pdf").json()
    assert (first["ready"], second["ready"]) == (False, True)
    assert [file.name for file in UploadedFile.objects.all()] == ["book.xlsx"]
    assert "already been discarded" in amend(first).json()["detail"]
