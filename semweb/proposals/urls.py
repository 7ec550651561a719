from django.urls import path

from semweb.jobs.batch_views import batch_routes
from semweb.proposals import views, workflow
from semweb.proposals.models import Proposal
from semweb.proposals.paper import paper_of
from semweb.records.views import paper_routes

app_name = "proposals"
urlpatterns = [
    path("proposals/", views.proposals, name="list"),
    path("proposals/new/", views.create, name="create"),
    path("proposals/<int:pk>/", views.detail, name="detail"),
    path("proposals/<int:pk>/edit/", views.edit, name="edit"),
    path("proposals/<int:pk>/copy/", views.copy, name="copy"),
    path("proposals/<int:pk>/submit/", views.move, {"deed": workflow.submit}, name="submit"),
    path("proposals/<int:pk>/review/", views.move, {"deed": workflow.start_review}, name="review"),
    path("proposals/<int:pk>/return/", views.send_back, name="return"),
    path("proposals/<int:pk>/comment/", views.comment, name="comment"),
    path("proposals/<int:pk>/decide/", views.decide, name="decide"),
    *paper_routes("proposals", Proposal, paper_of),
    *batch_routes("proposals", Proposal, resume=workflow.evaluate, stop=workflow.stop),
]
