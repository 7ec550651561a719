from django.urls import path

from semweb.demo import views

app_name = "demo"
urlpatterns = [
    path("demo/", views.page, name="page"),
    path("demo/load/", views.load, name="load"),
    path("demo/remove/", views.remove, name="remove"),
]
