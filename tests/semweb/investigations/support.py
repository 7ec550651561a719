from semweb.investigations.models import StoredInvestigation
from semweb.investigations.studying import start_investigation
from tests.conftest import run_queued_jobs


def investigated(run, **asked):
    study = start_investigation(run, user=run.requested_by, **asked)
    run_queued_jobs()
    return StoredInvestigation.objects.get(pk=study.pk)


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")


def either_start(text):
    """The small cases' peaker idles for nothing, so starting at 06:00 or 06:30 is a tie."""
    return text.replace("06:00", "06:30")
