from django.urls import path

from semweb.queries import views
from semweb.queries.models import DataQuery
from semweb.queries.paper import paper_of
from semweb.records.views import paper_routes

app_name = "queries"
urlpatterns = [
    path("queries/", views.queries, name="list"),
    path("queries/new/", views.create, name="create"),
    path("queries/<int:pk>/", views.detail, name="detail"),
    path("queries/<int:pk>/attach/", views.attach, name="attach"),
    path("queries/<int:pk>/upload/", views.upload, name="upload"),
    path("queries/<int:pk>/accept/", views.decide, {"accept": True}, name="accept"),
    path("queries/<int:pk>/close/", views.decide, {"accept": False}, name="close"),
    *paper_routes("queries", DataQuery, paper_of),
]
