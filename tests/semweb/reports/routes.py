from semweb.reports.planning import start_report
from tests.semweb.proposals.support import YEAR
from tests.semweb.routes import USERS


def sample(made):
    made.report = start_report(user=made.analyst, sample_size=1, stress_days=0, **YEAR).pk


ACCESS = {
    "GET /reports/{report}/progress/": USERS,
    "POST /reports/{report}/work/": USERS,
    "GET /api/v1/reports/{report}/steps/": USERS,
    "POST /api/v1/reports/{report}/resume/": USERS,
    "POST /api/v1/reports/{report}/stop/": USERS,
    **{
        row.replace(" ", f" {root}"): USERS
        for root in ("", "/api/v1")
        for row in (
            "GET /reports/",
            "POST /reports/",
            "GET /reports/{report}/",
            "GET /reports/{report}/html/",
            "GET /reports/{report}/docx/",
            "GET /reports/{report}/workbook/",
        )
    },
}
