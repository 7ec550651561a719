from semweb.demo import auction_month as month
from semweb.demo.history import SHORT_DAY, SPIKE_DAY, UNEXPLAINED_DAY
from semweb.demo.loading import add_published_history
from semweb.events.causes import answers_to
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.store import store_prices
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


def test_the_month_of_auctions_has_one_explained_spike_and_one_unexplained(db):
    for series in month.auction_month():
        store_prices(series, user=None, synthetic=True)
    episodes = Found(Selection(unusual=True, order="oldest")).episodes
    assert [event.trading_day for event in episodes] == [month.EXPLAINED_DAY, month.UNEXPLAINED_DAY]
    explained, unexplained = answers_to(episodes)
    assert ("wind" in explained.causes, unexplained.causes) == (True, ["unexplained"])
