from datetime import date

from django.urls import path, register_converter

from semweb.events import views


class DateConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, text: str) -> date:
        return date.fromisoformat(text)

    def to_url(self, day: date | str) -> str:
        return str(day)


register_converter(DateConverter, "trading_day")

app_name = "events"
urlpatterns = [
    path("", views.browse, name="list"),
    path("events/<trading_day:trading_day>/", views.day, name="day"),
    path("events/investigate/", views.investigate, name="investigate"),
    path("price-series/", views.series_list, name="series"),
    path("price-series/<int:pk>/remove/", views.remove, name="remove_series"),
]
