from django.urls import path

from semweb.auctions import views

app_name = "auctions"
urlpatterns = [
    path("auctions/", views.auction_list, name="list"),
    path("auctions/<int:pk>/", views.day, name="day"),
    path("auctions/<int:pk>/<int:seconds>/", views.period, name="period"),
    path("auctions/<int:pk>/remove/", views.remove, name="remove"),
]
