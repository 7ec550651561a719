from semweb.queries import workflow
from tests.semweb.queries.support import version
from tests.semweb.routes import ADMIN, HOSTILE, REGULATOR, USERS


def sample(made):
    query = workflow.record_query(version(150).day, "Dear", HOSTILE, user=made.analyst)
    workflow.attach(query, version(160, current=False, note=HOSTILE), user=made.analyst)
    made.query = query.pk


_DEEDS = {"attach": USERS, "upload": ADMIN, "accept": REGULATOR, "close": REGULATOR}
ACCESS = {
    "GET /queries/": USERS,
    "GET /queries/new/": USERS,
    "GET /queries/new/?day={day}": USERS,
    "POST /queries/new/?day={day}": USERS,
    "GET /queries/{query}/": USERS,
    "GET /queries/{query}/?export=xlsx": USERS,
    "GET /queries/{query}/html/": USERS,
    "GET /queries/{query}/docx/": USERS,
    "GET /api/v1/queries/{query}/html/": USERS,
    "GET /api/v1/queries/{query}/docx/": USERS,
    "GET /api/v1/queries/": USERS,
    "POST /api/v1/queries/": USERS,
    "GET /api/v1/queries/{query}/": USERS,
    **{
        f"POST {root}/queries/{{query}}/{deed}/": who
        for deed, who in _DEEDS.items()
        for root in ("", "/api/v1")
    },
}
