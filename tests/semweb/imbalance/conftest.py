import pytest

from semweb.prices.stack_store import store_stacks
from tests.pricing.imbalance.support import ALL_FLAGGED, SHORT, stacks_of


@pytest.fixture
def evening(db):
    """17:00 to 17:30 on 15 January 2024, periods 217 to 222: 71, 70 (all flagged), 900, 71..."""
    day = dict.fromkeys(range(0, 30, 5), SHORT) | {5: ALL_FLAGGED, 10: [("Oil", 900, 12, 1)]}
    return store_stacks(stacks_of(day, backup_price=55), user=None)[0]
