"""Investigations, and why a period's price was what it was."""

from typing import Any, get_args

from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from pricing.investigations.results import Verdict
from pricing.wording.labels import label
from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.days.demo_rows import listed_for
from semweb.investigations import attachments, further_periods, review, run_page
from semweb.investigations.filters import InvestigationFilter, with_verdict
from semweb.investigations.forms import AttachmentForm, NoteForm, PeriodForm, RetryForm, ReviewForm
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.paper import paper_of, record_of
from semweb.investigations.period import PeriodView
from semweb.investigations.published import answer_of, runs_of_day, with_causes
from semweb.investigations.studying import start_investigation
from semweb.jobs.models import ACTIVE
from semweb.published.page import answer_context
from semweb.records.views import paper_view
from semweb.runs.analyses.pages import range_context
from semweb.runs.analyses.results import Analyses
from semweb.runs.models import Status, StoredRun
from semweb.studies.screens import Screened, screens_url
from semweb.ui.exports import export, wants_export
from semweb.ui.form_errors import refusals_on
from semweb.ui.paging import page_of
from semweb.ui.shown import as_shown
from semweb.ui.tables import Column, Table


def _study(pk: int) -> StoredInvestigation:
    return get_object_or_404(StoredInvestigation.objects.listed(), pk=pk)


@require_safe
def investigation_list(request: HttpRequest, about: str = "") -> HttpResponse:
    query = {"about": about} | request.GET.dict()
    found = InvestigationFilter(query, listed_for(request, StoredInvestigation.objects.listed()))
    studies: QuerySet[StoredInvestigation] = found.qs
    if wants_export(request):
        return export(request, "investigations", _list_table(studies))
    names = sorted(get_args(Verdict))
    counts = studies.aggregate(**{name: Count("pk", filter=with_verdict(name)) for name in names})
    page = page_of(request, studies)
    context = {
        "form": found.form,
        "is_filtered": any(query.values()),
        "page": page,
        "rows": with_causes(page),
        "published": studies.filter(start_time__isnull=False).count(),
        "counts": [(name, count) for name, count in counts.items() if count],
        "disagreements": studies.filter(operator_disagrees=True).count(),
        "working": studies.filter(finished=False, job__status__in=ACTIVE).count(),
    }
    return render(request, "investigations/list.html", context)


def _list_table(studies: QuerySet[StoredInvestigation]) -> Table:
    columns = [
        *map(Column, ("Investigation", "Day", "Trading day", "Synthetic", "Run", "Solver")),
        *(Column("Verdict"), Column("Slack", "MWh"), Column("Unavoidable", "MWh")),
        *map(Column, ("Operator's test disagrees", "Status", "Conclusion")),
        *map(Column, ("Verdict on avoidable slack", "Verdict on the replaced run")),
        *map(Column, ("Start", "Series", "Cause", "Answer", "Assigned to")),
    ]
    rows = (
        (
            *(study.pk, run and run.day.name, study.trading_day, study.synthetic, study.run_id),
            *(run and label(run.solver), label(study.verdict), run and run.violation_mwh),
            *(run and study.unavoidable_mwh, run and study.operator_disagrees),
            *(study.get_status_display(), study.conclusion),
            *(label(study.avoidable_verdict), label(study.superseded_verdict)),
            *(study.start_time, str(study.series or study.removed_series), cause, headline),
            str(study.assignee or ""),
        )
        for study, cause, headline in with_causes(studies)
        for run in [study.run]
    )
    return Table("Investigations", columns, rows)


@require_POST
def start(request: HttpRequest, run_id: int) -> HttpResponse:
    run, form = get_object_or_404(StoredRun, pk=run_id), RetryForm(request.POST)
    if not form.is_valid():
        raise InputError("Give a time limit from 1 to 86,400 seconds.")
    return redirect(start_investigation(run, user=current_user(request), **form.cleaned_data))


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    study = _study(pk)
    return HttpResponse(status=204) if study.has_no_news_for(request) else _page(request, study)


