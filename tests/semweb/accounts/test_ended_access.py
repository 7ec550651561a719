"""A session, a link or a token that has stopped working never works again."""

from semweb.accounts.models import User
from semweb.accounts.tokens import revoke_token
from semweb.accounts.users import change_rights, sign_in_link
from semweb.storage.backup import back_up
from semweb.storage.restore import restore

ME = "/api/v1/users/me/"


def test_reactivating_brings_nothing_back(
    analyst, admin, admin_client, client, client_for, api_for
):
    session, token, link = (
        client_for(analyst),
        api_for(analyst),
        sign_in_link(analyst, "", by=admin),
    )
    assert (
        session.get(ME).status_code,
        token.get(ME).status_code,
        client.get(link).status_code,
    ) == (200, 200, 200)
    for is_active in (False, True):
        change_rights(analyst, role="analyst", is_active=is_active, by=admin)
    assert (
        session.get(ME).status_code,
        token.get(ME).status_code,
        client.get(link).status_code,
    ) == (401, 401, 403)
    assert admin_client.get(ME).status_code == 200

    fresh = sign_in_link(analyst, "", by=admin)
    assert client.get(f"{link}&{fresh.partition('?')[2].partition('&')[0]}").status_code == 403
    client.post(fresh)
    assert client.get(ME).json()["username"] == "analyst"


def test_nor_for_a_user_whom_an_earlier_release_deactivated(analyst, admin, client_for, api_for):
    session, token = client_for(analyst), api_for(analyst)
    User.objects.filter(pk=analyst.pk).update(is_active=False)
    change_rights(analyst, role="analyst", is_active=True, by=admin)
    assert (session.get(ME).status_code, token.get(ME).status_code) == (401, 401)


def test_nor_does_restoring_an_earlier_backup(transactional_db, analyst, client, api_for, tmp_path):
    revoked, kept, link = api_for(analyst), api_for(analyst), sign_in_link(analyst, "", by=None)
    back_up(path := tmp_path / "backup.zip")
    client.post(link)
    revoke_token(analyst.tokens.last(), by=None)
    restore(path, replace=True)
    assert (
        revoked.get(ME).status_code,
        kept.get(ME).status_code,
        client.get(link).status_code,
    ) == (401, 200, 403)
