from semweb.events.store import store_prices
from tests.semweb.events.prices import series_of
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    prices = series_of("2015-03-02 06:00", 40, 1000, name=HOSTILE)
    made.series = store_prices(prices, user=made.admin, source=HOSTILE)[0].pk


ACCESS = {
    "GET /": USERS,
    "GET /?export=xlsx": USERS,
    "GET /?series={series}": USERS,
    "GET /events/2015-03-02/?series={series}": USERS,
    "GET /events/2015-03-02/?run={run}": USERS,
    "POST /events/investigate/": USERS,
    "POST /api/v1/events/investigate/": USERS,
    "GET /price-series/": USERS,
    "POST /price-series/{series}/remove/": ADMIN,
    "GET /api/v1/events/": USERS,
    "GET /api/v1/events/counts/": USERS,
    "GET /api/v1/prices/": USERS,
    "GET /api/v1/price-series/": USERS,
    "GET /api/v1/price-series/{series}/": USERS,
    "DELETE /api/v1/price-series/{series}/": ADMIN,
}
