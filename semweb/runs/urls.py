from django.urls import path

from semweb.runs import views
from semweb.runs.analyses.pages import ask

app_name = "runs"
urlpatterns = [
    path("runs/", views.run_list, name="list"),
    path("runs/compare/", views.compare, name="compare"),
    path("runs/<int:pk>/", views.detail, name="detail"),
    path("runs/<int:pk>/again/", views.again, name="again"),
    path("runs/<int:pk>/price-range/", ask, {"kind": "price_range"}, name="price_range"),
    path("runs/<int:pk>/convex-hull/", ask, {"kind": "convex_hull"}, name="convex_hull"),
    path(
        "runs/<int:pk>/like-for-like/<int:base_pk>/",
        ask,
        {"kind": "like_for_like"},
        name="like_for_like",
    ),
]
