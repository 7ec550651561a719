from django.urls import path

from semweb.notes import views
from semweb.notes.models import MarketNote
from semweb.notes.paper import paper_of
from semweb.records.views import paper_routes, paper_view

app_name = "notes"
urlpatterns = [
    path("notes/", views.notes, name="list"),
    path("notes/note.<str:kind>", views.unsaved_paper, name="unsaved"),
    path("notes/<int:pk>/", views.detail, name="detail"),
    path("notes/<int:pk>/text/", views.write, name="write"),
    path("notes/<int:pk>/xlsx/", paper_view(MarketNote, paper_of), {"kind": "xlsx"}, name="xlsx"),
    *paper_routes("notes", MarketNote, paper_of),
]
