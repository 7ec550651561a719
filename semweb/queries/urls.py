from django.urls import path

from semweb.queries import views

app_name = "queries"
urlpatterns = [
    path("queries/", views.queries, name="list"),
    path("queries/new/", views.create, name="create"),
    path("queries/<int:pk>/", views.detail, name="detail"),
    path("queries/<int:pk>/html/", views.paper, {"kind": "html"}, name="html"),
    path("queries/<int:pk>/docx/", views.paper, {"kind": "docx"}, name="docx"),
    path("queries/<int:pk>/attach/", views.attach, name="attach"),
    path("queries/<int:pk>/upload/", views.upload, name="upload"),
    path("queries/<int:pk>/accept/", views.decide, {"accept": True}, name="accept"),
    path("queries/<int:pk>/close/", views.decide, {"accept": False}, name="close"),
]
