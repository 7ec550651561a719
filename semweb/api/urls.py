"""Endpoints, one line an app. Each needs a token or a session unless it says otherwise."""

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView


class SchemaView(SpectacularAPIView):
    def get_format_suffix(self, **kwargs: object) -> str | None:
        # Not for every view, since elsewhere `format` names a download.
        return self.request.query_params.get("format")


app_name = "api"
urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    # The split view keeps its script out of the page, as the content security policy demands.
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("", include("semweb.accounts.api")),
    path("", include("semweb.proposals.api")),
    path("", include("semweb.rulesets.api")),
    path("", include("semweb.auctions.api")),
    path("", include("semweb.imbalance.api")),
    path("", include("semweb.fetching.api")),
    path("", include("semweb.mio.api")),
    path("", include("semweb.notes.api")),
    path("", include("semweb.reports.api")),
    path("", include("semweb.queries.api")),
    path("", include("semweb.jobs.api")),
    path("", include("semweb.browse.api")),
    path("", include("semweb.runs.api")),
    path("", include("semweb.published.api")),
    path("", include("semweb.events.api")),
    path("", include("semweb.uploads.api")),
    path("", include("semweb.investigations.api")),
    path("", include("semweb.legacy.published_investigations")),
    path("", include("semweb.studies.api")),
]
