from typing import Any

from django import template

from semweb.jobs.health import progress_context
from semweb.jobs.models import Job
from semweb.jobs.queue import may_cancel
from semweb.jobs.records import JobBacked

register = template.Library()


@register.inclusion_tag("jobs/job_status.html", takes_context=True)
def job_status(context: template.RequestContext, job: Job) -> dict[str, Any]:
    """Live progress with a cancel button, or why the job failed. The page reloads when it ends."""
    return {**progress_context(job), "can_cancel": may_cancel(job, context["user"])}


@register.inclusion_tag("jobs/work_status.html", takes_context=True)
def work_status(context: template.RequestContext, record: JobBacked) -> dict[str, Any]:
    """The same in a card, for as long as a record has a job and no result."""
    return job_status(context, record.job) if record.job and not record.has_result else {}
