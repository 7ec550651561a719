from importlib import import_module

from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "semweb.reports"

    def ready(self) -> None:
        import_module("semweb.reports.planning")  # It listens for the end of jobs.
