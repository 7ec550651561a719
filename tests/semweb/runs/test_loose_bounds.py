from scheduler.settings import SolveOptions
from semweb.days.store import store_day
from semweb.runs.loose_bounds import loose_bound
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from tests.days import make_day, running, unit


def test_a_gap_that_is_only_a_loose_bound_says_so(run_jobs, analyst_client):
    """The relaxation starts a fifth of the peaker, so it leaves out 2,400 of the start's cost."""
    peaker = unit("Peaker", 50, 200, start_cost_cold=3000)
    version = store_day(make_day([110], running("A", 100, 20), peaker), user=None).version

    def solved(solver):
        run = queue_run(version, user=None, options=SolveOptions(solver=solver))
        run_jobs()
        return StoredRun.objects.get(pk=run.pk)

    classic = solved("lr-classic")
    assert classic.gap_money >= 2400 - 1e-6
    assert "A MIP run of the day would tell" in loose_bound(classic)
    mip = solved("mip")
    said = f"is loose. Run {mip.pk} (MIP) proves that no schedule is cheaper."
    assert said in analyst_client.get(classic.get_absolute_url()).text
    assert said in analyst_client.get(f"/runs/compare/?run={classic.pk}&run={mip.pk}").text
    assert loose_bound(mip) == ""
