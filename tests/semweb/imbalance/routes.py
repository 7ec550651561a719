from semweb.prices.stack_store import store_stacks
from tests.pricing.imbalance.support import ALL_FLAGGED, BALANCED, stacks_of
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    day = {0: [(HOSTILE, 900, 5, 1), ("B", 20, -1, 0)], 5: ALL_FLAGGED, 10: BALANCED}
    (stored,) = store_stacks(stacks_of(day, published_price=901), user=made.admin)
    made.imbalance_day, made.imbalance_period = stored.pk, 217


_PERIOD = "/api/v1/imbalance-days/{imbalance_day}/periods/{imbalance_period}/"
ACCESS = {
    "GET /imbalance/": USERS,
    "GET /imbalance/{imbalance_day}/": USERS,
    "GET /imbalance/{imbalance_day}/{imbalance_period}/": USERS,
    "GET /imbalance/{imbalance_day}/{imbalance_period}/?remove=1&qpar_mwh=1": USERS,
    "GET /api/v1/imbalance-days/": USERS,
    "GET /api/v1/imbalance-days/{imbalance_day}/": USERS,
    "GET /api/v1/imbalance-days/{imbalance_day}/prices/": USERS,
    f"GET {_PERIOD}": USERS,
    f"DELETE {_PERIOD}": ADMIN,
    "POST /imbalance/{imbalance_day}/remove/": ADMIN,
    "POST /imbalance/{imbalance_day}/{imbalance_period}/remove/": ADMIN,
    f"POST {_PERIOD}what-if/": USERS,
}
