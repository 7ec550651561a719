from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.jobs.batches import batch_progress, light, progress_response
from semweb.jobs.models import ACTIVE
from semweb.reports import document, planning
from semweb.reports.forms import ReportForm
from semweb.reports.models import Report
from semweb.reports.results import Results
from semweb.ui.exports import XLSX, download
from semweb.ui.paging import page_of
from semweb.ui.papers import paper_download
from semweb.ui.papers.outline import outline


@require_http_methods(["GET", "HEAD", "POST"])
def reports(request: HttpRequest) -> HttpResponse:
    form = ReportForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return redirect(planning.start_report(user=current_user(request), **form.settings()))
        except InputError as error:
            form.add_error(None, str(error))
    listed = Report.objects.select_related("author").annotate(
        total=Count("steps"),
        done=Count("steps", filter=Q(steps__finished=True)),
        waiting=Count("steps", filter=Q(steps__job__status__in=ACTIVE)),
    )
    page = page_of(request, listed.order_by("-id"))
    return render(request, "reports/list.html", {"form": form, "page": page})


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    context: dict[str, Any] = batch_progress(light(report.steps.all())) | {
        "report": report,
        "may_work": planning.may_work_on(report, current_user(request)),
        "progress_url": reverse("reports:progress", args=[pk]),
        "action_url": reverse("reports:work", args=[pk]),
    }
    # Recommendations from some of the days would mislead, so none is shown while work goes on.
    if not context["tally"].waiting:
        results = Results.of(report)
        paper = document.paper(results)
        context |= {"paper": paper, "outline": outline(paper, links=True)}
        if results.changes:
            query = urlencode(results.changes)
            context["proposal_url"] = f"{reverse('proposals:create')}?{query}"
    return render(request, "reports/detail.html", context)


def report_file(report: Report, kind: str) -> HttpResponse:
    results = Results.of(report)
    paper = document.paper(results)
    if kind == "xlsx":
        return download(document.as_workbook(results), f"{paper.file_name}.xlsx", XLSX)
    return paper_download(paper, kind)


@require_safe
def file(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    return report_file(get_object_or_404(Report, pk=pk), kind)


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    return progress_response(request, light(get_object_or_404(Report, pk=pk).steps.all()))


@require_POST
def work(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    deed = planning.stop if request.POST.get("action") == "stop" else planning.resume
    deed(report, user=current_user(request))
    return redirect(report)
