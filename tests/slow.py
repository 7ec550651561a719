"""Which tests are slow without being marked so. `-m "not slow"` leaves out both kinds."""

import inspect

# A browser, a real server or worker, or a database that is emptied after the test.
_FIXTURES = {"browser", "live_server", "site", "servers", "transactional_db"}
# What the test's own code may call on: another process, the reference data, or a whole site.
_NAMES = {"subprocess", "reference_data", "load_demo", "store_sample"}


def is_slow(item):
    function = getattr(item, "function", None)
    database = item.get_closest_marker("django_db")
    return bool(
        _FIXTURES.intersection(getattr(item, "fixturenames", ()))
        or item.get_closest_marker("install")
        or (database and database.kwargs.get("transaction"))
        or getattr(function, "is_hypothesis_test", False)
        or (function and _NAMES.intersection(inspect.unwrap(function).__code__.co_names))
    )
