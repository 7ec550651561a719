"""How the API refuses."""

from dataclasses import asdict
from typing import Any

from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import exception_handler

from scheduler.errors import InputError
from semweb.jobs.caps import QueueFullError
from semweb.ui.shown import StaleError


def refuse_unknown_keys(asked: Serializer[Any]) -> None:
    """A misspelt key would otherwise silently take a default."""
    if unknown := sorted(asked.initial_data.keys() - asked.fields.keys()):
        raise InputError(f"Unknown key {unknown[0]!r}. Use: {', '.join(asked.fields)}.")


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        problems = [asdict(problem) for problem in error.problems]
        status = {QueueFullError: 429, StaleError: 412}.get(type(error), 400)
        return Response({"detail": str(error), "problems": problems}, status=status)
    return exception_handler(error, context)
