from pricing.rules import Rules
from scheduler.settings import SolveOptions
from semweb.days.models import DayVersion
from semweb.runs.analyses.jobs import request_analysis
from semweb.runs.models import Analysis, StoredRun
from semweb.runs.running import queue_run
from tests.semweb.routes import USERS


def sample(made):
    version = DayVersion.objects.get(pk=made.version)
    made.run, made.other_run = (
        queue_run(version, user=made.analyst, options=SolveOptions(solver=solver)).pk
        for solver in ("mip", "lr")
    )
    rules = Rules().with_factors({"under_generation": 80})
    run = StoredRun.objects.get(pk=made.run)
    base = queue_run(version, user=made.analyst, rules=rules)
    made.base_run = base.pk
    for kind in Analysis.Kind:
        request_analysis(run, kind, base if kind == "like_for_like" else None, user=made.analyst)


ACCESS = {
    "GET /runs/": USERS,
    "GET /runs/{run}/": USERS,
    "GET /runs/compare/?run={run}&run={other_run}": USERS,
    "POST /runs/{run}/again/": USERS,
    "POST /api/v1/runs/{run}/again/": USERS,
    "GET /runs/compare/?run={base_run}&run={run}": USERS,
    "POST /runs/{run}/price-range/": USERS,
    "POST /runs/{run}/convex-hull/": USERS,
    "POST /runs/{run}/like-for-like/{base_run}/": USERS,
    "POST /api/v1/runs/{run}/price-range/": USERS,
    "GET /api/v1/runs/{run}/price-range/": USERS,
    "POST /api/v1/runs/{run}/convex-hull/": USERS,
    "GET /api/v1/runs/{run}/convex-hull/": USERS,
    "POST /api/v1/runs/{run}/like-for-like/?base={base_run}": USERS,
    "GET /api/v1/runs/{run}/like-for-like/?base={base_run}": USERS,
    "GET /api/v1/runs/": USERS,
    "POST /api/v1/runs/": USERS,
    "GET /api/v1/runs/{run}/": USERS,
    "GET /api/v1/runs/{run}/result/": USERS,
    "GET /api/v1/runs/compare/?run={run}&run={other_run}": USERS,
}
