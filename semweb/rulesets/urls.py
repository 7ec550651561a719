from django.urls import path

from semweb.rulesets import views

app_name = "rulesets"
urlpatterns = [
    path("rule-sets/", views.rule_sets, name="list"),
    path("rule-sets/new/", views.create, name="create"),
    path("rule-sets/<int:pk>/", views.detail, name="detail"),
]
