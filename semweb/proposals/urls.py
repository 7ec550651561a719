from django.urls import path

from semweb.proposals import views, workflow

app_name = "proposals"
urlpatterns = [
    path("proposals/", views.proposals, name="list"),
    path("proposals/new/", views.create, name="create"),
    path("proposals/<int:pk>/", views.detail, name="detail"),
    path("proposals/<int:pk>/html/", views.paper, {"kind": "html"}, name="html"),
    path("proposals/<int:pk>/docx/", views.paper, {"kind": "docx"}, name="docx"),
    path("proposals/<int:pk>/edit/", views.edit, name="edit"),
    path("proposals/<int:pk>/copy/", views.copy, name="copy"),
    path("proposals/<int:pk>/progress/", views.progress, name="progress"),
    path("proposals/<int:pk>/work/", views.work, name="work"),
    path("proposals/<int:pk>/submit/", views.move, {"deed": workflow.submit}, name="submit"),
    path("proposals/<int:pk>/review/", views.move, {"deed": workflow.start_review}, name="review"),
    path(
        "proposals/<int:pk>/return/", views.move, {"deed": workflow.return_to_draft}, name="return"
    ),
    path("proposals/<int:pk>/comment/", views.comment, name="comment"),
    path("proposals/<int:pk>/decide/", views.decide, name="decide"),
]
