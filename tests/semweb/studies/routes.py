from pricing.investigations.what_if import DemandChange
from semweb.runs.models import StoredRun
from semweb.studies import penalties
from semweb.studies.what_if import start_what_if
from tests.semweb.routes import HOSTILE, USERS


def sample(made):
    run, user = StoredRun.objects.get(pk=made.other_run), made.analyst
    made.sweep = penalties.start_sweep(run.version, "under_generation", user=user, points=2).pk
    made.stress = penalties.start_stress_test(run.version, "negative_demand", user=user).pk
    start_what_if(run.version, [DemandChange(add_mw=1)], user=user, title=HOSTILE)


ACCESS = dict.fromkeys(
    [
        "GET /investigations/penalty-studies/",
        "GET /investigations/penalty-studies/{sweep}/",
        "GET /investigations/penalty-studies/{stress}/",
        "GET /days/{day}/penalties/",
        "POST /days/{day}/penalties/",
        "GET /days/{day}/what-if/",
        "POST /days/{day}/what-if/",
        "GET /days/{day}/screens/",
        "POST /days/{day}/put-back/",
        "GET /api/v1/penalty-studies/",
        "POST /api/v1/penalty-studies/",
        "GET /api/v1/penalty-studies/{sweep}/",
        "POST /api/v1/scenarios/",
    ],
    USERS,
)
