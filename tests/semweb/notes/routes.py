from pricing.published.date_range import DateRange
from semweb.notes import workflow
from tests.semweb.routes import HOSTILE, USERS


def sample(made):
    made.market_note = workflow.draft(DateRange.named("2015-03"), HOSTILE, user=made.analyst).pk


ACCESS = dict.fromkeys(
    [
        "GET /notes/?period=2015-03",
        "POST /notes/?period=2015-03",
        "GET /notes/note.xlsx?period=2015-03",
        *(f"GET /notes/{{market_note}}/{end}" for end in ("", "html/", "docx/", "xlsx/")),
        "POST /notes/{market_note}/text/",
        "GET /api/v1/period-figures/?first=2015-03-01&last=2015-03-31&cap=500",
        "GET /api/v1/market-notes/",
        "POST /api/v1/market-notes/",
        *(
            f"GET /api/v1/market-notes/{{market_note}}/{end}"
            for end in ("", "html/", "docx/", "workbook/", "revisions/")
        ),
        *(
            f"POST /api/v1/market-notes/{{market_note}}/{e}/"
            for e in ("text", "finish", "revisions")
        ),
    ],
    USERS,
)
