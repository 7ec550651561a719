"""The refusals that every operation shares, written into the OpenAPI schema once."""

from typing import Any

_REFUSALS = {
    "400": "Bad input: `detail`, with `problems` for a file, or else messages by field.",
    "401": "No token or session, or a revoked token.",
    "403": "Your role does not allow this.",
    "404": "No such thing, or no such page of results.",
}
_WRITE_REFUSALS = {
    "415": "The body is not of a type that this operation takes.",
    "429": "You have as much work queued as one user may.",
}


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
