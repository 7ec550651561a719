"""Every list takes a range of dates, as `date_from` and `date_to` or as `first` and `last`."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from django.core.exceptions import FieldError
from django.db.models import Q, QuerySet
from rest_framework.exceptions import ValidationError
from rest_framework.fields import DateField
from rest_framework.request import Request

_ENDS = {"earliest": ("date_from", "first"), "latest": ("date_to", "last")}
_BY_DEFAULT = "x-dated-by-default"
# For a list with no date filter of its own: the first of these that its rows have.
_SPANS = [
    ("first_day", "last_day"),
    *(
        (path, path)
        for path in (
            *("trading_day", "day__trading_day", "version__day__trading_day", "days__trading_day"),
            *("created_at__date", "at__date"),
        )
    ),
]


def add_date_ranges(result: dict[str, Any], **_: object) -> dict[str, Any]:
    for path, operations in result["paths"].items():
        parameters = operations.get("get", {}).get("parameters", [])
        names = {parameter["name"] for parameter in parameters}
        has_own = bool(names & set(_ENDS["earliest"]))
        if has_own or ("page_size" in names and "{" not in path):
            operations["get"][_BY_DEFAULT] = not has_own
            parameters += (
                {
                    "in": "query",
                    "name": name,
                    "schema": {"type": "string", "format": "date"},
                    "description": f"The {end} date. `{pair[0]}` and `{pair[1]}` are the same.",
                }
                for end, pair in _ENDS.items()
                for name in pair
                if name not in names
            )
    return result


def read_date_range(request: Request, operation: Mapping[str, Any]) -> None:
    """Give the view each date under both names."""
    if _BY_DEFAULT not in operation:
        return
    query, dates = request.query_params.copy(), []
    for one, other in _ENDS.values():
        given = {name: str(query[name]) for name in (one, other) if query.get(name)}
        if len(set(given.values())) > 1:
            raise ValidationError({other: [f"This is another name for {one}. Give one of them."]})
        for text in given.values():
            query[one] = query[other] = text
        if operation[_BY_DEFAULT]:
            dates.append(_date(*given.popitem()) if given else None)
    request._request.GET = query  # type: ignore[assignment]
    request._request.META[_BY_DEFAULT] = dates


def _date(name: str, text: str) -> date:
    try:
        return DateField().to_internal_value(text)
    except ValidationError as error:
        raise ValidationError({name: error.detail}) from error


def within_range(rows: Any, request: Request) -> Any:
    dates = request.META.get(_BY_DEFAULT)
    if not dates or not any(dates):
        return rows
    first, last = dates
    if not isinstance(rows, QuerySet):  # Rule sets, since the built-in one is not stored.
        first, last = first or date.min, last or date.max
        return [row for row in rows if first <= (row.applies_from or date.min) <= last]
    for start, end in _SPANS:
        wanted = Q(**{f"{end}__gte": first}) if first else Q()
        wanted &= Q(**{f"{start}__lte": last}) if last else Q()
        with suppress(FieldError):
            return rows.filter(pk__in=rows.model._default_manager.filter(wanted).values("pk"))
    raise LookupError(f"{rows.model.__name__} has no date to filter by.")
