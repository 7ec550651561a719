from django.urls import path

from semweb.jobs.batch_views import batch_routes
from semweb.records.views import paper_routes
from semweb.reports import document, planning, views
from semweb.reports.models import Report

app_name = "reports"
urlpatterns = [
    path("reports/", views.reports, name="list"),
    path("reports/<int:pk>/", views.detail, name="detail"),
    path("reports/<int:pk>/workbook/", views.workbook, {"kind": "xlsx"}, name="workbook"),
    *paper_routes("reports", Report, document.paper_of),
    *batch_routes("reports", Report, resume=planning.resume, stop=planning.stop),
]
