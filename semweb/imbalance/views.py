from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.db.models import Max, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from pricing.findings.imbalance import peak_of, period_finding, what_if_finding
from pricing.imbalance.period import PricedPeriod, Row
from pricing.imbalance.prices import differs
from pricing.markets import IMBALANCE
from pricing.wording.phrases import counted
from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.demo_rows import listed_for, shows_demo
from semweb.imbalance import charts, checking, tables, unstacked
from semweb.imbalance.forms import ImbalanceDayFilter, WhatIfForm
from semweb.prices.models import ImbalanceDay
from semweb.prices.priced_stacks import PricedDay, stored_period
from semweb.prices.stack_store import remove_stacks
from semweb.published.stack import PRICE_UNIT, shares_table, stack_chart
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import page_of


def day_list(request: HttpRequest) -> HttpResponse:
    days = ImbalanceDayFilter(request.GET, listed_for(request, ImbalanceDay.objects.all()))
    stacked = days.qs.filter(period_count__gt=0)
    dates = stacked.aggregate(first_day=Min("trading_day"), last_day=Max("trading_day"))
    published = unstacked.unstacked_days(days.form.cleaned_data, demo=shows_demo(request))
    context = {"form": days.form, "day_count": days.qs.count(), "unit": PRICE_UNIT, **dates}
    context["unstacked_count"] = len(published)
    if published and (request.GET.get("stack") == "none" or not context["day_count"]):
        page = page_of(request, published)
        context |= {"page": page, "unstacked": unstacked.summarised(list(page))}
    else:
        context["page"] = page_of(request, days.qs)
    return render(request, "imbalance/list.html", context)


def day_detail(request: HttpRequest, pk: int) -> HttpResponse:
    day = get_object_or_404(ImbalanceDay, pk=pk)
    priced = PricedDay(day)
    periods = tables.periods_table(priced, priced.periods)
    settlement = tables.settlement_table(priced)
    agreement, corrected = checking.agreement(priced), checking.corrections(priced)
    mismatches = agreement.mismatches and tables.mismatches_table(priced, agreement)
    corrections = corrected and tables.corrections_table(corrected)
    if wants_export(request):
        checks = filter(None, (mismatches or None, corrections or None))
        return export(request, f"imbalance-{day.trading_day}", periods, settlement, *checks)
    listed = {period["number"] for period in agreement.mismatches}
    notable = [
        period
        for period in priced.periods
        if tables.is_notable(period | {"differs": False} if period["number"] in listed else period)
    ]
    peak = peak_of(priced.prices, priced.rules)
    context = {
        "day": day,
        "market": IMBALANCE,
        "finding": priced.finding,
        "peak": peak and peak.astimezone(IMBALANCE.clock),
        "peak_url": peak and day.period_url(peak),
        "period_count": len(priced.periods),
        "mismatches": mismatches,
        "corrections": corrections,
        "materiality_percent": 100 * priced.rules.imbalance.materiality_threshold,
        "chart": charts.day_chart(priced),
        "notable": notable and tables.periods_table(priced, notable, "Periods to look at"),
        "periods": periods,
        "settlement": settlement,
    }
    return render(request, "imbalance/day.html", context)


def period_detail(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    day = get_object_or_404(ImbalanceDay, pk=pk)
    period = stored_period(day, number)
    form = WhatIfForm(request.GET, period)
    changed = form.changed if form.is_valid() else None
    shown = changed or period
    if wants_export(request):
        return export(request, f"imbalance-{day.trading_day}-{number}", tables.actions_table(shown))
    others = day.periods.filter(current=True, has_stack=True).values_list("start_time", flat=True)
    before = others.filter(start_time__lt=period.start_time).last()
    after = others.filter(start_time__gt=period.start_time).first()
    stacks = {"As it was": period, "What if": changed} if changed else {"Price": period}
    context: dict[str, Any] = {
        "day": day,
        "number": number,
        "unit": PRICE_UNIT,
        "period": period,
        "changed": changed,
        "shown": shown,
        "finding": what_if_finding(period, changed, form.changes_in_words)
        if changed
        else period_finding(period),
        "start_time": period.start_time.astimezone(IMBALANCE.clock),
        "form": form,
        "earlier_url": before and day.period_url(before),
        "later_url": after and day.period_url(after),
        "chart": stack_chart(stacks),
        "shares": shares_table(shown),
        "published": tables.published_table(period),
        "tags_published": sum(action["published_tniv"] is not None for action in period.actions),
        "actions": _action_rows(period, shown, form),
    }
    if changed:
        context["side_by_side"] = tables.what_if_table(period, changed)
    return render(request, "imbalance/period.html", context)


@require_POST
@role_required(Role.ADMIN)
def remove(request: HttpRequest, pk: int, number: int | None = None) -> HttpResponse:
    day = get_object_or_404(ImbalanceDay, pk=pk)
    if number is not None and not 1 <= number <= day.length:
        raise Http404
    count = remove_stacks(day, number, user=current_user(request))
    messages.success(request, f"Removed {counted(count, 'stack')}. Published figures are kept.")
    return redirect(day)


def _action_rows(period: PricedPeriod, shown: PricedPeriod, form: WhatIfForm) -> list[Row]:
    """Every action as it was stored, with the tags of the stack on show."""
    tagged = {action["id"]: action for action in shown.actions}

    def tags(action: Row) -> Iterator[Row]:
        for key in "tniv", "tpar", "tip":
            theirs = action[f"published_{key}"] if shown is period else None
            marked = theirs is not None and differs(action[key], theirs, key)
            yield {"ours": action[key], "published": theirs, "differs": marked}

    rows = []
    for action in period.actions + period.dropped:
        ours = tagged.get(action["id"])
        cells = {"ours": ours, "tags": ours and list(tags(ours))}
        rows.append(action | cells | {"ticked": form.ticked(action["id"])})
    return rows
