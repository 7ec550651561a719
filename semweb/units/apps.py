from django.apps import AppConfig


class UnitsConfig(AppConfig):
    name = "semweb.units"

    def ready(self) -> None:
        from semweb.ui.unit_names import Register
        from semweb.units.models import Unit

        described = Unit.objects.exclude(name="", owner="")
        Register.read = lambda: described.values_list("unit", "name", "owner")
