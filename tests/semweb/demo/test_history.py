from semweb.demo.history import SHORT_DAY, SPIKE_DAY, UNEXPLAINED_DAY
from semweb.demo.loading import add_published_history
from semweb.published.ledger import uplift_ledger


def test_the_published_history_shows_each_kind_of_answer(analyst_client):
    add_published_history({})
    assert "It fits Fuchsia GT recovering" in analyst_client.get(f"/events/{SPIKE_DAY}/").text
    assert "mark of a penalty" in analyst_client.get(f"/events/{SHORT_DAY}/").text
    assert "The system was short" in analyst_client.get("/events/2019-01-10/").text
    assert [day.trading_day for day in uplift_ledger(synthetic=True).unexplained] == [
        UNEXPLAINED_DAY
    ]
    assert not uplift_ledger().days
    assert "Synthetic" in analyst_client.get("/uplift/").text
