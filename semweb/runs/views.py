from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from semweb.runs.models import StoredRun


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "runs/detail.html", {"run": get_object_or_404(StoredRun, pk=pk)})
