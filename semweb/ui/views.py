from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from semweb.ui.glossary import GLOSSARY


@require_safe
def glossary(request: HttpRequest) -> HttpResponse:
    terms = sorted(GLOSSARY.items(), key=lambda item: item[1].name.lower())
    return render(request, "ui/glossary.html", {"terms": terms})
