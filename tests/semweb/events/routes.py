from semweb.investigations.published import open_investigation
from semweb.prices.published_day import published_days
from semweb.prices.store import store_prices
from semweb.published.stored import peak_answer
from tests.semweb.events.prices import UPLIFT_DAY, series_of, store_uplift_day
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    prices = series_of("2015-03-02 06:00", 40, 1000, name=HOSTILE)
    made.series = store_prices(prices, user=made.admin, source=HOSTILE)[0].pk
    store_uplift_day(unit=HOSTILE)
    answer = peak_answer(published_days([UPLIFT_DAY]), None, None)
    made.published = open_investigation(answer, made.admin).pk


ACCESS = {
    "GET /": USERS,
    "GET /?export=xlsx": USERS,
    "GET /?series={series}": USERS,
    "GET /events/2015-03-02/?series={series}": USERS,
    "GET /events/2015-03-02/?run={run}": USERS,
    "GET /events/2011-01-06/": USERS,
    "GET /events/2011-01-06/report.html": USERS,
    "GET /events/2011-01-06/report.docx": USERS,
    "POST /uplift/remove-msq/?last=2000-01-01": ADMIN,
    "GET /uplift/": USERS,
    "GET /uplift/?export=xlsx": USERS,
    "GET /investigations/published/": USERS,
    "GET /investigations/published/{published}/": USERS,
    "POST /investigations/published/{published}/notes/": USERS,
    "POST /investigations/published/{published}/review/": USERS,
    "POST /events/investigate/": USERS,
    "POST /api/v1/events/investigate/": USERS,
    "GET /price-series/": USERS,
    "POST /price-series/{series}/role/": ADMIN,
    "POST /price-series/{series}/limits/": ADMIN,
    "POST /price-series/{series}/remove/": ADMIN,
    "GET /api/v1/events/": USERS,
    "GET /api/v1/events/counts/": USERS,
    "GET /api/v1/events/answer/?target=published:{series}:1425276000": USERS,
    "GET /api/v1/price-accounts/?first=2015-03-01&last=2015-03-03": USERS,
    "GET /api/v1/attributions/": USERS,
    "GET /api/v1/uplift/": USERS,
    "GET /api/v1/published-investigations/": USERS,
    "GET /api/v1/published-investigations/{published}/": USERS,
    "PATCH /api/v1/published-investigations/{published}/": USERS,
    "POST /api/v1/published-investigations/{published}/notes/": USERS,
    "GET /api/v1/published-investigations/{published}/report/": USERS,
    "GET /api/v1/published-investigations/{published}/docx/": USERS,
    "GET /api/v1/published-investigations/{published}/evidence/": USERS,
    "GET /api/v1/prices/": USERS,
    "GET /api/v1/price-series/": USERS,
    "GET /api/v1/price-series/{series}/": USERS,
    "PATCH /api/v1/price-series/{series}/": ADMIN,
    "DELETE /api/v1/price-series/{series}/": ADMIN,
}
