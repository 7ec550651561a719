"""Pages, one line an app. Each needs a signed-in user unless it says otherwise."""

from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("semweb.api.urls")),
    path("", include("semweb.accounts.urls")),
    path("", include("semweb.jobs.urls")),
    path("", include("semweb.ui.urls")),
]
