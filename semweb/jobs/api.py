"""The status URL of long work."""

from collections.abc import Mapping
from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import current_user
from semweb.jobs import queue
from semweb.jobs.models import Job


class AcceptedSerializer(serializers.Serializer[Any]):
    """Long work has been queued. Ask `status_url` until its status is not queued or running."""

    id = serializers.IntegerField(help_text="The id of what is being made.")
    url = serializers.URLField(help_text="Where the API gives the result.")
    status_url = serializers.URLField()


def accepted(
    request: Request, job: Job | None, *, id: int, url: str, extra: Mapping[str, Any] | None = None
) -> Response:
    """The 202 for long work. Work that is not one job passes None, and `url` gives its status."""
    status_url = request.build_absolute_uri(
        reverse("api:job-detail", args=[job.pk]) if job else url
    )
    body = {"id": id, "url": request.build_absolute_uri(url), "status_url": status_url}
    return Response({**(extra or {}), **body}, status=202, headers={"Location": status_url})


class JobSerializer(serializers.ModelSerializer[Job]):
    owner = serializers.CharField(source="owner.username", allow_null=True, read_only=True)
    batch = serializers.BooleanField(read_only=True)

    class Meta:
        model = Job
        fields = read_only_fields = [
            *("id", "title", "url", "owner", "batch", "status", "progress", "error", "errored"),
            *("attempts", "time_limit_seconds", "created_at", "started_at", "ended_at"),
        ]


class JobViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Long work, newest first."""

    queryset = Job.objects.select_related("owner")
    serializer_class = JobSerializer
    filterset_fields = ["status", "owner__username"]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel a job, as its owner or an admin. One that has ended stays as it is."""
        job = self.get_object()
        queue.cancel(job, user=current_user(request))
        return Response(self.get_serializer(job).data)


router = SimpleRouter()
router.register("jobs", JobViewSet)
urlpatterns = router.urls
