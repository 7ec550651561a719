from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from pricing.rules import Rules, parse_rules
from scheduler.errors import InputError
from semweb.rulesets.forms import RulesForm
from semweb.rulesets.models import RuleSet, in_force
from semweb.rulesets.store import create_rule_set
from semweb.runs.running import queue_run


def make(name, start, **rules):
    return create_rule_set(name, Rules(**rules), start, user=None)


def test_the_set_in_force_is_the_latest_to_have_started(db):
    make("Later", date(2016, 1, 1)), make("Early", date(2015, 1, 1)), make("Study", None)
    make("Early, mended", date(2015, 1, 1))
    days = date(2014, 12, 31), date(2015, 1, 1), date(2015, 12, 31), date(2016, 1, 1)
    names = ["2016 parameters", "Early, mended", "Early, mended", "Later"]
    assert [in_force(day).name for day in days] == names


def test_a_run_uses_the_set_in_force_on_its_day(stored_case, run_jobs):
    make("Higher cap", date(2015, 3, 2), price_cap=3000)
    make("Higher still", date(2015, 3, 3), price_cap=9000)
    run = queue_run(stored_case("short_of_capacity"), user=None)
    run_jobs()
    run.refresh_from_db()
    assert (run.peak_smp, run.purpose) == (3000, "market")


def test_a_run_can_be_told_to_use_another_set(stored_case, analyst, analyst_client, api_for):
    other, day = make("Study", None, price_cap=3000), stored_case("merit_order").day
    form = {"solver": "lr", "gap_percent": 1, "time_limit_seconds": 9, "under_generation": 73}
    assert f'?rules={other.pk}#run">Study' in analyst_client.get(day.get_absolute_url()).text
    analyst_client.post(f"{day.get_absolute_url()}?rules={other.pk}", form)
    api_for(analyst).post("/api/v1/runs/", {"day": day.pk, "rule_set": other.pk})
    assert [(run.rules.price_cap, run.purpose) for run in day.runs.all()] == [
        (3000, "analysis")
    ] * 2


def test_a_set_never_changes_and_its_name_is_its_own(db):
    with pytest.raises(TypeError):
        make("One", None).save()
    for name in ("One", "2016 parameters"):
        with pytest.raises(InputError, match="already called"):
            make(name, None)


def typed(start, **changes):
    """What a browser sends of the form, with some fields typed over."""
    shown = {field.name: field.value() for field in RulesForm(None, start)}
    return {name: value for name, value in (shown | changes).items() if value not in (False, None)}


def test_the_form_gives_back_what_it_showed(db):
    curve = {"steps": [{"quantity": 1500.5, "price": 2000}], "factor": 0.123456789012345}
    start = Rules().changed({"penalties": {"energy_limit": curve, "import_capacity": "off"}})
    form = RulesForm(typed(start), start, Rules())
    assert form.is_valid(), form.errors
    assert form.rules == start


@pytest.mark.parametrize(
    ("field", "text", "at", "message"),
    [
        ("uplift_alpha", "2", "uplift_alpha", "less than or equal to 1"),
        ("penalties.energy_limit.factor", "0", "penalties.energy_limit.factor", "greater than 0"),
        ("penalties.energy_limit.steps", "5 at 9; 4 at 10", "penalties.energy_limit.steps", "rise"),
        ("penalties.energy_limit.steps", "1,5 at 9", "penalties.energy_limit.steps", "not a step"),
        ("price_floor", "5000", "__all__", "must be below “Price cap”"),
        ("imbalance.price_cap", "-5000", "__all__", "Imbalance"),
    ],
)
def test_an_error_stands_at_its_field(field, text, at, message):
    form = RulesForm(typed(Rules(), **{field: text}), Rules())
    assert list(form.errors) == [at]
    assert message in form.errors[at][0]


def test_an_admin_records_a_file_and_anyone_downloads_it(admin_client, analyst_client):
    file = SimpleUploadedFile("r.json", '{"penalties": {"energy_limit": 147}}'.encode("utf-16"))
    admin_client.post(
        "/rule-sets/new/", {"name": "147", "applies_from": "2016-01-01", "file": file}
    )
    download = analyst_client.get(f"{RuleSet.objects.get().get_absolute_url()}?export=json")
    assert parse_rules(download.content, "r.json") == Rules().with_factors({"energy_limit": 147})
    page = analyst_client.get("/rule-sets/").text
    assert "To days before 1 Jan 2016" in page and "Energy limit factor 38 → 147" in page
