from semweb.investigations import review
from semweb.investigations.studying import start_investigation
from semweb.runs.models import StoredRun
from tests.semweb.routes import HOSTILE, USERS


def sample(made):
    run, user = StoredRun.objects.get(pk=made.other_run), made.analyst
    study = start_investigation(run, user=user)
    review.add_note(study, HOSTILE, user=user)
    review.conclude(study, "in_review", HOSTILE, user=user)
    made.investigation = study.pk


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
        "POST /runs/{run}/investigate/",
        "GET /runs/{run}/periods/2/",
        "GET /api/v1/investigations/",
        "POST /api/v1/investigations/",
        "GET /api/v1/investigations/{investigation}/",
        "PATCH /api/v1/investigations/{investigation}/",
        "POST /api/v1/investigations/{investigation}/notes/",
        "GET /api/v1/investigations/{investigation}/report/",
        "GET /api/v1/investigations/{investigation}/evidence/",
        "GET /api/v1/runs/{run}/periods/2/",
    ],
    USERS,
)
