"""What a page reads from its query string."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest


def page_of(request: HttpRequest, items: Any, size: int = 50) -> "Page[Any]":
    """The page of a queryset or list that `?page=` asks for, for `{% pagination %}`."""
    return Paginator(items, size).get_page(request.GET.get("page"))


def whole_numbers(request: HttpRequest, name: str) -> list[int]:
    """Ids or periods from the query string, without whatever is not one."""
    return [int(text) for text in request.GET.getlist(name) if text.isdecimal() and len(text) < 19]


def whole_number(request: HttpRequest, name: str) -> int:
    """The first of them, or 0 where there is none."""
    return next(iter(whole_numbers(request, name)), 0)
