"""What every operation in the OpenAPI schema has: a summary, and the shared refusals."""

import re
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import get_doc

_VERBS = {"list": "List", "retrieve": "Read one of the"}

_REFUSALS = {
    "400": "Bad input: `detail`, with `problems` for a file, or else messages by field.",
    "401": "No token or session, or a revoked token.",
    "403": "Your role does not allow this.",
    "404": "No such thing, or no such page of results.",
}
_WRITE_REFUSALS = {
    "413": "The request is larger than the site takes.",
    "415": "The body is not of a type that this operation takes.",
    "429": "You have as much work queued as one user may.",
}


class SummarisedSchema(AutoSchema):
    def get_summary(self) -> str:
        """The first sentence of the operation's docstring. A plain read is named by its path."""
        action = getattr(self.view, "action", None) or self.method.lower()
        if action in _VERBS and not get_doc(getattr(self.view, action)):
            things = self.path.strip("/").removesuffix("/{id}").rpartition("/")[2]
            return f"{_VERBS[action]} {things.replace('-', ' ')}"
        return " ".join(re.split(r"\.(?:\s|$)", self.get_description())[0].split())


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
