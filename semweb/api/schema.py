"""What every operation in the OpenAPI schema has: a summary, and the shared refusals."""

import re
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import get_doc
from drf_spectacular.utils import OpenApiParameter

_VERBS = {"list": "List", "retrieve": "Read one of the"}

_REFUSALS = {
    "400": "Bad input: `detail`, with `problems` for a file, or else messages by field.",
    "401": "No token or session, or a revoked token.",
    "403": "Your role does not allow this.",
    "404": "No such thing, or no such page of results.",
}
_WRITE_REFUSALS = {
    "412": "The record has changed since the `ETag` in `If-Match`.",
    "413": "The request is larger than the site takes.",
    "415": "The body is not of a type that this operation takes.",
    "429": "You have as much work queued as one user may.",
}
_ETAG = OpenApiParameter("ETag", str, "header", description="For `If-Match`.", response=[200])
_IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description="Act only if the record still has this `ETag`."
)


class SummarisedSchema(AutoSchema):
    def get_summary(self) -> str:
        """The first sentence of the operation's docstring. A plain read is named by its path."""
        action = getattr(self.view, "action", None) or self.method.lower()
        if action in _VERBS and not get_doc(getattr(self.view, action)):
            things = self.path.strip("/").removesuffix("/{id}").rpartition("/")[2]
            return f"{_VERBS[action]} {things.replace('-', ' ')}"
        return " ".join(re.split(r"\.(?:\s|$)", self.get_description())[0].split())

    def get_override_parameters(self) -> list[Any]:
        # Here, because REST framework imports this module while it defines its views.
        from semweb.ui.preconditions import has_etag

        given = list(super().get_override_parameters())
        if "{id}" not in self.path or not has_etag(self.view):
            return given
        if self.method != "GET":
            return [*given, _IF_MATCH]
        return [*given, _ETAG] if getattr(self.view, "action", "") == "retrieve" else given


def add_refusals(result: dict[str, Any], **_: object) -> dict[str, Any]:
    result["components"]["schemas"]["Refusal"] = {
        "type": "object",
        "properties": {"detail": {"description": "The cause, in words."}},
        "additionalProperties": True,
    }
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            for status, meaning in (
                _REFUSALS | ({} if method == "get" else _WRITE_REFUSALS)
            ).items():
                operation["responses"].setdefault(
                    status, {"description": meaning, "content": content}
                )
    return result
