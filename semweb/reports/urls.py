from django.urls import path

from semweb.reports import views

app_name = "reports"
urlpatterns = [
    path("reports/", views.reports, name="list"),
    path("reports/<int:pk>/", views.detail, name="detail"),
    path("reports/<int:pk>/html/", views.file, {"kind": "html"}, name="html"),
    path("reports/<int:pk>/docx/", views.file, {"kind": "docx"}, name="docx"),
    path("reports/<int:pk>/workbook/", views.file, {"kind": "xlsx"}, name="workbook"),
    path("reports/<int:pk>/progress/", views.progress, name="progress"),
    path("reports/<int:pk>/work/", views.work, name="work"),
]
