from scheduler.settings import SolveOptions
from semweb.days.models import DayVersion
from semweb.runs.running import queue_run
from tests.semweb.routes import USERS


def sample(made):
    version = DayVersion.objects.get(pk=made.version)
    made.run, made.other_run = (
        queue_run(version, user=made.analyst, options=SolveOptions(solver=solver)).pk
        for solver in ("mip", "lr")
    )


ACCESS = {
    "GET /runs/": USERS,
    "GET /runs/{run}/": USERS,
    "GET /runs/compare/?run={run}&run={other_run}": USERS,
    "POST /runs/{run}/again/": USERS,
    "POST /api/v1/runs/{run}/again/": USERS,
    "GET /api/v1/runs/": USERS,
    "POST /api/v1/runs/": USERS,
    "GET /api/v1/runs/{run}/": USERS,
    "GET /api/v1/runs/{run}/result/": USERS,
    "GET /api/v1/runs/compare/?run={run}&run={other_run}": USERS,
}
