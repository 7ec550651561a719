"""`{% signed record as signed %}`, for the templates in templates/records/."""

from typing import Any

from django import template
from django.template import RequestContext
from django.utils.safestring import SafeString

from semweb.records import revisions
from semweb.records.models import Closable

register = template.Library()


@register.simple_tag(takes_context=True)
def signed(context: RequestContext, record: Closable) -> dict[str, Any]:
    """`page` is the frozen paper, which takes the place of an answer that has since changed."""
    request, revision = context.request, revisions.standing(record)
    found = revisions.differences_now(record, revision) if revision else []
    is_today = "today" in request.GET
    page = (
        revisions.content_of(revision, revisions.PAGE)
        if revision and found and not is_today
        else b""
    )
    return {
        "record": record,
        "revision": revision,
        "revisions": revisions.revisions_of(record),
        "differences": found,
        "seen": revisions.digest_of(found),
        "may_revise": record.may_revise(request.user),  # type: ignore[arg-type]
        "is_today": is_today,
        "page": SafeString(page.decode()),  # Our own template wrote it.
    }
