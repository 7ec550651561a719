"""Investigations of published prices. Each is shown on its price's own page."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from pricing.findings.causes import Lead
from semweb.accounts.roles import current_user
from semweb.events.day_page import focus_on, page_context, review_context
from semweb.events.forms import PublishedInvestigationFilter
from semweb.events.investigating import answers_of, investigations
from semweb.events.models import PublishedInvestigation
from semweb.investigations import review
from semweb.investigations.forms import NoteForm, ReviewForm
from semweb.published.wording import lead
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import page_of
from semweb.ui.tables import Column, Table


@require_safe
def investigation_list(request: HttpRequest) -> HttpResponse:
    found = PublishedInvestigationFilter(request.GET, investigations())
    if wants_export(request):
        return export(request, "published-investigations", _list_table(found.qs))
    page = page_of(request, found.qs)
    context = {"form": found.form, "page": page, "rows": _with_leads(page), "published": True}
    return render(request, "events/investigations.html", context)


def _with_leads(
    found: Iterable[PublishedInvestigation],
) -> list[tuple[PublishedInvestigation, Lead]]:
    studies = list(found)
    return [
        (study, lead(answer) if answer else Lead("No longer stored", study.first_headline))
        for study, answer in zip(studies, answers_of(studies), strict=True)
    ]


def _list_table(studies: Iterable[PublishedInvestigation]) -> Table:
    names = ("Investigation", "Start", "Series", "Cause", "Answer", "Status", "Conclusion")
    rows = (
        (
            *(f"P{study.pk}", study.start_time, str(study.series or "")),
            *(said.cause, said.headline, study.get_status_display(), study.conclusion),
        )
        for study, said in _with_leads(studies)
    )
    return Table("Investigations", list(map(Column, names)), rows)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(investigations(), pk=pk))


def _page(request: HttpRequest, study: PublishedInvestigation, **refused: Any) -> HttpResponse:
    if answer := answers_of([study])[0]:
        template, context = "events/day.html", page_context(study.trading_day, focus_on(answer))
    else:
        template, context = "events/price_gone.html", review_context(study)
    context |= refused | {"refused": bool(refused), "is_investigation": True}
    return render(request, template, context, status=400 if refused else 200)


@require_POST
def note(request: HttpRequest, pk: int) -> HttpResponse:
    study, form = get_object_or_404(investigations(), pk=pk), NoteForm(request.POST)
    if not form.is_valid():
        return _page(request, study, note_form=form)
    review.add_note(study, form.cleaned_data["text"], user=current_user(request))
    return redirect(f"{study.get_absolute_url()}#review")


@require_POST
def conclude(request: HttpRequest, pk: int) -> HttpResponse:
    study, form = get_object_or_404(investigations(), pk=pk), ReviewForm(request.POST)
    if form.save_to(study, request):
        return redirect(study)
    return _page(request, study, review_form=form)
