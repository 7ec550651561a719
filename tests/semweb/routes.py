"""Who may use each page and endpoint, and a sample of everything to try them on.

An app's tests have a `routes.py` with two things:

    def sample(made):   stores one of each thing, and sets its id: `made.day = day.pk`.
                        `made` holds the users and the samples of the apps installed before.
    ACCESS = {"GET /days/{day}/": USERS, "POST /api/v1/days/{day}/pin/": ADMIN}

Whatever has an owner belongs to `made.analyst`, and text that users choose includes HOSTILE.
"""

from importlib import import_module
from importlib.util import find_spec
from types import SimpleNamespace

from django.apps import apps

from tests.conftest import run_queued_jobs

ROLES = ("analyst", "regulator", "admin")
USERS = frozenset(ROLES)
ANYONE = USERS | {"nobody"}
ADMIN = frozenset({"admin"})
REGULATOR = frozenset({"regulator"})
OWNER = frozenset({"analyst"})
OWNER_OR_ADMIN = OWNER | ADMIN

HOSTILE = "=1+1\"'></script><img src=x>"


def _modules():
    ours = [app.name for app in apps.get_app_configs() if app.name.startswith("semweb.")]
    packages = [f"tests.{name}" for name in [*ours, "semweb.api"] if find_spec(f"tests.{name}")]
    return [import_module(f"{name}.routes") for name in packages if find_spec(f"{name}.routes")]


def access_table():
    return {row: who for module in _modules() for row, who in module.ACCESS.items()}


def store_sample():
    """Returns what the rows' placeholders stand for. Each app's queued jobs are run."""
    from semweb.accounts.users import add_user

    made = SimpleNamespace(**{role: add_user(role, role, by=None) for role in ROLES})
    for module in _modules():
        if hasattr(module, "sample"):
            module.sample(made)
            assert [job.error for job in run_queued_jobs() if job.error] == []
    return made
