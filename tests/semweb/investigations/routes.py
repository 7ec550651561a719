from pricing.investigations.what_if import DemandChange
from semweb.investigations import penalties, review
from semweb.investigations.studying import start_investigation
from semweb.investigations.what_if import start_what_if
from semweb.runs.models import StoredRun
from tests.semweb.routes import HOSTILE, USERS


def sample(made):
    run, user = StoredRun.objects.get(pk=made.other_run), made.analyst
    study = start_investigation(run, user=user)
    review.add_note(study, HOSTILE, user=user)
    review.conclude(study, "in_review", HOSTILE, user=user)
    made.investigation = study.pk
    made.sweep = penalties.start_sweep(run.version, "under_generation", user=user, points=2).pk
    made.stress = penalties.start_stress_test(run.version, "negative_demand", user=user).pk
    start_what_if(run.version, [DemandChange(add_mw=1)], user=user, title=HOSTILE)


ACCESS = dict.fromkeys(
    [
        "GET /investigations/",
        "GET /investigations/{investigation}/",
        "POST /investigations/{investigation}/notes/",
        "POST /investigations/{investigation}/review/",
        "GET /investigations/{investigation}/report.html",
        "GET /investigations/{investigation}/report.docx",
        "GET /api/v1/investigations/{investigation}/docx/",
        "GET /investigations/{investigation}/evidence.zip",
        "GET /investigations/penalty-studies/",
        "GET /investigations/penalty-studies/{sweep}/",
        "GET /investigations/penalty-studies/{stress}/",
        "POST /runs/{run}/investigate/",
        "GET /runs/{run}/periods/2/",
        "GET /days/{day}/penalties/",
        "POST /days/{day}/penalties/",
        "GET /days/{day}/what-if/",
        "POST /days/{day}/what-if/",
        "GET /api/v1/investigations/",
        "POST /api/v1/investigations/",
        "GET /api/v1/investigations/{investigation}/",
        "PATCH /api/v1/investigations/{investigation}/",
        "POST /api/v1/investigations/{investigation}/notes/",
        "GET /api/v1/investigations/{investigation}/report/",
        "GET /api/v1/investigations/{investigation}/evidence/",
        "GET /api/v1/penalty-studies/",
        "POST /api/v1/penalty-studies/",
        "GET /api/v1/penalty-studies/{sweep}/",
        "GET /api/v1/runs/{run}/periods/2/",
        "POST /api/v1/scenarios/",
    ],
    USERS,
)
