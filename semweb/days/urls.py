from django.urls import path

from semweb.days import views

app_name = "days"
urlpatterns = [
    path("days/<int:pk>/", views.detail, name="detail"),
]
