from django.urls import path

from semweb.jobs import views

app_name = "jobs"
urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("jobs/", views.job_list, name="list"),
    path("jobs/cancel/", views.cancel_own, name="cancel_own"),
    path("jobs/<int:pk>/progress/", views.progress, name="progress"),
    path("jobs/<int:pk>/cancel/", views.cancel, name="cancel"),
    path("status/", views.status, name="status"),
]
