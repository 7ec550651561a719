from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest


def page_of(request: HttpRequest, items: Any, size: int = 50) -> "Page[Any]":
    """The page of a queryset or list that `?page=` asks for, for `{% pagination %}`."""
    return Paginator(items, size).get_page(request.GET.get("page"))
