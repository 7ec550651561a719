from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from semweb.accounts.roles import current_user
from semweb.days.demo_rows import listed_for
from semweb.jobs.models import ACTIVE
from semweb.records.views import paper_view
from semweb.reports import document, planning
from semweb.reports.forms import ReportForm
from semweb.reports.models import Report
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of
from semweb.ui.papers.outline import outline


@require_http_methods(["GET", "HEAD", "POST"])
def reports(request: HttpRequest) -> HttpResponse:
    form = ReportForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(planning.start_report(user=current_user(request), **form.settings()))
    listed = Report.objects.select_related("author").annotate(
        total=Count("steps"),
        done=Count("steps", filter=Q(steps__finished=True)),
        waiting=Count("steps", filter=Q(steps__job__status__in=ACTIVE)),
    )
    page = page_of(request, listed_for(request, listed.order_by("-id")))
    return render(request, "reports/list.html", {"form": form, "page": page})


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    context: dict[str, Any] = report.progress() | {
        "report": report,
        "may_work": report.is_open_to(current_user(request)),
    }
    # Recommendations from some of the days would mislead, so none is shown while work goes on.
    if not context["tally"].waiting:
        paper = document.paper_of(report)
        context |= {"paper": paper, "outline": outline(paper, links=True)}
        if changes := document.result_of(report)["changes"]:
            query = urlencode(changes)
            context["proposal_url"] = f"{reverse('proposals:create')}?{query}"
    return render(request, "reports/detail.html", context)


workbook = paper_view(Report, document.paper_of)
