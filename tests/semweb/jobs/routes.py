from semweb.jobs.claims import claim, held
from semweb.jobs.queue import enqueue
from tests.semweb.jobs.handlers import save
from tests.semweb.routes import ADMIN, ANYONE, HOSTILE, OWNER_OR_ADMIN, USERS


def sample(made):
    made.job = enqueue(save, user=made.analyst, time_limit_seconds=5, title=HOSTILE).pk
    held(claim(made.job, "worker")).update(progress=HOSTILE)


ACCESS = {
    "GET /healthz": ANYONE,
    "GET /jobs/": USERS,
    "POST /jobs/cancel/": USERS,
    "GET /jobs/{job}/progress/": USERS,
    "POST /jobs/{job}/cancel/": OWNER_OR_ADMIN,
    "GET /status/": ADMIN,
    "GET /api/v1/jobs/": USERS,
    "POST /api/v1/jobs/cancel/": USERS,
    "GET /api/v1/jobs/{job}/": USERS,
    "POST /api/v1/jobs/{job}/cancel/": OWNER_OR_ADMIN,
    "GET /api/v1/status/": ADMIN,
}
