from importlib import import_module
from types import SimpleNamespace

from pricing.readers.column_roles import ROLE_TOPIC
from scheduler.tables import Source
from semweb.prices.models import Series
from semweb.prices.store import store_prices
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.semweb.events.prices import series_of
from tests.semweb.records.test_sources import prices_csv


def test_series_stored_without_roles_get_them_and_keep_their_values(db):
    names = ["SMPEP2", "EA-SHADOW_PRICE", "AdministeredScarcityPrice", "avg SMP", "Column B"]
    for name in names:
        store_prices(series_of("2015-03-02 06:00", 40, -1000, name=name), user=None)
    Series.objects.update(role="price", run_type="", detail="")
    apps = SimpleNamespace(get_model=lambda app, name: Series)  # It has since moved to `prices`.
    import_module("semweb.events.migrations.0002_roles").give_roles(apps, None)
    assert [(series.name, series.role, series.run_type) for series in Series.objects.all()] == [
        ("SMPEP2", "smp", "EP2"),
        ("EA-SHADOW_PRICE", "shadow_price", "EA1"),
        ("AdministeredScarcityPrice", "scarcity_price", ""),
        ("avg SMP", "other", ""),
        ("Column B", "price", ""),
    ]
    for series in Series.objects.all():
        assert [point.price for point in series.days.get().points] == [40, -1000]


def test_an_admin_changes_a_role_and_with_it_the_events(client_for, api_for, admin):
    prices = series_of("2015-03-02 06:00", 40, 700, name="Column B")
    series, api = store_prices(prices, user=admin)[0], api_for(admin)

    def events():
        return api.get("/api/v1/events/").json()["count"]

    assert events() == 1
    page = client_for(admin).post(f"/price-series/{series.pk}/role/", {"role": "load"}, follow=True)
    assert "makes no events" in page.text and events() == 0
    assert store_prices(prices, user=admin)[0].role == "load"

    path = f"/api/v1/price-series/{series.pk}/"
    assert api.patch(path, {"role": "nonsense"}).status_code == 400
    assert api.patch(path, {"role": "smp"}).json()["role"] == "smp"
    assert events() == 1


def test_a_role_chosen_for_one_upload_leaves_other_days_as_they_were(db):
    def load(day, role=None):
        files = [Source("prices.csv", prices_csv(day, 40, 900, 50))]
        choices = {f"{ROLE_TOPIC}SMP": role} if role else {}
        store_all(read_files(files, Answers(choices=choices)), None)
        return [(series.role, series.days.count()) for series in Series.objects.all()]

    assert load("2015-03-02") == [("smp", 1)]
    assert load("2015-03-02", "day_ahead_price") == [("day_ahead_price", 1)]  # The same data.
    assert load("2015-03-02", "smp") == [("smp", 1)]
    assert load("2015-03-03", "shadow_price") == [("smp", 1), ("shadow_price", 1)]
    assert load("2015-03-04") == [("smp", 1), ("shadow_price", 2)]  # The choice is remembered.
