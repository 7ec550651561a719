"""The sample's report has finished, and so has a revision."""

from semweb.records.revisions import revisions_of
from semweb.reports.models import Report
from tests.semweb.routes import REGULATOR, USERS


def sample(made):
    made.revision = revisions_of(Report.objects.get(pk=made.report)).get().pk


ACCESS = dict.fromkeys(
    [
        "GET /revisions/{revision}.html",
        "POST /revisions/report/{report}/",
        *(
            f"{method} /api/v1/{record}/revisions/"
            for method in ("GET", "POST")
            for record in ("investigations/{investigation}", "reports/{report}")
        ),
        "GET /api/v1/proposals/{proposal}/revisions/",
        "GET /api/v1/queries/{query}/revisions/",
    ],
    USERS,
) | dict.fromkeys(
    ["POST /api/v1/proposals/{proposal}/revisions/", "POST /api/v1/queries/{query}/revisions/"],
    REGULATOR,
)
