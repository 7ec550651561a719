from hashlib import sha256

import pytest
from rest_framework.test import APIClient

from semweb.accounts.log import record
from semweb.accounts.models import LogEntry, Token


def actions():
    return list(LogEntry.objects.order_by("pk").values_list("user__username", "action"))


def test_an_admin_adds_a_user_who_signs_in_and_gets_a_token(page_for, admin, assert_accessible):
    page = page_for(admin)
    page.goto("/users/")
    assert_accessible(page)
    page.get_by_label("Username").fill("regulator")
    page.get_by_label("Role").select_option("regulator")
    page.get_by_role("button", name="Add user").click()
    link = page.locator("#link").inner_text()
    page.get_by_label("What it is for").fill("<b>notebook</b>")
    page.get_by_role("button", name="Issue token").click()
    api = APIClient(headers={"Authorization": f"Bearer {page.locator('#secret').inner_text()}"})
    assert api.get("/api/v1/users/me/").json()["role"] == "regulator"
    assert_accessible(page)

    theirs = page_for(None)
    theirs.goto("/sign-in/")
    assert_accessible(theirs)
    theirs.goto(link)
    assert_accessible(theirs)
    theirs.get_by_role("button", name="Sign in as").click()
    theirs.goto("/account/")
    theirs.on("dialog", lambda dialog: dialog.accept())
    theirs.get_by_role("row", name="<b>notebook</b>").get_by_role("button").click()
    theirs.get_by_text("no longer works").wait_for()
    assert api.get("/api/v1/users/me/").status_code == 401
    assert actions() == [
        ("admin", "user.added"),
        ("admin", "user.link_issued"),
        ("admin", "token.issued"),
        ("regulator", "token.revoked"),
    ]


def test_only_a_tokens_hash_is_stored(admin_client, analyst):
    body = {"user": "analyst", "name": "notebook"}
    secret = admin_client.post("/api/v1/tokens/", body, "application/json").json()["secret"]
    assert Token.objects.get().sha256 == sha256(secret.encode()).hexdigest()
    assert secret not in str([*Token.objects.values(), *LogEntry.objects.values()])
    assert "secret" not in admin_client.get("/api/v1/tokens/").json()["results"][0]


def test_a_user_lists_only_their_own_tokens(analyst, regulator, admin, api_for):
    clients = [api_for(user) for user in (analyst, regulator, admin)]
    assert [client.get("/api/v1/tokens/").json()["count"] for client in clients] == [1, 1, 3]


@pytest.mark.parametrize("change", [{"role": "analyst"}, {"is_active": False}])
def test_the_last_admin_stays(admin, admin_client, analyst, change):
    def patch(user, body):
        return admin_client.patch(f"/api/v1/users/{user.pk}/", body, "application/json")

    assert "only admin" in patch(admin, change).json()["detail"]
    assert patch(analyst, {"role": "admin"}).status_code == 200
    assert patch(admin, change).json().items() >= change.items()
    assert LogEntry.objects.last().details == {"before": "analyst", "after": "admin"}
    assert len(actions()) == 2


@pytest.mark.parametrize(
    ("name", "cause"), [("ADMIN", "already a user"), ("a b", "valid username")]
)
def test_a_bad_name_is_refused_with_its_cause(admin_client, name, cause):
    assert cause in admin_client.post("/users/", {"username": name, "role": "analyst"}).text


def test_the_log_cannot_be_changed(db):
    entry = record(None, "day.uploaded", "Uploaded a day")
    everything = LogEntry.objects.all()
    for change in (entry.save, entry.delete, everything.delete, lambda: everything.update(url="/")):
        with pytest.raises(TypeError, match="append-only"):
            change()


def test_the_log_is_filtered_alike_on_its_page_and_in_the_api(admin_client, analyst):
    record(analyst, "run.queued", "Queued the windy night")
    record(None, "run.queued", "Queued the demo")
    record(analyst, "day.uploaded", "Uploaded a week")
    query = {"user": "analyst", "action": "run."}
    [found] = admin_client.get("/api/v1/log/", query).json()["results"]
    [shown] = admin_client.get("/log/", query).context["page"]
    assert found["summary"] == shown.summary == "Queued the windy night"
