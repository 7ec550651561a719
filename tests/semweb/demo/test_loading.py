from semweb.days.models import DayVersion
from semweb.demo import load_demo
from semweb.investigations.models import StoredInvestigation
from semweb.jobs.claims import claim_next
from semweb.jobs.execution import call_handler
from semweb.jobs.models import Job


def test_the_demo_loads_once_and_its_event_days_come_first(analyst_client):
    load_demo()
    jobs = Job.objects.count()
    load_demo()
    assert Job.objects.count() == jobs
    assert [version.synthetic for version in DayVersion.objects.all()] == [True] * 14
    first = Job.objects.order_by("pk")[:7]
    assert {job.handler for job in first} == {"demo.investigate"}

    assert not call_handler(claim_next("test"), lambda _: None)
    assert "price_cap" in StoredInvestigation.objects.get().run.event_kinds
    for url in ("/", "/days/", "/investigations/"):
        assert "Synthetic" in analyst_client.get(url).text
