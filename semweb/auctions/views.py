from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from pricing.published.auctions.day import AUCTIONS
from pricing.published.auctions.periods import MOST_SHIFT_MW
from semweb.accounts.roles import Role, current_user, role_required
from semweb.auctions import charts, tables
from semweb.auctions.stored import Auction, listed_auctions
from semweb.days.demo_rows import listed_for
from semweb.prices.auction_store import remove_auction
from semweb.prices.models import StoredAuction, between
from semweb.ui.exports import export, wants_export
from semweb.ui.forms import DateInput
from semweb.ui.paging import page_of


class AuctionFilter(forms.Form):
    first = forms.DateField(label="From", required=False, widget=DateInput)
    last = forms.DateField(label="To", required=False, widget=DateInput)
    auction = forms.ChoiceField(choices={"": "Any"} | AUCTIONS, required=False)


class ShiftForm(forms.Form):
    shift = forms.FloatField(
        label="MW more offered",
        required=False,
        min_value=-MOST_SHIFT_MW,
        max_value=MOST_SHIFT_MW,
        widget=forms.NumberInput({"placeholder": "400"}),
    )


@require_safe
def auction_list(request: HttpRequest) -> HttpResponse:
    form = AuctionFilter(request.GET)
    form.is_valid()
    asked = form.cleaned_data
    found = listed_auctions().filter(between(asked.get("first"), asked.get("last")))
    found = found.filter(auction=asked["auction"]) if asked.get("auction") else found
    return render(
        request,
        "auctions/list.html",
        {"form": form, "page": page_of(request, listed_for(request, found))},
    )


@require_safe
def day(request: HttpRequest, pk: int) -> HttpResponse:
    auction, context = _asked(request, pk)

    def link(start: datetime) -> str:
        return f"{auction.row.period_url(start)}{context['query']}"

    table = tables.periods_table(auction.periods, auction.row.currency, link)
    if wants_export(request):
        return export(request, f"auction-{auction.row.trading_day}", table)
    priced = [period for period in auction.periods if period.known_price is not None]
    peak = max(priced, key=lambda period: period.known_price or 0, default=None)
    context |= {
        "found": auction.finding,
        "chart": charts.day_chart(auction.day, auction.periods, link),
        "periods": table,
        "peak_url": peak and link(peak.start_time),
        "has_curves": bool(auction.day.curves),
    }
    return render(request, "auctions/day.html", context)


@require_safe
def period(request: HttpRequest, pk: int, seconds: int) -> HttpResponse:
    auction, context = _asked(request, pk)
    start, starts = auction.start_at(seconds), auction.day.starts
    own, sales = auction.period(start), auction.day.sales_at(start)
    sellers = [tables.sales_table(sales)] if sales and sales.by_unit else []
    if found := auction.departures_at(start):
        sellers.insert(0, tables.departures_table(found))
    if wants_export(request):
        figures = tables.periods_table([own], auction.row.currency, auction.row.period_url)
        return export(request, f"auction-{own.start_time:%Y-%m-%d-%H%M}", *sellers or [figures])
    place = starts.index(start)
    for name, other in ("earlier_url", place - 1), ("later_url", place + 1):
        if 0 <= other < len(starts):
            context[name] = auction.row.period_url(starts[other]) + context["query"]
    context |= {
        "period": own,
        "found": auction.finding_at(start),
        "curves": charts.curve_charts(auction.day, own, auction.shift_mw),
        "has_curves": own.price is not None,
        "members": charts.sellers_chart(sales) if sales and sales.by_unit else None,
        "sellers": sellers,
    }
    return render(request, "auctions/period.html", context)


@require_POST
@role_required(Role.ADMIN)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(StoredAuction, pk=pk)
    remove_auction(row, user=current_user(request))
    messages.success(request, f"{row}: its curves and trades have been removed.")
    return redirect("auctions:list")


def _asked(request: HttpRequest, pk: int) -> tuple[Auction, dict[str, Any]]:
    """A shift that is no number leaves the auction as it was bid, and the form says why."""
    form = ShiftForm(request.GET)
    shift_mw = (form.cleaned_data["shift"] if form.is_valid() else None) or None
    auction = Auction(get_object_or_404(StoredAuction, pk=pk), shift_mw)
    query = f"?{urlencode({'shift': f'{shift_mw:.10g}'})}" if shift_mw else ""
    return auction, {"row": auction.row, "form": form, "query": query}
