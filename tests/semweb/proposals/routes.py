from semweb.proposals import workflow
from tests.semweb.proposals.support import draft
from tests.semweb.routes import HOSTILE, OWNER, REGULATOR, USERS


def sample(made):
    wording = {"title": HOSTILE, "justification": HOSTILE}
    proposal = workflow.create(draft({"price_cap": 30}, **wording), user=made.analyst)
    workflow.submit(proposal, user=made.analyst, text=HOSTILE)
    workflow.start_review(proposal, user=made.regulator)
    made.proposal = proposal.pk


_DEEDS = {
    "submit": OWNER,
    "review": REGULATOR,
    "return": OWNER | REGULATOR,
    "comment": USERS,
    "decide": REGULATOR,
}
ACCESS = {
    "GET /proposals/": USERS,
    "GET /proposals/new/": USERS,
    "POST /proposals/new/": USERS,
    "GET /proposals/{proposal}/": USERS,
    "GET /proposals/{proposal}/?export=xlsx": USERS,
    "GET /proposals/{proposal}/progress/": USERS,
    "GET /proposals/{proposal}/copy/": USERS,
    "POST /proposals/{proposal}/copy/": USERS,
    "GET /proposals/{proposal}/edit/": OWNER,
    "POST /proposals/{proposal}/edit/": OWNER,
    "POST /proposals/{proposal}/work/": USERS,
    "GET /proposals/{proposal}/html/": USERS,
    "GET /proposals/{proposal}/docx/": USERS,
    "GET /api/v1/proposals/{proposal}/html/": USERS,
    "GET /api/v1/proposals/{proposal}/docx/": USERS,
    "GET /api/v1/proposals/": USERS,
    "POST /api/v1/proposals/": USERS,
    "GET /api/v1/proposals/{proposal}/": USERS,
    "PUT /api/v1/proposals/{proposal}/": OWNER,
    "GET /api/v1/proposals/{proposal}/cases/": USERS,
    "POST /api/v1/proposals/{proposal}/evaluate/": USERS,
    "POST /api/v1/proposals/{proposal}/stop/": USERS,
    **{
        f"POST {root}/proposals/{{proposal}}/{deed}/": who
        for deed, who in _DEEDS.items()
        for root in ("", "/api/v1")
    },
}
