"""A button acts only on what its page showed.

A model says what that is with `shown_facts`. A form carries a digest of each fact through
`{% shown record %}`, and `as_shown` refuses it if any has changed. The API gives the same digests
as an ETag.
"""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, Protocol, runtime_checkable

from django.db import transaction
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from scheduler.errors import InputError

FIELD = "shown"
# Each label with its value in words. Where words would round or omit, a pair adds a JSON value.
ShownFacts = Mapping[str, str | tuple[str, object]]
View = Callable[..., HttpResponse]


@runtime_checkable
class Shown(Protocol):
    def shown_facts(self) -> ShownFacts: ...
    def get_absolute_url(self) -> str: ...


def tag_of(record: Shown) -> str:
    facts = (json.dumps(fact, sort_keys=True) for fact in record.shown_facts().items())
    return "-".join(hashlib.sha256(fact.encode()).hexdigest()[:12] for fact in facts)


class StaleError(InputError):
    """The record is no longer as it was when it was read."""

    def __init__(self, record: Shown, seen: str, *, overwritable: bool = False) -> None:
        self.url, self.tag, self.overwritable = (
            record.get_absolute_url(),
            tag_of(record),
            overwritable,
        )
        self.is_closed = getattr(record, "is_closed", False)
        facts = zip(record.shown_facts().items(), self.tag.split("-"), strict=True)
        self.changed = [
            (label, value if isinstance(value, str) else value[0])
            for (label, value), digest in facts
            if digest not in seen
        ]
        names = ", ".join(label.lower() for label, _ in self.changed)
        super().__init__(f"This has changed since you read it: {names}. Nothing was done.")


_waiting: ContextVar[list[Callable[[], object]] | None] = ContextVar("waiting", default=None)


@contextmanager
def checking() -> Iterator[None]:
    """The one transaction of a check and its deed, so that nothing changes between them."""
    token = _waiting.set(waiting := list[Callable[[], object]]())
    try:
        with transaction.atomic():
            yield
    finally:
        _waiting.reset(token)
    for work in waiting:
        work()


def after_checking(work: Callable[[], object]) -> None:
    """Slow work that follows a deed. It is done at once, unless that would be inside `checking`."""
    if (waiting := _waiting.get()) is None:
        work()
    else:
        waiting.append(work)


def locked(model: type[Model], pk: object) -> Any:
    return get_object_or_404(model._default_manager.select_for_update(no_key=True), pk=pk)


def as_shown(model: type[Model], *, overwritable: bool = False) -> Callable[[View], View]:
    """For a view whose route gives `pk`.

    With `overwritable`, the refusal offers to save the user's values over the stored ones. A
    decision never has that: its user must see the whole page again.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, pk: int, **route: Any) -> HttpResponse:
            if not (seen := request.POST.get(FIELD)):
                return view(request, pk, **route)
            with checking():
                if tag_of(record := locked(model, pk)) != seen:
                    raise StaleError(record, seen, overwritable=overwritable)
                return view(request, pk, **route)

        return checked

    return decorate
