"""What waits for a user, on the front page."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django import template
from django.http import HttpRequest

from semweb.accounts.roles import current_user
from semweb.days.demo_rows import listed_for
from semweb.investigations.models import Review, StoredInvestigation
from semweb.proposals import models as proposals
from semweb.queries import models as queries
from semweb.uploads.models import Upload, UploadStatus

register = template.Library()
_MOST = 8


class Task(NamedTuple):
    deed: str
    subject: str
    url: str


def _tasks(request: HttpRequest) -> Iterator[Task]:
    user, status = current_user(request), proposals.Status
    asked = listed_for(request, proposals.Proposal.objects.order_by("pk"))
    open_queries = queries.DataQuery.objects.filter(status=queries.Status.OPEN).select_related(
        "day"
    )
    open_queries = listed_for(request, open_queries.defer("result_json").order_by("pk"))
    if user.is_regulator:
        for proposal in asked.filter(status__in=(status.SUBMITTED, status.UNDER_REVIEW)).exclude(
            author=user
        ):
            yield Task("Decide the proposal", proposal.title, proposal.get_absolute_url())
        for query in open_queries.filter(result_json__isnull=False):
            yield Task("Decide the query", f"{query}, on {query.day}", query.get_absolute_url())
    if user.is_admin:
        for query in open_queries.filter(corrected=None):
            yield Task("Attach a correction", f"{query}, on {query.day}", query.get_absolute_url())
        for upload in Upload.objects.filter(author=user, status=UploadStatus.DRAFT):
            yield Task("Confirm the upload", upload.title, upload.get_absolute_url())
    cases = StoredInvestigation.objects.listed().filter(assignee=user).exclude(status=Review.CLOSED)
    for case in listed_for(request, cases.defer("evidence")):
        yield Task("Conclude", f"{case}: {case.title}", case.get_absolute_url())
    for draft in asked.filter(author=user, status=status.DRAFT):
        yield Task("Finish your draft", draft.title, draft.get_absolute_url())


@register.inclusion_tag("days/waiting.html", takes_context=True)
def waiting_for_you(context: template.RequestContext) -> dict[str, Any]:
    tasks = list(_tasks(context.request))
    return {"tasks": tasks[:_MOST], "more": max(len(tasks) - _MOST, 0)}
