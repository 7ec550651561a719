from semweb.prices.models import StoredAuction
from tests.semweb.auctions import files
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    files.load(files.result(files.DAY, gas=HOSTILE), files.curves())
    made.auction, made.auction_start = StoredAuction.objects.get().pk, int(files.SPIKE.timestamp())


ACCESS = {
    "GET /auctions/": USERS,
    "GET /auctions/{auction}/?shift=400": USERS,
    "GET /auctions/{auction}/{auction_start}/?shift=400": USERS,
    "POST /auctions/{auction}/remove/": ADMIN,
    "GET /api/v1/auctions/": USERS,
    "GET /api/v1/auctions/{auction}/?shift=400": USERS,
    "DELETE /api/v1/auctions/{auction}/": ADMIN,
    "GET /api/v1/auctions/{auction}/periods/{auction_start}/": USERS,
}
