import pytest

from semweb.days.store import store_day
from tests.pricing.mio.support import early_ramp


@pytest.fixture
def ramp(db):
    """Loads pay 2,136.67 under the incremental price, and 571.67 under the highest slice."""
    return store_day(early_ramp(), "early ramp", user=None).version
