from django.urls import path

from semweb.runs import views

app_name = "runs"
urlpatterns = [
    path("runs/", views.run_list, name="list"),
    path("runs/compare/", views.compare, name="compare"),
    path("runs/<int:pk>/", views.detail, name="detail"),
    path("runs/<int:pk>/again/", views.again, name="again"),
]
