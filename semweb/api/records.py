"""The view set of any stored record, and the actions that several kinds of record share."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from django.db.models import Model
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from semweb.accounts.models import LONGEST_TEXT
from semweb.accounts.roles import Role, current_user, require_role
from semweb.api.serializers import read
from semweb.jobs.api import AcceptedSerializer, accepted
from semweb.ui.preconditions import Preconditions

M = TypeVar("M", bound=Model)
V = TypeVar("V", bound=Callable[..., Any])
Body = type[serializers.BaseSerializer[Any]]


def queues_work(body: Any = None, **schema: Any) -> Callable[[V], V]:
    """Documents an operation that answers with `RecordViewSet.accepted`."""
    return extend_schema(request=body, responses={202: AcceptedSerializer}, **schema)


class RecordViewSet(Preconditions, viewsets.ReadOnlyModelViewSet[M]):
    # A list, with its filters, and each record, perhaps in more detail.

    detail_serializer_class: ClassVar[Body | None] = None
    list_filter: ClassVar[Any] = None

    @property
    def filterset_class(self) -> Any:
        return self.list_filter if self.action == "list" else None

    def get_serializer_class(self) -> Any:
        detailed = self.action != "list" and self.detail_serializer_class
        return detailed or self.serializer_class

    def accepted(self, record: M) -> Response:
        """The 202 for a record whose work is queued, or was done already."""
        url = reverse(f"api:{self.basename}-detail", args=[record.pk])
        return accepted(self.request, getattr(record, "job", None), id=record.pk, url=url)

    def created(self, record: M) -> Response:
        return Response(self.get_serializer(record).data, status=201)

    def perform(self, deed: Callable[..., object], body: Body | None = None) -> Response:
        """Call `deed(record, user=..., **values)`, and answer with the record as it then is."""
        record = self.get_object()
        given = read(body, self.request.data) if body else {}
        deed(record, user=current_user(self.request), **given)
        return self.retrieve(self.request)


class AdminOnly(APIView):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        require_role(current_user(request), Role.ADMIN)


class NoteSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    author = serializers.CharField(source="author.username", allow_null=True, read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    text = serializers.CharField(max_length=LONGEST_TEXT)


class Notes:
    # For a view set, before its own class. `add_note(record, text, user=...)` gives the note.

    get_object: Any
    add_note: Callable[..., Model]

    @extend_schema(request=NoteSerializer, responses={201: NoteSerializer})
    @action(detail=True, methods=["post"])
    def notes(self, request: Request, pk: str) -> Response:
        """Add a note."""
        record, text = self.get_object(), read(NoteSerializer, request.data)["text"]
        note = self.add_note(record, text, user=current_user(request))
        return Response(NoteSerializer(note).data, status=201)
