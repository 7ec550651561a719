from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from pricing.findings.recalculation import turning_point
from scheduler.errors import InputError
from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.demo_rows import listed_for
from semweb.days.models import StoredDay
from semweb.queries import tables, workflow
from semweb.queries.forms import QueryFilter, QueryForm, ReasonsForm, VersionsForm
from semweb.queries.models import DataQuery
from semweb.queries.paper import method_in_words
from semweb.runs.comparison import compare_url
from semweb.ui.exports import export, wants_export
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of, whole_number
from semweb.ui.shown import as_shown
from semweb.uploads.changes import changes_in_words, changes_since, changes_table

_CHANGES_SHOWN = 200


@require_safe
def queries(request: HttpRequest) -> HttpResponse:
    found = QueryFilter(
        request.GET,
        listed_for(request, DataQuery.objects.select_related("day", "author", "original")),
    )
    context = {"form": found.form, "page": page_of(request, found.qs)}
    return render(request, "queries/list.html", context)


@require_http_methods(["GET", "POST"])
def create(request: HttpRequest) -> HttpResponse:
    if not (day := StoredDay.objects.filter(pk=whole_number(request, "day")).first()):
        return render(
            request, "queries/create.html", {"days": StoredDay.objects.values("pk", "name")}
        )
    form = QueryForm(posted(request), day)
    if form.is_valid():
        with refusals_on(form):
            query = workflow.record_query(day, user=current_user(request), **form.cleaned_data)
            return redirect(query)
    return render(request, "queries/create.html", {"day": day, "form": form})


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(DataQuery, pk=pk))


def _page(request: HttpRequest, query: DataQuery, **refused: Any) -> HttpResponse:
    context: dict[str, Any] = {
        "query": query,
        "versions_form": VersionsForm(None, query),
        "reasons_form": ReasonsForm(),
        "may_attach": query.is_open and query.is_open_to(current_user(request)),
    }
    if query.part_of_id:
        context["span"] = tables.span_table(query)
    if query.corrected:
        changes = changes_since(query.corrected, query.original)
        context["changes"] = changes_table(changes[:_CHANGES_SHOWN])
        context["changes_in_words"] = changes_in_words(changes)
        context["changes_cut"] = len(changes) > _CHANGES_SHOWN
    if (result := query.result) and query.original_run and query.corrected_run:
        currency, runs = query.original.currency, (query.original_run, query.corrected_run)
        shown = {
            "units": tables.units_table(result, currency),
            "tests": tables.tests_table(result, currency),
            "thresholds": tables.thresholds_table(result),
        }
        if pooled := tables.like_for_like_table(result, currency):
            shown["pooled"] = pooled
        if wants_export(request):
            return export(request, f"data-query-{query.pk}", *shown.values())
        context |= shown | {
            "method": method_in_words(*runs),
            "turning_point": turning_point(result),
            "threshold_chart": tables.threshold_chart(result),
            "charts": list(tables.paper_charts(*runs)),
            "runs": runs,
            "compare_url": compare_url(runs),
        }
    return render(request, "queries/detail.html", context | refused, status=400 if refused else 200)


@require_POST
@as_shown(DataQuery)
def attach(request: HttpRequest, pk: int) -> HttpResponse:
    query, user = get_object_or_404(DataQuery, pk=pk), current_user(request)
    query.require_open_to(user)
    form = VersionsForm(request.POST, query)
    if not form.is_valid():
        return _page(request, query, versions_form=form)
    try:
        workflow.attach(query, user=user, **form.cleaned_data)
    except InputError as error:
        return _page(request, query, problems=error.problems)
    return redirect(query)


@role_required(Role.ADMIN)
@require_POST
@as_shown(DataQuery)
def upload(request: HttpRequest, pk: int) -> HttpResponse:
    query, files = get_object_or_404(DataQuery, pk=pk), request.FILES.getlist("files")
    try:
        warnings = workflow.attach_files(query, files, user=current_user(request))
    except InputError as error:
        return _page(request, query, problems=error.problems)
    for warning in warnings[:10]:
        messages.warning(request, str(warning))
    return redirect(query)


@role_required(Role.REGULATOR)
@require_POST
@as_shown(DataQuery)
def decide(request: HttpRequest, pk: int, accept: bool) -> HttpResponse:
    query, form = get_object_or_404(DataQuery, pk=pk), ReasonsForm(request.POST)
    if not form.is_valid():
        return _page(request, query, reasons_form=form)
    try:
        deed = workflow.accept if accept else workflow.close
        deed(query, user=current_user(request), **form.cleaned_data)
    except InputError as error:
        return _page(request, query, reasons_form=form, problems=error.problems)
    return redirect(query)
