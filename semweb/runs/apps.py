from importlib import import_module

from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "semweb.runs"

    def ready(self) -> None:
        import_module("semweb.runs.running")  # It listens for the end of jobs.
        import_module("semweb.runs.analyses.jobs")  # And this for the end of runs.
