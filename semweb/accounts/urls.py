from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from semweb.accounts import admin_views, views

app_name = "accounts"
urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign_in"),
    path("sign-in/link/", views.link, name="link"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("account/", views.account, name="account"),
    path("tokens/<int:pk>/revoke/", views.revoke, name="revoke_token"),
    path("users/", admin_views.users, name="users"),
    path("users/<int:pk>/", admin_views.user, name="user"),
    path("users/<int:pk>/link/", admin_views.new_link, name="new_link"),
    path("users/<int:pk>/tokens/", admin_views.new_token, name="new_token"),
    path("log/", admin_views.log, name="log"),
]
