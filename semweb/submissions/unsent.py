"""A form that could not be acted on, handed back so that nothing has to be typed again."""

from dataclasses import dataclass

from django.http import HttpRequest
from django.middleware.csrf import get_token

TOKEN = "csrfmiddlewaretoken"
# The fields that hold a user's own words. The others are kept too, but not shown.
_PASSAGES = ("title", "text", "note", "conclusion", "justification", "description", "reasons")


@dataclass(frozen=True)
class Unsent:
    """For templates/submissions/unsent.html."""

    action: str
    token: str
    passages: list[tuple[str, str]]
    others: list[tuple[str, str]]
    files: list[tuple[str, str]]  # A browser lets no page fill these in, so they are asked for.


def is_form(request: HttpRequest) -> bool:
    """Whether this is a page's form, whose token has passed Django's check."""
    return getattr(request, "csrf_processing_done", False) and has_form(request)


def has_form(request: HttpRequest) -> bool:
    return (
        request.method == "POST" and not request.path.startswith("/api/") and TOKEN in request.POST
    )


def unsent(request: HttpRequest) -> Unsent | None:
    """None for a form with a password, which no page may hold."""
    sent = [(name, value) for name, values in request.POST.lists() for value in values]
    if any("password" in name for name, _ in sent):
        return None
    sent = [(name, value) for name, value in sent if name != TOKEN]
    passages = [(name, value) for name, value in sent if _is_passage(name, value)]
    return Unsent(
        request.get_full_path(),
        get_token(request),
        passages,
        [pair for pair in sent if not _is_passage(*pair)],
        [(name, ", ".join(map(str, files))) for name, files in request.FILES.lists()],
    )


def _is_passage(name: str, value: str) -> bool:
    return bool(value.strip()) and name.rpartition("-")[2] in _PASSAGES
