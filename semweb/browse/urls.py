from django.urls import path

from semweb.browse import unit_views, views

app_name = "days"
urlpatterns = [
    path("days/", views.day_list, name="list"),
    path("days/<int:pk>/", views.detail, name="detail"),
    path("days/<int:pk>/unit/", views.unit, name="unit"),
    path("days/<int:pk>/lr-against-mip/", views.lr_against_mip, name="lr_against_mip"),
    path("search/", views.search_page, name="search"),
    path("units/", unit_views.units, name="units"),
    path("units/<int:pk>/", unit_views.edit, name="edit_unit"),
]
