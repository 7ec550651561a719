from django.urls import path

from semweb.fetching import views

app_name = "fetching"
urlpatterns = [
    path("fetch/", views.fetch_list, name="list"),
    path("fetch/<int:pk>/", views.detail, name="detail"),
    path("fetch/keep-up/", views.keep_up, name="keep_up"),
    path("news/", views.news_list, name="news"),
    path("news/seen/", views.seen, name="seen"),
]
