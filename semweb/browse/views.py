from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from pricing.wording.phrases import time_of
from semweb.accounts.roles import current_user
from semweb.browse import overview, search, unit_page
from semweb.browse.filters import DayFilter
from semweb.days import charts
from semweb.days.demo_rows import listed_for
from semweb.days.lookup import version_asked
from semweb.days.models import StoredDay
from semweb.days.supply import Supply
from semweb.days.unit_table import units_table
from semweb.rulesets.models import every_rule_set
from semweb.rulesets.views import chosen_rule_set
from semweb.runs.charts import smp_chart
from semweb.runs.comparison import compare_url
from semweb.runs.forms import RunForm
from semweb.runs.models import Purpose
from semweb.runs.running import queue_lr_against_mip
from semweb.ui.exports import export, wants_export
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of, whole_number, whole_numbers
from semweb.units.models import Unit
from semweb.units.tables import register_table

RUNS_SHOWN = 12


@require_safe
def day_list(request: HttpRequest) -> HttpResponse:
    found = DayFilter(
        request.GET,
        listed_for(request, StoredDay.objects.select_related("current_version", "lead__run")),
    )
    if wants_export(request):
        return export(request, "days", overview.days_table(overview.day_rows(found.qs)))
    page = page_of(request, found.qs)
    context = {"form": found.form, "page": page, "rows": overview.day_rows(page)}
    return render(request, "days/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    version = version_asked(request, pk)
    day, inputs = version.day, version.inputs
    supply = Supply(inputs)
    like = day.runs.filter(pk=whole_number(request, "like")).first()
    data = posted(request)
    form = RunForm(
        data, version, supply.instance.max_offer, like, chosen_rule_set(request, "rules")
    )
    if form.is_valid():
        with refusals_on(form):
            run = form.queue(current_user(request))
            beside = day.runs.filter(pk__in=whole_numbers(request, "run")[:2]).reverse()
            runs = dict.fromkeys([like, *beside, run] if like else [run])
            return redirect(compare_url(runs) if len(runs) > 1 else run)

    table = units_table(supply, version)
    if wants_export(request):
        return export(request, f"{day}-units", table)
    period = whole_number(request, "period")
    period = period if 1 <= period <= inputs.periods else supply.tightest_period
    context: dict[str, Any] = {
        "day": day,
        "version": version,
        "period": period,
        "periods": [(p, time_of(inputs, p)) for p in range(1, inputs.periods + 1)],
        "stack": charts.offer_stack_chart(inputs, period, supply),
    }
    if request.headers.get("HX-Target") == "offer-stack":
        return render(request, "days/offer_stack.html", context)

    listed = day.runs.listed().exclude(purpose=Purpose.STUDY)
    own = listed.filter(version=version).select_related("content")
    shown = overview.lead_run(day, version) or own.filter(status="done").first()
    context |= {
        "form": form,
        "like": like,
        "rule_sets": every_rule_set(),
        "shown": shown,
        "finding": shown.finding if shown else overview.margin_finding(supply),
        "margin": overview.margin_finding(supply),
        "least_margin_mw": supply.margin_mw[supply.tightest_period - 1],
        "tightest": time_of(inputs, supply.tightest_period),
        "max_offer": supply.instance.max_offer,
        "prices": smp_chart(shown) if shown else None,
        "demand": charts.demand_chart(inputs, supply),
        "runs": listed[:RUNS_SHOWN],
        "run_count": listed.count(),
        "units": table,
        "versions": day.versions.select_related("author", "base"),
    }
    return render(request, "days/detail.html", context, status=400 if form.is_bound else 200)


@require_POST
def lr_against_mip(request: HttpRequest, pk: int) -> HttpResponse:
    runs = queue_lr_against_mip(version_asked(request, pk), user=current_user(request))
    return redirect(compare_url(runs))


@require_safe
def unit(request: HttpRequest, pk: int) -> HttpResponse:
    version, name = version_asked(request, pk), request.GET.get("name")
    context = unit_page.on_day(version, name, whole_number(request, "run"))
    context["registered"] = Unit.objects.filter(unit=name).first()
    return render(request, "days/unit.html", context)


@require_safe
def search_page(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "")
    found = search.search(text)
    if url := found.only_url():
        return redirect(url)
    context = {"search_text": text, "found": found, "rows": overview.day_rows(found.days)}
    units = register_table(found.registered)
    return render(request, "days/search.html", context | {"units": units})