def _page(request: HttpRequest, study: StoredInvestigation, **refused: Any) -> HttpResponse:
    context = {
        "study": study,
        "notes": study.notes.select_related("author"),
        "note_form": NoteForm(),
        "review_form": ReviewForm(study),
        "periods": further_periods.explained(study),
        "period_form": PeriodForm(),
        "attachments": study.attachments.select_related("author").defer("content"),
        "attachment_form": AttachmentForm(),
        "record": record_of(study),
        "refused": bool(refused),
    }
    if answer := answer_of(study):
        context |= answer_context(answer) | runs_of_day(study.trading_day)
    if study.run:
        longer = min(study.options.time_limit_seconds * (4 if study.finished else 1), 86_400)
        context |= run_page.page_context(study) | {
            "retry_form": RetryForm(initial={"time_limit_seconds": f"{max(longer, 1):g}"}),
            "screened": Screened.of(study.run.version.inputs),
            "screens_url": screens_url(study.run.version),
            "band": range_context(Analyses(study.run), with_chart=True),
        }
    context |= refused
    return render(request, "investigations/detail.html", context, status=400 if refused else 200)


@require_POST
def note(request: HttpRequest, pk: int) -> HttpResponse:
    study, form = _study(pk), NoteForm(request.POST)
    if not form.is_valid():
        return _page(request, study, note_form=form)
    review.add_note(study, form.cleaned_data["text"], user=current_user(request))
    return redirect(f"{study.get_absolute_url()}#review")


@require_POST
@as_shown(StoredInvestigation, overwritable=True)
def conclude(request: HttpRequest, pk: int) -> HttpResponse:
    study = _study(pk)
    form = ReviewForm(study, request.POST)
    if form.save_to(study, request):
        return redirect(study)
    return _page(request, study, review_form=form)


@require_POST
def add_period(request: HttpRequest, pk: int) -> HttpResponse:
    study, form = _study(pk), PeriodForm(request.POST)
    with timezone.override(further_periods.clock_of(study)):
        if form.is_valid():
            with refusals_on(form, "time"):
                further_periods.add_period(study, user=current_user(request), **form.cleaned_data)
                return redirect(f"{study.get_absolute_url()}#periods")
    return _page(request, study, period_form=form)


@require_POST
def remove_period(request: HttpRequest, pk: int, item: int) -> HttpResponse:
    study = _study(pk)
    if row := study.further_periods.filter(pk=item).first():
        further_periods.remove_period(row, user=current_user(request))
    return redirect(f"{study.get_absolute_url()}#periods")


@require_POST
def attach(request: HttpRequest, pk: int) -> HttpResponse:
    study, form = _study(pk), AttachmentForm(request.POST, request.FILES)
    if form.is_valid():
        with refusals_on(form, "file"):
            attachments.attach(study, user=current_user(request), **form.cleaned_data)
            return redirect(f"{study.get_absolute_url()}#attachments")
    return _page(request, study, attachment_form=form)


@require_POST
def detach(request: HttpRequest, pk: int, item: int) -> HttpResponse:
    study = _study(pk)
    if attachment := study.attachments.filter(pk=item).first():
        attachments.detach(attachment, user=current_user(request))
    return redirect(f"{study.get_absolute_url()}#attachments")


@require_safe
def attachment(request: HttpRequest, pk: int, item: int) -> HttpResponse:
    return attachments.attachment_download(get_object_or_404(_study(pk).attachments, pk=item))


report_file = paper_view(StoredInvestigation.objects.listed(), paper_of)


@require_safe
def why(request: HttpRequest, run_id: int, period: int) -> HttpResponse:
    run = get_object_or_404(StoredRun.objects.listed(), pk=run_id, status=Status.DONE)
    if not 1 <= period <= run.version.periods:
        raise Http404
    view = PeriodView(run, period, links=True)
    if wants_export(request):
        name = f"run-{run_id}-period-{period}"
        return export(request, name, view.lines, view.uplift, view.limits)
    context = {"run": run, "day": run.day, "version": run.version, "focus": view}
    for name, other in (("earlier", period - 1), ("later", period + 1)):
        if 1 <= other <= run.version.periods:
            context[name] = reverse("investigations:period", args=[run_id, other])
    return render(request, "investigations/period.html", context)
