import pricing
from pricing.investigations.what_if import DemandChange
from scheduler.settings import SolveOptions
from semweb.investigations.evidence import evidence_bytes
from semweb.studies.what_if import start_what_if
from tests.semweb.investigations.support import investigated


def test_the_zip_replays_the_replaced_run_and_the_what_ifs(solved_case, run_jobs, tmp_path):
    study = investigated(solved_case("short_of_capacity", "policy"))
    changes = [DemandChange(add_mw=-40)]
    start_what_if(study.run.version, changes, user=None, title="Less", options=SolveOptions())
    run_jobs()
    (tmp_path / "evidence.zip").write_bytes(evidence_bytes(study))
    replay = pricing.replay(tmp_path / "evidence.zip")
    assert replay.same
    solved = {check.subject for check in replay.checks if check.kind == "solve"}
    assert solved >= {"run", "run that the policy replaced", "what-if: Less"}
