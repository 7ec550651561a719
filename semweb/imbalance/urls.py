from django.urls import path

from semweb.imbalance import views

app_name = "imbalance"
urlpatterns = [
    path("imbalance/", views.day_list, name="list"),
    path("imbalance/<int:pk>/", views.day_detail, name="day"),
    path("imbalance/<int:pk>/<int:number>/", views.period_detail, name="period"),
    path("imbalance/<int:pk>/remove/", views.remove, name="remove_stacks"),
    path("imbalance/<int:pk>/<int:number>/remove/", views.remove, name="remove_stack"),
]
