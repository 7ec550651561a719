from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.notes import workflow
from semweb.notes.figures import NoteFigures
from semweb.notes.forms import RangeForm, TextForm
from semweb.notes.models import MarketNote
from semweb.notes.paper import paper_of
from semweb.prices.history import missing_in_words
from semweb.published.tracing import is_waiting, seconds_for, tracing_progress
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of
from semweb.ui.papers import paper_download
from semweb.ui.papers.outline import outline
from semweb.ui.shown import as_shown


def _unsaved(form: RangeForm) -> MarketNote | None:
    if (days := form.days) is None:
        return None
    return MarketNote(first_day=days.first, last_day=days.last, synthetic=form.synthetic)


def _query(note: MarketNote) -> str:
    kind = "synthetic" if note.synthetic else "real"
    return urlencode({"first": note.first_day, "last": note.last_day, "data_set": kind})


@require_http_methods(["GET", "HEAD", "POST"])
def notes(request: HttpRequest) -> HttpResponse:
    """The note for the range that the query string names. Text saves it as a draft."""
    range_form, form = RangeForm(request.GET), TextForm(posted(request))
    if (note := _unsaved(range_form)) and form.is_valid():
        with refusals_on(form):
            asked = {"user": current_user(request), "synthetic": note.synthetic}
            return redirect(workflow.draft(note.days, form.cleaned_data["text"], **asked))  # type: ignore[arg-type]
    saved = page_of(request, MarketNote.objects.select_related("author"))
    return _page(request, note, form, range_form=range_form, page=saved)


@require_safe
def unsaved_paper(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in ("html", "docx", "xlsx"):
        raise Http404
    if not (note := _unsaved(RangeForm(request.GET))):
        raise InputError("Name a period, or give a first and a last day.")
    if not (figures := NoteFigures(note.days, note.synthetic)).markets:
        raise InputError(missing_in_words(note.days, synthetic=note.synthetic))
    return paper_download(paper_of(note, figures), kind)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    note = get_object_or_404(MarketNote, pk=pk)
    return _page(request, note, TextForm(initial={"text": note.text}))


@require_POST
@as_shown(MarketNote, overwritable=True)
def write(request: HttpRequest, pk: int) -> HttpResponse:
    note, form = get_object_or_404(MarketNote, pk=pk), TextForm(request.POST)
    user = current_user(request)
    note.require_open_to(user)
    if form.is_valid():
        with refusals_on(form):
            workflow.write(note, form.cleaned_data["text"], user=user)
            if "finish" in request.POST:
                workflow.finish(note, user=user)
            return redirect(note)
    return _page(request, note, form)


def _page(
    request: HttpRequest, note: MarketNote | None, form: TextForm, **more: Any
) -> HttpResponse:
    context: dict[str, Any] = {"note": note, "form": form, **more}
    if note:
        figures = NoteFigures(note.days, note.synthetic, seconds_for(request))
        if is_waiting(request):
            return tracing_progress(request, figures.ledger)
        context |= {"figures": figures, "query": _query(note), "files": _files(note)}
        if figures.markets:
            paper = paper_of(note, figures)
            context |= {"paper": paper, "outline": outline(paper, links=True)}
            context["may_write"] = not note.pk or note.is_open_to(current_user(request))
        else:
            context["missing"] = missing_in_words(note.days, synthetic=note.synthetic)
    return render(request, "notes/note.html", context, status=400 if form.is_bound else 200)


def _files(note: MarketNote) -> dict[str, str]:
    return {
        kind: reverse(f"notes:{kind}", args=[note.pk])
        if note.pk
        else f"{reverse('notes:unsaved', args=[kind])}?{_query(note)}"
        for kind in ("html", "docx", "xlsx")
    }
