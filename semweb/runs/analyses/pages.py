"""What the pages of runs, comparisons and investigations show of the analyses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from pricing.findings.like_for_like import what_if_finding
from semweb.accounts.roles import current_user
from semweb.runs import comparison
from semweb.runs.analyses import convex_hull, price_range
from semweb.runs.analyses.jobs import request_analysis, why_not_poolable
from semweb.runs.analyses.results import Analyses, Pair, pooled_pair
from semweb.runs.models import Analysis, StoredRun


@require_POST
def ask(request: HttpRequest, pk: int, kind: str, base_pk: int | None = None) -> HttpResponse:
    run = get_object_or_404(StoredRun, pk=pk)
    base = None if base_pk is None else get_object_or_404(StoredRun, pk=base_pk)
    analysis = request_analysis(run, kind, base, user=current_user(request))
    back = request.POST.get("back", "")
    ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if ours else analysis.get_absolute_url())


def range_context(found: Analyses, *, with_chart: bool = False) -> dict[str, Any]:
    """For runs/price_range.html."""
    context: dict[str, Any] = {"run": found.run, "asked": found.asked.get("price_range")}
    if band := found.price_range:
        context |= {
            "finding": found.finding("price_range"),
            "events": price_range.events_table(found, band, links=True),
            "chart": price_range.band_chart(found, band) if with_chart else None,
        }
    return context


def hull_context(found: Analyses) -> dict[str, Any]:
    """For runs/convex_hull.html."""
    context: dict[str, Any] = {"run": found.run, "asked": found.asked.get("convex_hull")}
    if hull := found.convex_hull:
        context |= {
            "finding": found.finding("convex_hull"),
            "schemes": convex_hull.schemes_table(found.run, hull),
            "lost": convex_hull.lost_opportunity_table(found.run, hull),
        }
    return context


def pooling_context(runs: Sequence[StoredRun]) -> dict[str, Any] | None:
    """For runs/like_for_like.html. None unless these are two runs that can be pooled."""
    # A run that no solver gave, such as a pooled one, has no scheduling hash.
    if len(runs) != 2 or not all(run.is_done and run.scheduling_hash for run in runs):
        return None
    plain = Pair(*runs)
    if why_not_poolable(*plain):
        return None
    asked = Analysis.objects.filter(base=plain.before, run=plain.after).first()
    context: dict[str, Any] = {"asked": asked, "base": plain.before, "run": plain.after}
    if pooled := pooled_pair(asked):
        context["finding"] = what_if_finding(plain.effect, pooled.effect)
        if pooled != plain:
            chart = comparison.comparison_chart(pooled)
            panels = [chart.panels[0], chart.panels[-1]]
            context["chart"] = replace(chart, title="Prices, like for like", panels=panels)
            context["url"] = comparison.compare_url(pooled)
    return context
