from datetime import date

from django.urls import path, register_converter

from semweb.events import views
from semweb.published import ledger_page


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
    path(
        "events/<trading_day:trading_day>/report.html", views.report, {"suffix": "html"}, "report"
    ),
    path("events/<trading_day:trading_day>/report.docx", views.report, {"suffix": "docx"}, "word"),
    path("uplift/", ledger_page.uplift, name="uplift"),
    path("uplift/remove-msq/", ledger_page.remove, name="remove_msq"),
    path("events/investigate/", views.investigate, name="investigate"),
    path("price-series/", views.series_list, name="series"),
    path("price-series/<int:pk>/role/", views.give_role, name="series_role"),
    path("price-series/<int:pk>/limits/", views.give_limits, name="series_limits"),
    path("price-series/<int:pk>/remove/", views.remove, name="remove_series"),
]
