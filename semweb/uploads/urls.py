from django.urls import path

from semweb.uploads import views

app_name = "uploads"
urlpatterns = [
    path("uploads/", views.upload_list, name="list"),
    path("uploads/template/", views.template, name="template"),
    path("uploads/<int:pk>/", views.detail, name="detail"),
    path("uploads/<int:pk>/amend/", views.amend, name="amend"),
    path("uploads/<int:pk>/discard/", views.discard, name="discard"),
    path("days/<int:pk>/carry-over/", views.carry_over, name="carry_over"),
    path("days/versions/<int:pk>/changes/", views.diff, name="diff"),
    path("days/versions/<int:pk>/export/<str:container>/", views.export_version, name="export"),
]
