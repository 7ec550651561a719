"""How the API refuses."""

from dataclasses import asdict
from typing import Any

from rest_framework.response import Response
from rest_framework.views import exception_handler

from scheduler.errors import InputError
from semweb.jobs.caps import QueueFullError


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        problems = [asdict(problem) for problem in error.problems]
        status = 429 if isinstance(error, QueueFullError) else 400
        return Response({"detail": str(error), "problems": problems}, status=status)
    return exception_handler(error, context)
