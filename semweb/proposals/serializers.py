from typing import Any, get_args

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from scheduler.day.rows import RunType
from semweb.accounts.models import LONGEST_TEXT
from semweb.api.batches import TallySerializer
from semweb.api.findings import FindingSerializer
from semweb.api.revisions import Frozen
from semweb.api.serializers import RecordSerializer
from semweb.proposals.evaluation import Evaluation, answers
from semweb.proposals.models import DECISIONS, Comment, Proposal
from semweb.proposals.workflow import USUAL_OPTIONS, Draft
from semweb.rulesets.api import RuleSetIdField
from semweb.rulesets.models import in_force
from semweb.runs.selection import DaySelection
from semweb.runs.study_api import StudyOptionsSerializer, StudyRangeSerializer


class DaySelectionSerializer(StudyRangeSerializer):
    which = serializers.ChoiceField(["all", "events", "sample"], required=False)
    run_type = serializers.ChoiceField(get_args(RunType), required=False, allow_null=True)
    sample_size = serializers.IntegerField(min_value=1, max_value=100_000, required=False)


class ProposalSerializer(RecordSerializer[Proposal]):
    justification = serializers.CharField(max_length=LONGEST_TEXT)
    baseline = RuleSetIdField(required=False, help_text="Default: the rule set in force today.")
    changes = serializers.DictField(help_text="As in a rules file, or by path.")
    days = DaySelectionSerializer()
    options = StudyOptionsSerializer(required=False)

    class Meta:
        model = Proposal
        read_only_fields = ["status", "created_at", "decided_at", "evidence_hash", "rule_set"]
        fields = [
            *("id", "title", "justification", "baseline", "changes", "days", "options"),
            *("applies_from", "author", "decided_by", *read_only_fields),
        ]

    def draft(self) -> Draft:
        self.is_valid(raise_exception=True)
        given = dict(self.validated_data)
        given.setdefault("baseline", in_force(timezone.localdate()))
        given["days"] = DaySelection(**given["days"])
        given["options"] = USUAL_OPTIONS.model_copy(update=given.get("options", {}))
        return Draft(**given)


class ProposalCommentSerializer(RecordSerializer[Comment]):
    text = serializers.CharField(max_length=LONGEST_TEXT)

    class Meta:
        model = Comment
        read_only_fields = ["moved_to", "created_at"]
        fields = ["author", "text", *read_only_fields]


class AnswerSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    synthetic = serializers.BooleanField(source="summary.synthetic")
    sentence = serializers.CharField(source="finding.headline")
    notes = serializers.ListField(source="finding.reasons", child=serializers.CharField())
    figures = serializers.DictField(source="summary.figures")
    explanation = FindingSerializer(source="finding")


class CoverageSerializer(serializers.Serializer[Any]):
    sentence = serializers.CharField()
    days = serializers.IntegerField(help_text="In the range.")
    tried = serializers.IntegerField(help_text="Real days.")
    by_published_alone = serializers.IntegerField()
    synthetic = serializers.IntegerField()
    limits = serializers.ListField(child=serializers.CharField())


class EvaluatedProposalSerializer(Frozen, ProposalSerializer):
    progress = TallySerializer(source="tally", read_only=True)
    coverage = serializers.SerializerMethodField()
    answers = serializers.SerializerMethodField()
    comments = ProposalCommentSerializer(many=True, read_only=True)

    class Meta(ProposalSerializer.Meta):
        fields = [*ProposalSerializer.Meta.fields, "progress", "coverage", "answers", "comments"]

    @extend_schema_field(CoverageSerializer(allow_null=True))
    def get_coverage(self, proposal: Proposal) -> Any:
        coverage = Evaluation(proposal).coverage
        return coverage and CoverageSerializer(coverage).data

    @extend_schema_field(AnswerSerializer(many=True))
    def get_answers(self, proposal: Proposal) -> Any:
        return AnswerSerializer(answers(proposal), many=True).data


class RemarkSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=LONGEST_TEXT, required=False, allow_blank=True)


class DecisionSerializer(serializers.Serializer[Any]):
    decision = serializers.ChoiceField([status.value for status in DECISIONS])
    text = serializers.CharField(max_length=LONGEST_TEXT, help_text="The reasons.")
    rule_set_name = serializers.CharField(
        max_length=200, required=False, help_text="Default: the title."
    )
    applies_from = serializers.DateField(required=False, help_text="Default: as proposed.")
