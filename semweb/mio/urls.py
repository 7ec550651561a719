from django.urls import path

from semweb.mio import views

app_name = "mio"
urlpatterns = [
    path("mio/", views.comparison_list, name="list"),
    path("mio/new/", views.new, name="new"),
    path("mio/<int:pk>/", views.detail, name="detail"),
]
