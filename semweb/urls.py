"""Pages, one line an app. Each needs a signed-in user unless it says otherwise."""

from django.urls import include, path

from semweb import refusals
from semweb.events import urls as event_urls
from semweb.legacy import published_investigations

handler400 = refusals.bad_request
handler403 = refusals.forbidden
handler404 = refusals.not_found
handler500 = refusals.server_error

urlpatterns = [
    path("api/v1/", include("semweb.api.urls")),
    path("", include("semweb.accounts.urls")),
    path("", include("semweb.jobs.urls")),
    path("", include("semweb.ui.urls")),
    path("", include("semweb.records.urls")),
    path("", include("semweb.browse.urls")),
    path("", include("semweb.runs.urls")),
    path("", include("semweb.auctions.urls")),
    path("", include("semweb.imbalance.urls")),
    path("", include("semweb.fetching.urls")),
    path("", include("semweb.mio.urls")),
    path("", include("semweb.notes.urls")),
    path("", include("semweb.queries.urls")),
    path("", include("semweb.reports.urls")),
    path("", include("semweb.rulesets.urls")),
    path("", include("semweb.proposals.urls")),
    path("", include(([*event_urls.urlpatterns, *published_investigations.pages], "events"))),
    path("", include("semweb.demo.urls")),
    path("", include("semweb.uploads.urls")),
    path("", include("semweb.investigations.urls")),
]
