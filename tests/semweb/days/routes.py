import json

from scheduler.files import day_from_tables
from semweb.days.store import store_day
from tests.semweb.routes import HOSTILE, USERS
from tests.support import CASES


def sample(made):
    """A day that is short of capacity, so that its runs have events."""
    tables = json.loads((CASES / "short_of_capacity.json").read_text(encoding="utf-8"))
    renamed = tables["units"][0]["unit"]
    for row in [*tables["units"], *tables["offers"], *tables.get("availability", [])]:
        row["unit"] = HOSTILE if row["unit"] == renamed else row["unit"]
    version = store_day(day_from_tables(tables), HOSTILE, user=made.admin, note=HOSTILE).version
    made.day, made.version = version.day_id, version.pk


ACCESS = {
    "GET /days/{day}/": USERS,
}
