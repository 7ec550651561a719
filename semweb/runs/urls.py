from django.urls import path

from semweb.runs import views

app_name = "runs"
urlpatterns = [
    path("runs/<int:pk>/", views.detail, name="detail"),
]
