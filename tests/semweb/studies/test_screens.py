import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scheduler.tables import Source
from semweb.days.models import DayVersion
from semweb.days.store import store_day
from semweb.investigations.paper import paper_of
from semweb.investigations.studying import start_investigation
from semweb.runs.models import Analysis
from semweb.runs.running import queue_run
from semweb.units.register import edit_units
from semweb.uploads.drafts import hand_in
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files
from tests.pricing.published.test_screens import FLEET, day

pytestmark = pytest.mark.django_db
WITHOUT_A = {unit: FLEET[unit] for unit in "BCD"}


def test_one_click_puts_an_absent_unit_back_like_for_like(analyst_client, run_jobs):
    store_day(day(FLEET | {"A": (1, 1, "X")}, date="2014-11-01"), user=None)
    earlier = store_day(day(FLEET, date="2015-01-18"), user=None).version
    version = store_day(day(WITHOUT_A), user=None).version
    page = analyst_client.get(f"/days/{version.day_id}/screens/").text
    assert "Against 18 Jan 2015, A (owned by X) withdrew the most" in page
    url = f"/days/{version.day_id}/put-back/?against={earlier.pk}"
    compared = analyst_client.post(url, {"change": "availability:A"}).url
    assert [job.error for job in run_jobs() if job.error] == []
    scenario = DayVersion.objects.get(base=version)
    assert (scenario.note, scenario.inputs) == ("A put back as it was on 18 Jan 2015", day(FLEET))
    assert Analysis.objects.get().has_result
    # Production cost falls from (3,000 + 7,300) / 2 to (1,000 + 4,000) / 2.
    assert "€2,650" in analyst_client.get(compared).text
    refused = analyst_client.post(url, {"change": "offer:Z"}, follow=True)
    assert "no such change of Z" in refused.text


def test_the_register_gives_the_owners_that_a_day_lacks(analyst_client):
    version = store_day(day(FLEET), user=None).version
    edit_units({"C": {"owner": "X"}}, user=None)
    found = analyst_client.get(f"/api/v1/versions/{version.pk}/screens/").json()
    assert found["residual_supply_index"] == [0.3, 0.15]
    assert "X was pivotal" in found["explanation"]["headline"]


def test_an_investigation_shows_the_screens(analyst, analyst_client, run_jobs):
    store_day(day(FLEET, date="2015-01-18"), user=None)
    run = queue_run(store_day(day(WITHOUT_A, (100, 250)), user=None).version, user=analyst)
    run_jobs()
    run.refresh_from_db()
    study = start_investigation(run, user=analyst)
    run_jobs()
    study.refresh_from_db()
    assert "A (owned by X) withdrew the most" in analyst_client.get(study.get_absolute_url()).text
    [section] = [s for s in paper_of(study).sections if s.title == "Reasons to look"]
    assert "not findings of abuse" in str(section.blocks)


@pytest.mark.parametrize("price", [500, 5])
def test_a_preview_shows_a_slipped_decimal_point(price, admin, admin_client):
    store_day(day(FLEET, date="2015-01-18"), user=None)
    content = json.dumps(day(FLEET | {"D": (30, price, None)}).to_tables()).encode()
    [item] = read_files([Source("day.json", content)], Answers()).items
    assert ("D", "Mean offer price", 50, price, price / 50) in item.screened.jumps_table.rows
    upload = hand_in([SimpleUploadedFile("day.json", content)], user=admin)
    assert "slipped decimal point" in admin_client.get(upload.get_absolute_url()).text
