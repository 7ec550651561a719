import pytest
from django.db import OperationalError
from django.test import Client

from semweb.jobs import views


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("[" * 100_000, "nested more than 32 deep"),
        ('{"a":' * 33 + "1" + "}" * 33, "nested more than 32 deep"),
        ('{"username": "a\\u0000"}', "NUL character"),
        ('{"\\ud800": 1}', "surrogate"),
        ('{"role": 1e999}', "too large"),
        ('{"role": NaN}', "JSON parse error"),
        ('{"username": "' + "a" * 10**7 + '"}', "may hold 10 MB"),
    ],
    ids=["deepest", "deep", "nul", "surrogate", "infinite", "nan", "large"],
)
def test_a_body_that_cannot_be_stored_is_refused_with_its_cause(admin, api_for, body, cause):
    response = api_for(admin).generic("POST", "/api/v1/users/", body, "application/json")
    assert response.status_code == 400
    assert cause in response.json()["detail"]


def test_an_address_with_a_nul_is_refused(analyst_client):
    assert analyst_client.get("/jobs/?search=%00").status_code == 400
    assert analyst_client.get("/api/v1/jobs/%00/").status_code == 400


def test_another_sites_name_is_refused(db, client):
    assert client.get("/sign-in/", headers={"Host": "elsewhere.invalid"}).status_code == 400


def test_an_unknown_address_gets_a_page_or_json(analyst_client):
    assert "Go to the front page" in analyst_client.get("/nowhere/").text
    assert "Nothing is stored" in analyst_client.get("/api/v1/nowhere/").json()["detail"]


@pytest.mark.parametrize(
    ("error", "status", "cause"),
    [
        (KeyError("a private detail"), 500, "a fault in semweb"),
        (OperationalError("a private detail"), 503, "cannot be reached"),
        (OperationalError("database or disk is full"), 503, "The disk is full"),
    ],
)
def test_a_fault_gives_away_no_detail(admin, client_for, monkeypatch, error, status, cause):
    def fail():
        raise error

    monkeypatch.setattr(views, "check_health", fail)
    client = Client(raise_request_exception=False)
    client.cookies = client_for(admin).cookies
    response = client.get("/status/")
    assert response.status_code == status
    assert cause in response.text
    assert "a private detail" not in response.text
