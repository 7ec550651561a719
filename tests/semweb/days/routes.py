import json
from urllib.parse import quote

from pricing.published.units import PARTICULARS
from scheduler.files import day_from_tables
from semweb.days.store import store_day, store_scenario
from semweb.units.models import Unit
from semweb.units.register import edit_units
from tests.semweb.routes import ADMIN, HOSTILE, USERS
from tests.support import CASES


def sample(made):
    """A day that is short of capacity, so that its runs have events."""
    tables = json.loads((CASES / "short_of_capacity.json").read_text(encoding="utf-8"))
    renamed = tables["units"][0]["unit"]
    for row in [*tables["units"], *tables["offers"], *tables.get("availability", [])]:
        row["unit"] = HOSTILE if row["unit"] == renamed else row["unit"]
    version = store_day(day_from_tables(tables), HOSTILE, user=made.admin, note=HOSTILE).version
    made.day, made.version = version.day_id, version.pk
    edit_units({HOSTILE: dict.fromkeys(PARTICULARS, f"{HOSTILE}!")}, user=made.admin)
    made.registered = Unit.objects.get(unit=HOSTILE).pk
    made.unit = quote(HOSTILE, safe="")
    tables["demand"][0]["schedule_demand_mw"] += 1
    what_if = day_from_tables(tables)
    made.scenario = store_scenario(version, what_if, HOSTILE, user=made.analyst).pk


ACCESS = {
    "GET /days/": USERS,
    "GET /days/{day}/": USERS,
    "GET /days/{day}/?version={scenario}": USERS,
    "POST /days/{day}/": USERS,
    "GET /days/{day}/unit/?name={unit}": USERS,
    "POST /days/{day}/lr-against-mip/": USERS,
    "GET /search/?q=1": USERS,
    "GET /units/": USERS,
    "GET /units/?name={unit}": USERS,
    "POST /units/{registered}/": ADMIN,
    "GET /api/v1/units/": USERS,
    "GET /api/v1/units/{registered}/": USERS,
    "PATCH /api/v1/units/{registered}/": ADMIN,
    "GET /api/v1/units/{registered}/history/": USERS,
    "GET /api/v1/versions/{version}/screens/": USERS,
    "GET /api/v1/days/": USERS,
    "GET /api/v1/days/{day}/": USERS,
    "GET /api/v1/versions/": USERS,
    "GET /api/v1/versions/{version}/": USERS,
    "GET /api/v1/versions/{version}/tables/": USERS,
    "GET /api/v1/search/?q=1": USERS,
}
