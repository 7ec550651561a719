from datetime import date, datetime, timedelta

from benchmarks.harness.semo import report
from semweb.fetching.fetches import start_fetch
from tests.conftest import run_queued_jobs

DAY = date(2024, 1, 15)
EVENING = datetime(2024, 1, 15, 17)


def stack(start, price, unit="Oil", **when):
    """One unflagged offer, which sets the price."""
    row = f'ResourceName="{unit}" PBOA="{price}" QBOA="12" Rank="1" SoFlag="1" NonMarginalFlag="1"'
    return report("PUB_5MinImbalPrcSuppInfo", start, [row], **when)


def published_price(start, price, **when):
    row = f'NetImbalanceVolume="12" ImbalancePrice="{price}" DefaultPriceUsage="N" PMEA="{price}"'
    return report("PUB_5MinImbalPrc", start, [row], **when)


def publish(service, prices, start=EVENING, makers=(stack, published_price), **when):
    for n, price in enumerate(prices):
        for make in makers:
            service.publish(*make(start + timedelta(minutes=5 * n), price, **when))


def fetch(what=("prices", "stacks"), day=DAY, user=None):
    made = start_fetch(day, day, what, user=user)
    run_queued_jobs()
    made.refresh_from_db()
    return made
