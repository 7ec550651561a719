import re

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from pricing.fetching.catalogue import KINDS
from pricing.wording import labels
from semweb.accounts.roles import Role, current_user, role_required
from semweb.fetching import digests, keeping_up, news, summary
from semweb.fetching.fetches import start_fetch
from semweb.fetching.forms import DigestForm, FetchForm, KindsForm
from semweb.fetching.models import Fetch, FetchedEvent, KeepUp, OfferDay
from semweb.prices.models import ImbalanceDay
from semweb.ui.exports import export, wants_export
from semweb.ui.forms import posted
from semweb.ui.paging import page_of, whole_number


@require_http_methods(["GET", "HEAD", "POST"])
@role_required(Role.ADMIN)
def fetch_list(request: HttpRequest) -> HttpResponse:
    form = FetchForm(posted(request))
    if form.is_valid():
        asked = (form.cleaned_data[key] for key in ("first_day", "last_day", "what"))
        return redirect(start_fetch(*asked, user=current_user(request)))
    switch = KeepUp.current()
    context = {
        "form": form,
        "switch": switch,
        "switch_form": KindsForm(initial={"what": switch.what or KINDS}, auto_id="keep_%s"),
        "interval": keeping_up.INTERVAL_MINUTES,
        "page": page_of(request, Fetch.objects.select_related("job", "requested_by"), 20),
    }
    return render(request, "fetching/list.html", context, status=400 if form.errors else 200)


@require_safe
@role_required(Role.ADMIN)
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    fetch = get_object_or_404(Fetch, pk=pk)
    failures = summary.gaps_table("Failures", fetch.failures)
    missing = summary.gaps_table("Missing", fetch.missing)
    if wants_export(request):
        return export(request, f"fetch-{pk}", missing, failures)
    span = {"trading_day__range": (fetch.first_day, fetch.last_day)}
    context = {
        "fetch": fetch,
        "finding": summary.finding(fetch),
        "tone": "warning" if fetch.missing and not fetch.failures else labels.tone(fetch.status),
        "failures": failures,
        "missing": missing,
        "has_imbalance": ImbalanceDay.objects.filter(**span, synthetic=False).exists(),
        "has_days": OfferDay.objects.filter(**span).exists(),
        "event_count": FetchedEvent.objects.filter(**span).count(),
    }
    return render(request, "fetching/detail.html", context)


@require_POST
@role_required(Role.ADMIN)
def keep_up(request: HttpRequest) -> HttpResponse:
    form, user = KindsForm(request.POST), current_user(request)
    if "off" in request.POST:
        keeping_up.set_keep_up(False, user=user)
    elif form.is_valid():
        keeping_up.set_keep_up(True, form.cleaned_data["what"], user=user)
    else:
        messages.warning(request, "Choose at least one kind of report to keep up with.")
    return redirect("fetching:list")


@require_http_methods(["GET", "HEAD", "POST"])
def news_list(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    reader = news.reader_of(user)
    data = posted(request)
    form = DigestForm({} if data and "stop" in data else data, initial={"email": reader.email})
    if form.is_valid():
        digests.subscribe(user, email := form.cleaned_data["email"])
        messages.success(request, f"Digests go to {email}." if email else "You get no digest.")
        return redirect("fetching:news")
    context = {
        "page": page_of(request, FetchedEvent.objects.all(), 30),
        "reader": reader,
        "form": form,
        "can_mail": settings.MAIL_IS_SET_UP,
        "send_hour": digests.SEND_HOUR,
        "freshness": summary.freshness(),
    }
    return render(request, "fetching/news.html", context)


@require_POST
def seen(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    if through := whole_number(request, "through"):
        news.mark_seen(user, through)
        return HttpResponseClientRefresh()
    news.mark_shown(user, {int(pk) for pk in re.findall("[0-9]{1,18}", request.GET.get("ids", ""))})
    return HttpResponse(status=204)
