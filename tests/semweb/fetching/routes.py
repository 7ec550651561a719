from html import escape

from django.test import override_settings

from benchmarks.harness.semo import StandIn
from semweb.fetching.models import Fetch
from tests.semweb.fetching.support import EVENING, fetch, stack
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    start = EVENING.replace(month=2)
    with StandIn() as service, override_settings(SEMO_URL=service.url):
        service.publish(*stack(start, 900, escape(HOSTILE)))
        made.fetch = fetch(["stacks"], start.date(), made.admin).pk
    Fetch.objects.update(failures=[{"name": HOSTILE, "day": None, "reason": HOSTILE}])


ACCESS = {
    "GET /fetch/": ADMIN,
    "POST /fetch/": ADMIN,
    "GET /fetch/{fetch}/": ADMIN,
    "POST /fetch/keep-up/": ADMIN,
    "GET /news/": USERS,
    "POST /news/": USERS,
    "POST /news/seen/": USERS,
    "GET /api/v1/fetches/": ADMIN,
    "POST /api/v1/fetches/": ADMIN,
    "GET /api/v1/fetches/{fetch}/": ADMIN,
    "GET /api/v1/keep-up/": ADMIN,
    "PUT /api/v1/keep-up/": ADMIN,
    "GET /api/v1/news/": USERS,
    "POST /api/v1/news/seen/": USERS,
    "PUT /api/v1/news/digest/": USERS,
}
