from semweb.mio.comparisons import start_comparison
from semweb.runs.models import StoredRun
from tests.semweb.routes import USERS


def sample(made):
    run = StoredRun.objects.get(pk=made.run)
    made.mio_comparison = start_comparison(run, user=made.analyst, extras=["pass_1"]).pk


ACCESS = {
    "GET /mio/": USERS,
    "GET /mio/new/?run={run}": USERS,
    "POST /mio/new/?version={version}": USERS,
    "GET /mio/{mio_comparison}/": USERS,
    "GET /api/v1/mio-comparisons/": USERS,
    "POST /api/v1/mio-comparisons/": USERS,
    "GET /api/v1/mio-comparisons/{mio_comparison}/": USERS,
    "GET /api/v1/mio-comparisons/{mio_comparison}/variants/1/": USERS,
}
