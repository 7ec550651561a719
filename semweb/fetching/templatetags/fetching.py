from typing import Any

from django import template

from semweb.fetching import news, summary
from semweb.fetching.models import Fetch, KeepUp

register = template.Library()
_MOST_EVENTS = 5
_MOST_FAILURES = 10


@register.inclusion_tag("fetching/whats_new.html", takes_context=True)
def whats_new(context: template.RequestContext) -> dict[str, Any]:
    """For the front page: the gravest of the events that this user has not seen."""
    through = news.latest_id()
    unseen = list(news.unseen(context["user"]).filter(pk__lte=through))
    gravest = sorted(unseen, key=lambda event: -abs(event.price))[:_MOST_EVENTS]
    return {
        "events": [event for event in unseen if event in gravest],
        "count": len(unseen),
        "through": through,
        "freshness": summary.freshness(),
    }


@register.inclusion_tag("fetching/status.html")
def fetch_status() -> dict[str, Any]:
    """For the status page. A fetch that is under way does not hide how the last one went."""
    fetches = Fetch.objects.select_related("job")
    last = fetches.exclude(job__isnull=False, job__ended_at=None).first()
    return {
        "switch": KeepUp.current(),
        "fetch": last,
        "finding": last and summary.finding(last),
        "failures": last and summary.gaps_table("Failures", last.failures[-_MOST_FAILURES:]),
    }
