from django.urls import path

from semweb.records import views

app_name = "records"
urlpatterns = [
    path("revisions/<str:kind>/<int:pk>/", views.revise, name="revise"),
    path("revisions/<int:pk>.<str:suffix>", views.revision_file, name="file"),
]
