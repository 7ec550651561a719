"""Penalty studies and what-ifs."""

from typing import Any

from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

import pricing
from pricing.investigations.what_if import read_changes
from pricing.penalties.stress import STRESS_TESTS
from scheduler.errors import InputError
from scheduler.settings import SLACK_NAMES, SolveOptions
from semweb.accounts.roles import current_user
from semweb.api.findings import ExplanationField
from semweb.api.records import RecordViewSet, queues_work
from semweb.api.serializers import RecordSerializer
from semweb.jobs.api import AcceptedSerializer, accepted
from semweb.runs.solving_api import NewRunSerializer
from semweb.studies import penalties
from semweb.studies.forms import STUDY_SOLVERS
from semweb.studies.models import PenaltyStudy
from semweb.studies.penalty_page import finding_of
from semweb.studies.what_if import start_what_if


class DayStudySerializer(NewRunSerializer):
    solver = serializers.ChoiceField(STUDY_SOLVERS, default=SolveOptions().solver)


class NewPenaltyStudySerializer(DayStudySerializer):
    """Give `slack` for a sweep of its factor, or else `stress_test`."""

    slack = serializers.ChoiceField(SLACK_NAMES, required=False)
    lowest = serializers.FloatField(min_value=1e-9, max_value=1e6, required=False)
    highest = serializers.FloatField(min_value=1e-9, max_value=1e6, required=False)
    points = serializers.IntegerField(min_value=2, max_value=penalties.MOST_POINTS, required=False)
    stress_test = serializers.ChoiceField(list(STRESS_TESTS), required=False)


class PenaltyStudySerializer(RecordSerializer[PenaltyStudy]):
    day = serializers.IntegerField(source="version.day_id")
    options = serializers.DictField(source="options_json")

    class Meta:
        model = PenaltyStudy
        fields = [
            *("id", "day", "version", "requested_by", "created_at", "job", "finished", "options"),
            *("slack", "factors", "stress_test", "base_run", "stressed_run"),
        ]


class PenaltyStudyDetailSerializer(PenaltyStudySerializer):
    finding = serializers.SerializerMethodField()
    explanation = ExplanationField(finding_of)
    results = serializers.DictField(
        source="results_json", help_text="A sweep's points, binding_point and breach_orders."
    )
    scaling = serializers.SerializerMethodField()

    class Meta(PenaltyStudySerializer.Meta):
        fields = [
            *PenaltyStudySerializer.Meta.fields,
            "finding",
            "explanation",
            "results",
            "scaling",
        ]

    def get_finding(self, study: PenaltyStudy) -> str | None:
        found = finding_of(study)
        return found.headline if found else None

    def get_scaling(self, study: PenaltyStudy) -> dict[str, Any] | None:
        if (point := study.results.binding_point) is None:
            return None
        return pricing.scaling(point.slack, [point.factor], study.rules).model_dump(mode="json")


class PenaltyStudyViewSet(RecordViewSet[PenaltyStudy]):
    """Sweeps and stress tests, newest first."""

    queryset = PenaltyStudy.objects.select_related("version", "requested_by")
    serializer_class = PenaltyStudySerializer
    detail_serializer_class = PenaltyStudyDetailSerializer

    @queues_work(NewPenaltyStudySerializer)
    def create(self, request: Request) -> Response:
        """Queue a sweep or a stress test."""
        asked, user = NewPenaltyStudySerializer.read(request), current_user(request)
        name = asked.pop("stress_test", None)
        if name and asked.keys() == {"version", "rules", "options"}:
            study = penalties.start_stress_test(name=name, user=user, **asked)
        elif "slack" in asked and not name:
            study = penalties.start_sweep(user=user, **asked)
        else:
            raise InputError("Give either a slack and its range, or a stress_test.")
        return self.accepted(study)


class NewScenarioSerializer(DayStudySerializer):
    title = serializers.CharField(max_length=120, allow_blank=True, default="")
    changes = serializers.ListField(
        child=serializers.DictField(),
        min_length=1,
        max_length=100,
        help_text="Each has a `kind`: demand, availability, offers, capacity or ramp.",
    )


class ScenarioAcceptedSerializer(AcceptedSerializer):
    """`id` is the scenario's run."""

    version = serializers.IntegerField(help_text="The scenario.")
    base_run = serializers.IntegerField()
    like_for_like_url = serializers.URLField(help_text="Pooled once both runs have ended.")


class ScenarioView(APIView):
    @extend_schema(request=NewScenarioSerializer, responses={202: ScenarioAcceptedSerializer})
    def post(self, request: Request) -> Response:
        """Store a what-if, and queue a run of it and one of its base."""
        asked = NewScenarioSerializer.read(request)
        base, changes = asked.pop("version"), read_changes(asked.pop("changes"))
        scenario, base_run, run = start_what_if(base, changes, user=current_user(request), **asked)
        url = reverse("api:run-detail", args=[run.pk])
        pooled = reverse("api:run-like-for-like", args=[run.pk], query={"base": base_run.pk})
        extra: dict[str, Any] = {"version": scenario.pk, "base_run": base_run.pk}
        extra["like_for_like_url"] = request.build_absolute_uri(pooled)
        return accepted(request, run.job, id=run.pk, url=url, extra=extra)


router = SimpleRouter()
router.register("penalty-studies", PenaltyStudyViewSet, "penalty-study")
urlpatterns = [*router.urls, path("scenarios/", ScenarioView.as_view(), name="scenario-list")]
