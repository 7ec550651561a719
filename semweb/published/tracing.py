"""A page that shows what it can while days of uplift are still being traced."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from semweb.published.ledger import Ledger


def is_waiting(request: HttpRequest) -> bool:
    """Whether templates/events/tracing.html sent it."""
    return request.headers.get("HX-Target") == "tracing"


def seconds_for(request: HttpRequest) -> float:
    return 3 if is_waiting(request) else 0.3


def tracing_progress(request: HttpRequest, ledger: Ledger) -> HttpResponse:
    if not ledger.pending:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "events/tracing.html", {"ledger": ledger})
