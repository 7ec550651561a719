"""`ETag` and `If-Match`, for any record that says what a change to it rests on."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.utils.http import parse_etags
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request

from semweb.ui.shown import Shown, StaleError, checking, locked, tag_of


class Preconditions(GenericAPIView[Any]):
    # A request without If-Match is not checked.

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not _is_conditional(request):
            return super().dispatch(request, *args, **kwargs)
        with checking():
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "pk" not in kwargs or not has_etag(self):
            return
        if _is_conditional(request._request):
            record = locked(self.get_queryset().model, self.get_object().pk)
            sent = request.headers["If-Match"]
            # A proxy that compresses the answer marks its ETag as weak.
            tags = {tag.removeprefix("W/").strip('"') for tag in parse_etags(sent) or [sent]}
            if not tags & {"*", tag_of(record)}:
                raise StaleError(record, sent)

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        # Of the very row that is answered with, which a second reading might not be.
        if args and isinstance(args[0], Shown):
            self.headers["ETag"] = f'"{tag_of(args[0])}"'
        return super().get_serializer(*args, **kwargs)


def has_etag(view: object) -> bool:
    model = getattr(getattr(view, "queryset", None), "model", object)
    return isinstance(view, Preconditions) and issubclass(model, Shown)


def _is_conditional(request: HttpRequest) -> bool:
    return "If-Match" in request.headers and request.method not in ("GET", "HEAD", "OPTIONS")
