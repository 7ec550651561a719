import pytest

from semweb.accounts.models import User
from semweb.api.unknown_keys import nearest
from semweb.rulesets.models import RuleSet
from tests.semweb.routes import store_sample


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("active", "is_active"),
        ("isActive", "is_active"),
        ("applies_form", "applies_from"),
        ("units", "unit"),
        ("Unit", "unit"),
        ("uint", "unit"),
        ("day_id", "day"),
        ("from", "applies_from"),
        ("pagesize", "page_size"),
        ("comment", None),
        ("trace_id", None),
        ("_", None),
    ],
)
def test_what_counts_as_a_near_miss(given, meant):
    real = ["is_active", "applies_from", "unit", "day", "page_size"]
    assert nearest(given, real) == meant


def test_a_misspelt_key_is_refused_and_nothing_is_done(api_for, admin, analyst, stored_case):
    api, day = api_for(admin), stored_case("merit_order").day_id
    answers = [
        api.patch(f"/api/v1/users/{analyst.pk}/", {"active": False, "role": "regulator"}),
        api.post("/api/v1/rule-sets/", {"name": "New", "rules": {}, "applies_form": "2016-01-01"}),
        api.post("/api/v1/queries/", {"day": day, "description": "Wrong", "units": "A"}),
        api.get("/api/v1/runs/?solvr=lr"),
    ]
    for answer, meant in zip(answers, ["is_active", "applies_from", "unit", "solver"], strict=True):
        assert answer.status_code == 400
        assert f"Did you mean '{meant}'?" in answer.json()["detail"]
    assert User.objects.get(pk=analyst.pk).role == "analyst"
    assert not RuleSet.objects.exists()


def test_other_keys_are_accepted_and_named_in_a_header(api_for, admin, analyst):
    api, path = api_for(admin), f"/api/v1/users/{analyst.pk}/"
    assert "Semweb-Ignored" not in api.get(path)
    answer = api.patch(f"{path}?trace=1", {"is_active": False, "ticket\r\né": 7})
    assert (answer.status_code, answer.json()["is_active"]) == (200, False)
    assert answer["Semweb-Ignored"] == "trace, ticket%0D%0A%C3%A9"
    assert api.patch(path, api.get(path).json() | {"is_active": True}).json()["is_active"]


def test_a_stranger_is_told_to_sign_in_first(db, client):
    assert client.get("/api/v1/runs/?solvr=lr").status_code == 401


def test_every_list_takes_both_names_of_a_date_range(db, api_for, client):
    api = api_for(store_sample().admin)
    paths = client.get("/api/v1/schema/?format=json").json()["paths"]
    lists = [
        path
        for path, operations in paths.items()
        if "{" not in path and "page_size" in str(operations.get("get", {}).get("parameters"))
    ]
    assert len(lists) > 15
    for path in lists:
        everything = api.get(path).json()["count"]
        for first, last in ("date_from", "date_to"), ("first", "last"):
            counts = [
                api.get(f"{path}?{query}").json()["count"]
                for query in (f"{first}=2999-01-01", f"{last}=2999-01-01", f"{last}=1999-01-01")
            ]
            built_in = int(path.endswith("rule-sets/"))
            assert counts == [0, everything, built_in], (path, first)
        assert api.get(f"{path}?first=soon").status_code == 400, path
        assert api.get(f"{path}?first=2015-01-01&date_from=2016-01-01").status_code == 400, path
