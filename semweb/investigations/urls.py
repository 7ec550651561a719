from django.urls import path

from semweb.investigations import views
from semweb.studies import urls as study_urls

app_name = "investigations"
urlpatterns = [
    path("investigations/", views.investigation_list, name="list"),
    path("investigations/<int:pk>/", views.detail, name="detail"),
    path("investigations/<int:pk>/notes/", views.note, name="note"),
    path("investigations/<int:pk>/review/", views.conclude, name="review"),
    path("investigations/<int:pk>/report.html", views.report_file, name="report"),
    path("investigations/<int:pk>/report.docx", views.report_file, {"kind": "docx"}, name="docx"),
    path(
        "investigations/<int:pk>/evidence.zip", views.report_file, {"kind": "zip"}, name="evidence"
    ),
    path("investigations/<int:pk>/periods/", views.add_period, name="add_period"),
    path(
        "investigations/<int:pk>/periods/<int:item>/remove/",
        views.remove_period,
        name="remove_period",
    ),
    path("investigations/<int:pk>/attachments/", views.attach, name="attach"),
    path("investigations/<int:pk>/attachments/<int:item>/", views.attachment, name="attachment"),
    path("investigations/<int:pk>/attachments/<int:item>/remove/", views.detach, name="detach"),
    path("runs/<int:run_id>/investigate/", views.start, name="start"),
    path("runs/<int:run_id>/periods/<int:period>/", views.why, name="period"),
    *study_urls.urlpatterns,
]
