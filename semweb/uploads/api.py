"""Uploads, exports and the changes between versions."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, viewsets
from rest_framework.decorators import action, api_view
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from scheduler.errors import Problem
from scheduler.files.writing import CONTAINERS
from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.parsers import JSONParser
from semweb.api.records import AdminOnly
from semweb.api.serializers import read
from semweb.days.models import DayVersion, StoredDay
from semweb.ui.paging import whole_number
from semweb.uploads import drafts, serializers, views
from semweb.uploads.carrying import carried_over
from semweb.uploads.changes import changes_since, version_before
from semweb.uploads.items import Answers
from semweb.uploads.models import Upload


def _preview(upload: Upload, answers: Answers) -> Any:
    reading = drafts.preview(upload, answers)
    found = {
        "id": upload.pk,
        "ready": reading.is_ready,
        "fingerprint": drafts.fingerprint(reading),
        "items": reading.items,
        "problems": reading.report.errors + reading.questions,
        "warnings": reading.warnings,
        "understood": reading.report.understood,
        "asked": sorted(reading.asked),
        "column_choices": reading.column_choices,
    }
    return serializers.PreviewSerializer(found).data


class UploadsView(AdminOnly, generics.GenericAPIView[Upload]):
    queryset = Upload.objects.select_related("author")
    serializer_class = serializers.UploadSerializer
    filterset_fields = ["status"]


class UploadListView(UploadsView, generics.ListAPIView[Upload]):
    """Uploads, newest first. For admins."""

    parser_classes = [MultiPartParser, JSONParser]  # JSON is told that it needs files.

    @extend_schema(
        request={"multipart/form-data": serializers.FilesSerializer},
        responses={201: serializers.PreviewSerializer},
    )
    def post(self, request: Request) -> Response:
        """Hand in files and get their preview. Nothing is stored until it is confirmed."""
        given = read(serializers.FilesSerializer, request.data)
        upload = drafts.hand_in(**given, user=current_user(request))
        return Response(_preview(upload, Answers()), status=201)


class UploadViewSet(UploadsView, viewsets.GenericViewSet[Upload]):
    lookup_value_regex = "[0-9]+"

    def retrieve(self, request: Request, pk: str) -> Response:
        """An upload, and what was stored of it."""
        return Response(self.get_serializer(self.get_object()).data)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft."""
        drafts.discard(self.get_object())
        return Response(status=204)

    @extend_schema(
        parameters=[serializers.AnswersSerializer], responses=serializers.PreviewSerializer
    )
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """What a draft holds and what storing it would change, given these answers."""
        answers = serializers.AnswersSerializer(data=request.query_params).answers()
        return Response(_preview(self.get_object(), answers))

    @extend_schema(request=serializers.ConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Store all that a draft holds, or with a 400, none of it."""
        upload, form = self.get_object(), serializers.ConfirmationSerializer(data=request.data)
        reading = drafts.preview(upload, form.answers())
        previewed = form.validated_data.get("fingerprint", "")
        upload = drafts.confirm(upload, reading, user=current_user(request), previewed=previewed)
        return Response(self.get_serializer(upload).data)


@extend_schema(responses={(200, CONTAINERS["xlsx"]): OpenApiTypes.BINARY})
@api_view()
def template(request: Request) -> HttpResponse:
    """A workbook to fill in, with units and notes."""
    return views.template_file()


@extend_schema(
    parameters=[OpenApiParameter("container", str, OpenApiParameter.PATH, enum=list(CONTAINERS))],
    responses={
        (200, kind): OpenApiTypes.OBJECT if name == "json" else OpenApiTypes.BINARY
        for name, kind in CONTAINERS.items()
    },
)
@api_view()
def export_version(request: Request, pk: int, container: str) -> HttpResponse:
    """A version as a workbook, a zip of CSV files or JSON. Each reads back identical."""
    return views.version_file(generics.get_object_or_404(DayVersion, pk=pk), container)


@extend_schema(parameters=[OpenApiParameter("against", int, description="Another version's id.")])
class ChangesView(generics.ListAPIView[Any]):
    """How a version differs from another: by default the one before, or a scenario's base."""

    serializer_class = serializers.DayChangeSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        version = generics.get_object_or_404(DayVersion, pk=self.kwargs["pk"])
        if against := whole_number(self.request._request, "against"):
            return changes_since(version, generics.get_object_or_404(DayVersion, pk=against))
        return changes_since(version, version_before(version))


@extend_schema(request=serializers.CarryOverSerializer, responses=serializers.CarriedOverSerializer)
@api_view(["POST"])
@role_required(Role.ADMIN)
def carry_over(request: Request, pk: int) -> Response:
    """Store a version whose initial state is where a run of the day before ended. For admins."""
    day = generics.get_object_or_404(StoredDay, pk=pk)
    run = read(serializers.CarryOverSerializer, request.data)["run"]
    warnings: list[Problem] = []
    item = carried_over(day, run, warnings.append)
    outcome = asdict(item.store(current_user(request)))
    day.refresh_from_db()
    extra = {"version": day.current_version_id, "warnings": warnings}
    return Response(serializers.CarriedOverSerializer(outcome | extra).data)


router = SimpleRouter()
router.register("uploads", UploadViewSet, "upload")
urlpatterns = [
    path("uploads/", UploadListView.as_view(), name="upload-list"),
    path("uploads/template/", template, name="upload-template"),
    *router.urls,
    path("days/<int:pk>/carry-over/", carry_over, name="day-carry-over"),
    path("versions/<int:pk>/changes/", ChangesView.as_view(), name="version-changes"),
    path("versions/<int:pk>/export/<str:container>/", export_version, name="version-export"),
]
