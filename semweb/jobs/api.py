"""The status URL of long work."""

from collections.abc import Mapping
from typing import Any

from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from semweb.accounts.roles import Role, current_user, role_required
from semweb.jobs import queue
from semweb.jobs.filters import JobFilter
from semweb.jobs.health import Health, check_health
from semweb.jobs.models import Job, Worker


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


class CancelledSerializer(serializers.Serializer[Any]):
    cancelled = serializers.IntegerField()


class JobViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Long work, newest first."""

    queryset = Job.objects.select_related("owner")
    serializer_class = JobSerializer
    filterset_class = JobFilter

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel a job, as its owner or an admin. One that has ended stays as it is."""
        job = self.get_object()
        queue.cancel(job, user=current_user(request))
        return Response(self.get_serializer(job).data)

    @extend_schema(request=None, responses=CancelledSerializer, operation_id="jobs_cancel_own")
    @action(detail=False, methods=["post"], url_path="cancel")
    def cancel_own(self, request: Request) -> Response:
        """Cancel all of your jobs that are waiting or running."""
        return Response({"cancelled": queue.cancel_all_of(current_user(request))})


class WorkerSerializer(serializers.ModelSerializer[Worker]):
    class Meta:
        model = Worker
        fields = ["name", "processes", "started_at", "heartbeat_at"]


class HealthSerializer(serializers.Serializer[Health]):
    database = serializers.CharField()
    redis = serializers.CharField(help_text="`up`, `refusing` (writes), `down` or `unused`.")
    free_disk_mb = serializers.IntegerField(help_text="In the web server's data folder.")
    queued_interactive = serializers.IntegerField()
    queued_batch = serializers.IntegerField()
    oldest_queued_at = serializers.DateTimeField(allow_null=True)
    done_last_day = serializers.IntegerField()
    failed_last_day = serializers.IntegerField()
    workers = WorkerSerializer(many=True)
    running = JobSerializer(many=True)
    failures = JobSerializer(many=True)


class StatusView(APIView):
    @extend_schema(responses=HealthSerializer)
    @role_required(Role.ADMIN)
    def get(self, request: Request) -> Response:
        """The queue, the live workers and the latest failures. For admins."""
        return Response(HealthSerializer(check_health()).data)


router = SimpleRouter()
router.register("jobs", JobViewSet)
urlpatterns = [*router.urls, path("status/", StatusView.as_view(), name="status")]
