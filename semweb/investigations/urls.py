from django.urls import path

from semweb.investigations import day_views, views

app_name = "investigations"
urlpatterns = [
    path("investigations/", views.investigation_list, name="list"),
    path("investigations/<int:pk>/", views.detail, name="detail"),
    path("investigations/<int:pk>/notes/", views.note, name="note"),
    path("investigations/<int:pk>/review/", views.conclude, name="review"),
    path("investigations/<int:pk>/report.html", views.report_file, name="report"),
    path("investigations/<int:pk>/report.docx", views.report_file, {"kind": "docx"}, name="docx"),
    path("investigations/<int:pk>/evidence.zip", views.evidence_file, name="evidence"),
    path("investigations/penalty-studies/", day_views.penalty_list, name="penalty_list"),
    path("investigations/penalty-studies/<int:pk>/", day_views.penalty_study, name="penalty_study"),
    path("runs/<int:run_id>/investigate/", views.start, name="start"),
    path("runs/<int:run_id>/periods/<int:period>/", views.why, name="period"),
    path("days/<int:pk>/penalties/", day_views.new_penalty_study, name="penalties"),
    path("days/<int:pk>/what-if/", day_views.what_if, name="what_if"),
]
