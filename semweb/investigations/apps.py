from importlib import import_module

from django.apps import AppConfig


class InvestigationsConfig(AppConfig):
    name = "semweb.investigations"

    def ready(self) -> None:
        import_module("semweb.investigations.removed_series")  # It listens to the price store.
