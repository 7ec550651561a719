from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from semweb.days.models import StoredDay


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "days/detail.html", {"day": get_object_or_404(StoredDay, pk=pk)})
