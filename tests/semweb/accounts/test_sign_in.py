from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from semweb.accounts.users import change_rights, sign_in_link

PASSWORD = "seven slack periods"


@pytest.fixture
def with_password(analyst):
    analyst.set_password(PASSWORD)
    analyst.save()


def sign_in(password, address="127.0.0.1", **fields):
    fields = {"username": "analyst", "password": password, **fields}
    return Client(REMOTE_ADDR=address).post("/sign-in/", fields)


def test_a_link_works_once(analyst):
    link = sign_in_link(analyst, "http://testserver", by=None)
    first, second = Client(), Client()
    assert first.post(link).status_code == 302
    assert first.get("/account/").status_code == 200
    assert b"has been used" in second.get(link).content
    assert b"has been used" in second.post(link).content
    assert second.get("/account/").status_code == 302


@pytest.mark.parametrize(
    "query", ["", "?sesame=", "?sesame=AAAAAQ", "?sesame=é", "?sesame=" + "A" * 24]
)
def test_a_made_up_link_lets_nobody_in(analyst, client, query):
    assert client.get(f"/sign-in/link/{query}").status_code == 403


def test_five_wrong_passwords_lock_out_the_right_one_for_a_while(with_password):
    assert [sign_in("wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert b"Wait 15 minutes" in sign_in(PASSWORD).content
    assert sign_in(PASSWORD, address="127.0.0.2").status_code == 302


def test_the_lock_out_ends_and_a_link_passes_it(with_password, analyst, client):
    for _ in range(5):
        sign_in("wrong")
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in(PASSWORD).status_code == 302
    for _ in range(5):
        sign_in("wrong")
    analyst.refresh_from_db()
    client.post(sign_in_link(analyst, "http://testserver", by=None))
    assert client.get("/account/").status_code == 200


def test_signing_in_leads_only_to_this_site(with_password):
    assert sign_in(PASSWORD, next="/jobs/").url == "/jobs/"
    assert sign_in(PASSWORD, next="https://elsewhere.invalid/").url == "/"


def test_a_password_is_changed_with_the_old_one_or_after_a_link(with_password, analyst, client_for):
    new = {"new_password1": "a rugged day", "new_password2": "a rugged day"}
    other, by_link = client_for(analyst), Client()
    assert other.post("/account/", new).status_code == 200
    analyst.refresh_from_db()
    by_link.post(sign_in_link(analyst, "http://testserver", by=None))
    assert by_link.post("/account/", new).status_code == 302
    assert sign_in("a rugged day").status_code == 302
    assert b"old_password" in by_link.get("/account/").content
    assert other.get("/account/").status_code == 302


def test_deactivation_ends_sessions_tokens_and_links(analyst, analyst_client, api_for):
    api, link = api_for(analyst), sign_in_link(analyst, "http://testserver", by=None)
    change_rights(analyst, role="analyst", is_active=False, by=None)
    assert analyst_client.get("/account/").status_code == 302
    assert api.get("/api/v1/users/me/").status_code == 401
    assert Client().get(link).status_code == 403


def test_a_poll_from_an_ended_session_reloads_the_whole_page(db, client):
    response = client.get("/jobs/1/progress/", headers={"HX-Request": "true"})
    assert (response.status_code, response["HX-Refresh"]) == (200, "true")


def test_a_mail_scanner_neither_signs_in_nor_uses_up_the_link(analyst):
    link = sign_in_link(analyst, "http://testserver", by=None)
    scanner, user = Client(enforce_csrf_checks=True), Client()
    assert scanner.head(link).status_code == 200
    assert b"Sign in as analyst" in scanner.get(link).content
    assert scanner.post(link).status_code == 403
    assert scanner.get("/account/").status_code == 302
    user.post(link)
    assert user.get("/account/").status_code == 200


@pytest.mark.parametrize("password", ["wrong", PASSWORD])
def test_attempts_during_a_lock_out_do_not_lengthen_it(with_password, password):
    def wait(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    for _ in range(5):
        sign_in("wrong")
    wait(10)
    assert sign_in(password).status_code == 429
    wait(6)
    assert sign_in(PASSWORD).status_code == 302


def test_the_status_page_warns_of_a_proxy_that_is_not_trusted(admin_client, settings):
    def warns():
        return b"SEMWEB_TRUSTED_PROXY" in admin_client.get("/status/").content

    assert not warns()
    settings.PUBLIC_URL = "http://semweb.example"
    assert warns()
    settings.TRUSTED_PROXY = "127.0.0.1"
    assert not warns()
