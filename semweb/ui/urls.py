from django.urls import path

from semweb.ui import views

app_name = "ui"
urlpatterns = [path("glossary/", views.glossary, name="glossary")]
