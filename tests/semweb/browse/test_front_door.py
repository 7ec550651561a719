import re

import pytest

from semweb.investigations.models import StoredInvestigation
from semweb.prices.store import store_prices
from semweb.proposals.models import Proposal
from tests.semweb.events.prices import series_of

pytestmark = pytest.mark.django_db


def test_the_navigation_has_seven_entries_and_each_shows_its_tabs(admin_client, analyst_client):
    main = re.search(r'<nav aria-label="Main">.*?</nav>', admin_client.get("/").text, re.S)[0]
    assert main.count("<a ") == 7
    assert '<a href="/fetch/">Fetch</a>' in admin_client.get("/uploads/").text
    assert "/fetch/" not in analyst_client.get("/price-series/").text


def test_a_first_visit_offers_three_things_until_there_is_real_data(admin_client):
    offers = "Try the demo", "Fetch recent prices", "Upload files"
    assert all(offer in admin_client.get("/").text for offer in offers)
    store_prices(series_of("2019-01-24 13:00", 600), user=None)
    page = admin_client.get("/").text
    assert not any(offer in page for offer in offers)
    shown = re.sub(r"<script.*?</script>", "", page.partition("<main")[2], flags=re.S)
    assert not re.search("solver|slack|verdict|our runs", shown, re.I)


def test_each_user_sees_what_waits_for_them(analyst, analyst_client, regulator_client):
    store_prices(series_of("2019-01-24 13:00", 600), user=None)
    analyst_client.post("/events/investigate/", {"all": ""})
    assert "Waiting for you" not in analyst_client.get("/").text
    StoredInvestigation.objects.update(assignee=analyst)
    plain = {"changes": {}, "days_json": {}, "options_json": {}, "applies_from": "2030-01-01"}
    Proposal.objects.create(title="A lower cap", author=analyst, status="submitted", **plain)
    own, theirs = analyst_client.get("/").text, regulator_client.get("/").text
    assert ("Conclude" in own, "A lower cap" in own) == (True, False)
    assert ("Conclude" in theirs, "A lower cap" in theirs) == (False, True)
