from semweb.days.store import store_day
from tests.days import make_day, running, unit


def version(demand_mw, name="Queried", **settings):
    """SMP is 50, and Dear serves all that is above 100 MW."""
    day = make_day([demand_mw] * 2, running("Cheap", 100, 20), unit("Dear", 100, 50))
    return store_day(day, name, user=None, **settings).version
