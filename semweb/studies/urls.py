"""These are among the routes of `investigations`, whose names and addresses they have."""

from django.urls import path

from semweb.studies import screen_views, views

urlpatterns = [
    path("investigations/penalty-studies/", views.penalty_list, name="penalty_list"),
    path("investigations/penalty-studies/<int:pk>/", views.penalty_study, name="penalty_study"),
    path("days/<int:pk>/penalties/", views.new_penalty_study, name="penalties"),
    path("days/<int:pk>/what-if/", views.what_if, name="what_if"),
    path("days/<int:pk>/screens/", screen_views.screens, name="screens"),
    path("days/<int:pk>/put-back/", screen_views.put_back, name="put_back"),
]
