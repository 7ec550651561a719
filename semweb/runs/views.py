from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST, require_safe

from pricing.findings.comparison import comparison_finding
from pricing.findings.runs import slack_mwh
from scheduler.errors import InputError
from scheduler.settings import SLACK_NAMES
from semweb.accounts.roles import current_user
from semweb.days.demo_rows import listed_for
from semweb.runs import charts, comparison, tables
from semweb.runs.analyses import convex_hull, pages
from semweb.runs.analyses.results import Analyses
from semweb.runs.filters import RunFilter
from semweb.runs.loose_bounds import loose_bound
from semweb.runs.models import Purpose, StoredRun
from semweb.runs.running import run_again
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import page_of


@require_safe
def run_list(request: HttpRequest) -> HttpResponse:
    found = RunFilter(request.GET, listed_for(request, StoredRun.objects.listed()))
    if wants_export(request):
        return export(request, "runs", tables.runs_table(found.qs.iterator()))
    return render(
        request, "runs/list.html", {"form": found.form, "page": page_of(request, found.qs)}
    )


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(StoredRun.objects.listed(), pk=pk)
    others = run.day.runs.listed().exclude(purpose=Purpose.STUDY).exclude(pk=pk)
    context: dict[str, Any] = {
        "run": run,
        "day": run.day,
        "version": run.version,
        "others": others[:8],
    }
    if not run.is_done:
        return render(request, "runs/detail.html", context)
    found = Analyses(run)
    band, hull = found.price_range, found.convex_hull
    periods = tables.periods_table(run, band, hull)
    if wants_export(request):
        lost = [convex_hull.lost_opportunity_table(run, hull)] if hull else []
        return export(request, f"run-{pk}", periods, tables.msq_table(run), *lost)
    result, penalties = run.result, run.rules.penalties
    used = slack_mwh(run.version.inputs, result)
    context |= {
        "loose_bound": loose_bound(run),
        "prices": charts.price_chart(run, band, hull),
        "band": pages.range_context(found),
        "hull": pages.hull_context(found),
        "charts": filter(
            None,
            (
                charts.generation_chart(run),
                charts.commitment_chart(run),
                charts.limits_chart(run),
                charts.convergence_chart(run),
            ),
        ),
        "periods": periods,
        "penalties": [
            (
                name,
                penalties[name],
                penalties[name].price(result.schedule.max_offer),
                used.get(name),
            )
            for name in SLACK_NAMES
        ],
    }
    return render(request, "runs/detail.html", context)


@require_POST
def again(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(StoredRun, pk=pk)
    fresh = run_again(run, user=current_user(request))
    return redirect(run if fresh == run else comparison.compare_url([run, fresh]))


@require_safe
def compare(request: HttpRequest) -> HttpResponse:
    try:
        runs = comparison.runs_to_compare(request.GET.getlist("run"))
    except InputError as error:
        messages.warning(request, str(error))
        back = request.headers.get("Referer", "")
        ours = url_has_allowed_host_and_scheme(back, request.get_host()) and "/" in back
        return redirect(back if ours and back != request.build_absolute_uri() else "runs:list")
    done = [run for run in runs if run.is_done]
    addable = runs[0].day.runs.listed().exclude(purpose=Purpose.STUDY)
    context: dict[str, Any] = {
        "runs": runs,
        "suspect": next((run for run in done if run.event_kinds), done[0] if done else None),
        "unfinished": [run for run in runs if not run.is_done],
        "day": runs[0].day if len({run.day_id for run in runs}) == 1 else None,
        "settings": comparison.settings_that_differ(runs),
        "loose_bounds": [*filter(None, map(loose_bound, done))],
        "synthetic": any(run.version.synthetic for run in runs),
        "addable": addable.exclude(pk__in=[run.pk for run in runs])[:20]
        if len(runs) < comparison.MOST
        else [],
    }
    if len(done) == 1:
        context |= {
            "only": done[0],
            "finding": done[0].finding,
            "charts": [charts.price_chart(done[0])],
        }
    elif done:
        prices, units = comparison.prices_table(done), comparison.commitment_table(done)
        if wants_export(request):
            return export(request, "comparison", prices, units)
        context |= {
            "pooling": pages.pooling_context(runs),
            "finding": comparison_finding([run.compared for run in done]),
            "charts": [
                comparison.comparison_chart(done),
                comparison.commitment_difference_chart(done),
            ],
            "prices": prices,
        }
    return render(request, "runs/compare.html", context)
