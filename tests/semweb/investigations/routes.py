from django.core.files.uploadedfile import SimpleUploadedFile

from semweb.investigations import review
from semweb.investigations.attachments import attach
from semweb.investigations.further_periods import add_period
from semweb.investigations.studying import start_investigation
from semweb.runs.models import StoredRun
from tests.semweb.routes import HOSTILE, USERS


def sample(made):
    run, user = StoredRun.objects.get(pk=made.other_run), made.analyst
    study = start_investigation(run, user=user)
    review.add_note(study, HOSTILE, user=user)
    review.conclude(study, "in_review", HOSTILE, user=user)
    made.investigation = study.pk
    made.attachment = attach(
        study, SimpleUploadedFile("notice.html", HOSTILE.encode()), user=user
    ).pk
    add_period(study, run.version.inputs.period_start(1), user=user)
    made.further_period = study.further_periods.get().pk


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
        "POST /investigations/{investigation}/periods/",
        "POST /investigations/{investigation}/periods/{further_period}/remove/",
        "POST /investigations/{investigation}/attachments/",
        "GET /investigations/{investigation}/attachments/{attachment}/",
        "POST /investigations/{investigation}/attachments/{attachment}/remove/",
        "POST /api/v1/investigations/{investigation}/periods/",
        "DELETE /api/v1/investigations/{investigation}/periods/{further_period}/",
        "POST /api/v1/investigations/{investigation}/attachments/",
        "GET /api/v1/investigations/{investigation}/attachments/{attachment}/",
        "DELETE /api/v1/investigations/{investigation}/attachments/{attachment}/",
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
