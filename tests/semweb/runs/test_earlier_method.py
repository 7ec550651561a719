"""Runs that release 1.0.0 priced stay as they are, are marked, and can be run again."""

from pricing.evidence.archive import read_evidence
from scheduler.settings import SolveOptions
from semweb.days.store import store_day
from semweb.runs.models import LeadRun, StoredRun
from semweb.runs.running import store_run
from tests.pricing.investigations.test_replaying import RELEASED


def test_an_earlier_run_is_marked_and_run_again(analyst, analyst_client, run_jobs):
    evidence = read_evidence(RELEASED / "tight_beside_surplus.zip").evidence
    version = store_day(evidence.day, user=None).version
    result = evidence.investigation.run
    old = store_run(version, result, user=analyst, options=SolveOptions(), study=False)
    assert "Priced by an earlier method" in analyst_client.get(old.get_absolute_url()).text

    comparison = analyst_client.post(f"/runs/{old.pk}/again/").url
    run_jobs()
    new = StoredRun.objects.exclude(pk=old.pk).get()
    assert (StoredRun.objects.get(pk=old.pk).smp[0], new.smp[0]) == (1000, 50)
    assert LeadRun.objects.get().run == new
    assert "Pricing method" in analyst_client.get(comparison).text
    assert "Priced by an earlier method" not in analyst_client.get(new.get_absolute_url()).text
    for method, run in {"earlier": old, "current": new}.items():
        [found] = analyst_client.get(f"/api/v1/runs/?method={method}").json()["results"]
        assert (found["id"], found["by_earlier_method"]) == (run.pk, run == old)
    assert analyst_client.post(f"/api/v1/runs/{old.pk}/again/").json()["id"] == new.pk
