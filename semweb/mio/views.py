from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods

from pricing.wording import formats
from semweb.accounts.roles import current_user
from semweb.days.demo_rows import listed_for
from semweb.days.models import DayVersion
from semweb.mio import charts, tables
from semweb.mio.comparisons import start_comparison
from semweb.mio.forms import ComparisonForm
from semweb.mio.models import MioComparison, Variant
from semweb.runs.models import Status, StoredRun
from semweb.runs.rules import rules_in_force, variation
from semweb.ui.exports import export, wants_export
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of, whole_number


def listed_comparisons() -> QuerySet[MioComparison]:
    """With their totals and without their results, in two queries."""
    comparisons = MioComparison.objects.select_related("version__day", "run", "job", "requested_by")
    return comparisons.prefetch_related(Prefetch("variants", Variant.objects.defer("content")))


@require_GET
def comparison_list(request: HttpRequest) -> HttpResponse:
    page = page_of(request, listed_for(request, listed_comparisons()))
    rows = [(each, list(each.variants.all())) for each in page]
    runs = StoredRun.objects.listed().filter(lead_of__isnull=False).order_by("-day__trading_day")
    return render(request, "mio/list.html", {"page": page, "rows": rows, "runs": runs[:50]})


@require_http_methods(["GET", "POST"])
def new(request: HttpRequest) -> HttpResponse:
    """For `?run=`, or for `?version=` of a day. `?like=` starts from another comparison."""
    run = None
    if "run" in request.GET:
        run = get_object_or_404(StoredRun, pk=whole_number(request, "run"), status=Status.DONE)
    version = (
        run.version if run else get_object_or_404(DayVersion, pk=whole_number(request, "version"))
    )
    like = MioComparison.objects.filter(pk=whole_number(request, "like")).first()
    rules = like.rules if like else rules_in_force(version.day.trading_day)
    data = posted(request)
    form = ComparisonForm(data, rules.mio, like.extras if like else [])
    if form.is_valid():
        asked = {"options": form.options, "extras": form.cleaned_data["extras"]}
        with refusals_on(form):
            return redirect(start_comparison(run or version, user=current_user(request), **asked))
    context = {"form": form, "run": run, "version": version, "day": version.day}
    return render(request, "mio/new.html", context, status=400 if form.errors else 200)


@require_GET
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    comparison = get_object_or_404(MioComparison, pk=pk)
    version, variants = comparison.version, list(comparison.variants.all())
    context: dict[str, Any] = {"comparison": comparison, "version": version, "day": version.day}
    if not variants:
        return render(request, "mio/detail.html", context)

    day, currency = version.inputs, version.currency
    chosen = variants[min(whole_number(request, "option"), len(variants) - 1)]
    edges = charts.time_axis(day, chosen.result).edges()[:-1]
    clock = [formats.clock(edge) for edge in edges]
    links = [f"?option={chosen.place}&interval={t + 1}#interval" for t in range(len(edges))]
    intervals = tables.intervals_table(variants, clock, links, currency)
    losses = tables.loss_table(variants, currency)
    if wants_export(request):
        sheets = tables.totals_table(variants), losses, *tables.dispatch_tables(variants)
        return export(request, f"mio-{version.day}", intervals, *sheets)
    interval = min(whole_number(request, "interval"), len(edges)) or _widest_gap(variants)
    context |= {
        "variants": variants,
        "chosen": chosen,
        "finding": comparison.finding_from(variants),
        "variation": variation(comparison.rules, rules_in_force(version.day.trading_day)),
        "price_chart": charts.price_chart(day, variants, links),
        "roles_chart": charts.roles_chart(day, chosen, links),
        "sequences_chart": charts.sequences_chart(day, chosen, links),
        "losses": losses,
        "totals": tables.totals_rows([variant.totals for variant in variants], currency),
        "interval": interval,
        "interval_start": edges[interval - 1],
        "earlier_url": interval > 1 and links[interval - 2],
        "later_url": interval < len(links) and links[interval],
        "details": [tables.interval_detail(variant, interval - 1) for variant in variants],
        "units": tables.units_table(chosen.result, currency),
        "relaxed": tables.relaxed_table(chosen.result, clock, links),
        "intervals": intervals,
    }
    return render(request, "mio/detail.html", context)


def _widest_gap(variants: list[Variant]) -> int:
    """The interval in which the two price rules differ most, or of several, with most moved."""
    incremental, highest = (variant.result for variant in variants[:2])

    def gap(t: int) -> tuple[float, float]:
        moved_mw = sum(abs(mw[t]) for mw in incremental.moved_early_mw.values())
        return abs(highest.price[t] - incremental.price[t]), moved_mw

    return 1 + max(range(incremental.trading_intervals), key=gap)
